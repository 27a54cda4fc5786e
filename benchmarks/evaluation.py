"""Benchmarks of the rule engine. Each peer's answers are checked against ours, so that both do the same work."""

import json
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from invented import OBSERVED, Floats
from measure import Result, call, in_turn
from peatrisk import load_rules
from peatrisk.assessment.distributions import Distribution
from peatrisk.assessment.uncertainty import FAILURE, Sampling, simulate
from peatrisk.rules.evaluate import evaluate_long

CELLS, ZEN_ROWS = 1_000_000, 2_000
CASES = ("fos_undrained", "fos_undrained_loaded", "fos_drained", "fos_drained_loaded")
TARGETS = (*CASES, "fos_min", "stability", "impact", "risk", "rating")


def million_cells(scratch: Path) -> Iterator[Result]:
    pack, random = load_rules("ft-5-level"), np.random.default_rng(1)
    given = {
        "undrained_strength_kpa": np.asarray(6.0),
        "peat_depth_m": random.uniform(-0.3, 4, CELLS).clip(0),
        "slope_deg": random.uniform(0.1, 15, CELLS),
        "watercourse_distance_m": random.uniform(0, 400, CELLS),
        "sensitive_area": random.integers(0, 2, CELLS) * 1.0,
    } | {f"{name}.score": random.integers(0, 4, CELLS) * 1.0 for name in OBSERVED}
    results = evaluate_long(pack, given, TARGETS, CELLS)
    for name, values in _by_hand(given).items():
        np.testing.assert_allclose(results[name], values, rtol=1e-9)

    decision = _zen_decision()
    on_peat = np.flatnonzero(given["peat_depth_m"] > 0)[:ZEN_ROWS]
    rows = [
        {name.removesuffix(".score"): float(np.broadcast_to(values, CELLS)[row]) for name, values in given.items()}
        for row in on_peat
    ]
    for row in rows:
        # ZEN has no trigonometry, so it is handed that for free.
        row |= {
            "sine": np.sin(np.radians(row["slope_deg"])).item(),
            "cosine": np.cos(np.radians(row["slope_deg"])).item(),
        }
    np.testing.assert_equal([decision.evaluate(row)["result"]["rating"] for row in rows], results["rating"][on_peat])

    ours, hand, zen = in_turn(
        7,
        call(lambda: evaluate_long(pack, given, TARGETS, CELLS)),
        call(lambda: _by_hand(given)),
        call(lambda: [decision.evaluate(row) for row in rows]),
    )
    yield Result(
        "`ft-5-level` on a million cells, all eleven factors / NumPy by hand", ours.seconds, hand.seconds, "s", 1.5
    )
    each = ours.seconds / CELLS * 1e6, zen.seconds / ZEN_ROWS * 1e6
    yield Result("The same, for each row / zen-engine", *each, "µs", 500, True)


def monte_carlo(scratch: Path) -> Iterator[Result]:
    """Dry peat, where Landlab's formula is ours, with cohesion, friction and depth all uncertain."""
    from landlab import RasterModelGrid
    from landlab.components import LandslideProbability

    side, samples, random = 200, 250, np.random.default_rng(1)
    slope, depth = random.uniform(20, 45, side**2), random.uniform(1, 3, side**2)
    grid = RasterModelGrid((side + 2, side + 2), xy_spacing=10)
    fields = {
        "topographic__slope": np.tan(np.radians(slope)),
        "topographic__specific_contributing_area": 1e-9,
        "soil__transmissivity": 1e3,
        "soil__saturated_hydraulic_conductivity": 1e3,
        "soil__thickness": depth * np.cos(np.radians(slope)),
        "soil__density": 10_000 / 9.80665,
        "soil__internal_friction_angle": 25,
        "soil__minimum_total_cohesion": 1_000,
        "soil__mode_total_cohesion": 3_000,
        "soil__maximum_total_cohesion": 6_000,
    }
    for name, values in fields.items():
        grid.add_ones(name, at="node")[grid.core_nodes] = values
    landlab = LandslideProbability(grid, number_of_iterations=samples, seed=1)

    # Landlab's own spreads are triangular: 0.82 to 1.32 of the friction angle, and 0.7 to 1.1 of the depth.
    # Ours takes a normal depth with the same mean and variance, drawn for every cell.
    pack = load_rules("ft-5-level")
    distributions = (
        Distribution("effective_cohesion_kpa", "triangular", 1, 6, mode=3),
        Distribution("friction_angle_deg", "triangular", 20.5, 33, mode=25),
        Distribution("peat_depth_m", "normal", 0, 20, sd=0.17),
    )
    given = {"peat_depth_m": depth * 2.8 / 3, "slope_deg": slope}
    given |= {
        "water_table_ratio": np.asarray(0.0),
        "effective_cohesion_kpa": np.asarray(3.0),
        "friction_angle_deg": np.asarray(25.0),
    }

    def sample() -> Floats:
        return simulate(pack, Sampling(distributions, samples), given, side**2, ["fos_drained"], {}, np.zeros(()))[
            FAILURE
        ]

    ours, peer = in_turn(3, call(sample), call(landlab.calculate_landslide_probability))
    assert np.abs(sample() - grid.at_node["landslide__probability_of_failure"][grid.core_nodes]).mean() < 0.05
    yield Result("Monte Carlo, 40,000 cells by 250 samples / Landlab", ours.seconds, peer.seconds, "s", 20, True)


def _by_hand(given: dict[str, Floats]) -> dict[str, Floats]:
    depth, strength, distance = (
        given[name] for name in ("peat_depth_m", "undrained_strength_kpa", "watercourse_distance_m")
    )
    angle = np.radians(given["slope_deg"])
    cosine, peat = np.cos(angle), depth > 0
    driving, friction = np.sin(angle) * cosine * peat, cosine**2 * np.tan(np.radians(25))
    unloaded = 10 * depth * driving
    loaded = unloaded + 10 * driving
    with np.errstate(divide="ignore"):
        cases = [strength / unloaded, strength / loaded, 4 / unloaded, (4 + 10 * friction) / loaded]
    lowest = np.minimum(np.minimum(cases[0], cases[1]), np.minimum(cases[2], cases[3]))
    score = 5.0 - np.digitize(lowest, [1.01, 1.11, 1.2, 1.3])
    for name in OBSERVED:
        np.maximum(score, given[f"{name}.score"], out=score)
    impact = 4 - np.digitize(distance, [50, 100, 150], right=True) + (distance <= 50) * given["sensitive_area"]
    risk = score * impact
    stability, rating = (3 - np.digitize(lowest, [1, 1.3])) * peat, (1 + np.digitize(risk, [1, 5, 11, 17])) * peat
    return dict(zip(TARGETS, [*cases, lowest, stability, impact, risk, rating], strict=True))


def _zen_decision() -> Any:
    import zen

    def formulas(**steps: str) -> dict[str, Any]:
        expressions = [{"id": key, "key": key, "value": value} for key, value in steps.items()]
        return {"type": "expressionNode", "content": {"passThrough": True, "expressions": expressions}}

    def table(reads: list[str], gives: str, *rows: tuple[object, ...]) -> dict[str, Any]:
        columns = [{"id": name, "name": name, "field": name} for name in (*reads, gives)]
        rules = [
            {"_id": str(place)} | dict(zip((*reads, gives), map(str, row), strict=True))
            for place, row in enumerate(rows)
        ]
        content = {
            "hitPolicy": "first",
            "passThrough": True,
            "inputs": columns[:-1],
            "outputs": columns[-1:],
            "rules": rules,
        }
        return {"type": "decisionTableNode", "content": content}

    near = [("> 150", "", 1), ("> 100", "", 2), ("> 50", "", 3), ("", 0, 4), ("", 1, 5)]
    steps = [
        {"type": "inputNode"},
        formulas(
            unloaded="10 * peat_depth_m * sine * cosine",
            loaded="(10 * peat_depth_m + 10) * sine * cosine",
            fos_undrained="undrained_strength_kpa / $.unloaded",
            fos_undrained_loaded="undrained_strength_kpa / $.loaded",
            fos_drained="4 / $.unloaded",
            fos_drained_loaded="(4 + 10 * cosine * cosine * 0.4663076581549986) / $.loaded",
            fos_min=f"min([{', '.join(f'$.{name}' for name in CASES)}])",
        ),
        table(["fos_min"], "stability", (">= 1.3", 1), (">= 1", 2), ("", 3)),
        table(["fos_min"], "fos", (">= 1.3", 1), (">= 1.2", 2), (">= 1.11", 3), (">= 1.01", 4), ("", 5)),
        table(["watercourse_distance_m", "sensitive_area"], "impact", *near),
        formulas(risk=f"impact * max([fos, {', '.join(OBSERVED)}])"),
        table(["risk"], "rating", (">= 17", 5), (">= 11", 4), (">= 5", 3), (">= 1", 2), ("", 1)),
        {"type": "outputNode"},
    ]
    nodes = [step | {"id": str(place), "name": str(place)} for place, step in enumerate(steps)]
    edges = [{"id": f"to-{b['id']}", "sourceId": a["id"], "targetId": b["id"]} for a, b in pairwise(nodes)]
    return zen.ZenEngine().create_decision(json.dumps({"nodes": nodes, "edges": edges}))

"""The diagrams of the method: its stages, and the forces on a slope."""

from collections.abc import Iterable
from dataclasses import dataclass

from peatrisk.assessment import names as n
from peatrisk.assessment.model import Assessment
from peatrisk.assessment.verdicts import rating_of
from peatrisk.base.errors import counted
from peatrisk.report.figures.chart_plans.lettering import wrapped
from peatrisk.report.figures.model import TEXT_WIDTH, Figure
from peatrisk.rules.describe import heading, shown_quantities
from peatrisk.rules.model import Pack, Quantity, residual_name

HEAD_MM = 29
BODY_MM = TEXT_WIDTH - HEAD_MM - 7
POINTS = 7
LINE_MM = 3.5
CLASSES_MM = 5.6
PADDING_MM = 1.5
ARROW_MM = 3.6

# The parts of the force diagram, by the names that the engine knows them by.
_PARTS = {
    "depth": n.DEPTH,
    "slope": n.SLOPE,
    "weight": "unit_weight_kn_m3",
    "load": "surcharge_kpa",
    "water": "water_table_ratio",
    "driving": "shear_stress_kpa",
    "strength": n.STRENGTH,
    "cohesion": "effective_cohesion_kpa",
    "friction": "friction_angle_deg",
}


@dataclass(frozen=True)
class Stage:
    """`classes` holds names and colours."""

    head: tuple[str, ...]
    lines: tuple[str, ...]
    classes: tuple[tuple[str, str], ...] = ()

    @property
    def height_mm(self) -> float:
        body = len(self.lines) * LINE_MM + bool(self.classes) * CLASSES_MM
        return max(body, len(self.head) * LINE_MM) + 2 * PADDING_MM


@dataclass(frozen=True)
class Term:
    symbol: str
    title: str


def plan_flow(assessment: Assessment) -> Figure:
    pack, rating = assessment.pack, rating_of(assessment.pack)
    stable = [name for name in (n.FOS, n.STABILITY) if name in pack and pack[name].calculated]
    done = {rating, *(item.name for item in pack.needed_for(stable))}
    wanted = {item.name for item in pack.needed_for([rating])} if rating else pack.quantities.keys()
    steps = [item for item in shown_quantities(pack) if item.role == "step" and item.name in wanted - done]
    given = [_lines(item.title for item in pack.having(role)) for role in ("input", "parameter")]
    stages = [_stage("Inputs and parameters", [*given[0], *given[1]])]
    if stable:
        cases = [*pack.setting("report", "cases", default=[]), *(name for name in stable if name != n.STABILITY)]
        lines = _lines(pack[name].title for name in dict.fromkeys(cases))
        stages.append(_stage(pack[stable[-1]].title, lines, pack[stable[-1]]))
    stages.append(_stage("Factors", _lines(pack[f"{factor}.score"].title for factor in pack.factors)))
    stages.append(_stage("Steps", _lines(heading(pack, item) for item in steps)))
    if rating:
        stages.append(_stage(pack[rating].title, [], pack[rating]))
    stages.append(_stage("Controls", _lines(_controls(pack, rating))))
    stages = [stage for stage in stages if stage.lines or stage.classes]
    height = sum(stage.height_mm + ARROW_MM for stage in stages) - ARROW_MM + 1
    caption = "The stages of the method, from what is measured to what follows from it."
    return Figure(caption, TEXT_WIDTH, height, "chart_painters.flow:paint", tuple(stages))


def plan_forces(assessment: Assessment) -> Figure | None:
    pack = assessment.pack
    if n.FOS not in pack or not {n.DEPTH, n.SLOPE} <= (needed := {item.name for item in pack.needed_for([n.FOS])}):
        return None
    terms = {part: Term(pack[name].symbol, pack[name].title) for part, name in _PARTS.items() if name in needed}
    caption = "The forces on a slice of an infinite slope, which slides on the base of the peat."
    return Figure(caption, TEXT_WIDTH, 60, "chart_painters.forces:paint", terms)


def _lines(titles: Iterable[str]) -> list[str]:
    return wrapped((" ".join(title.split()) for title in titles), BODY_MM, POINTS, "  ·  ", most=5)


def _stage(title: str, lines: list[str], step: Quantity | None = None) -> Stage:
    classes = step.scale.classes if step and step.scale else ()
    head = wrapped(title.split(), HEAD_MM - 7, POINTS)
    return Stage(tuple(head), tuple(lines), tuple((item.name, item.colour or "#ffffff") for item in classes))


def _controls(pack: Pack, rating: str | None) -> list[str]:
    measures = sum(name.startswith("controls.") for name in pack.quantities)
    found = [f"{counted(measures, 'measure')}, applied where called for"] if measures else []
    return found + ([f"{pack[rating].title} again, after controls"] if rating and residual_name(rating) in pack else [])

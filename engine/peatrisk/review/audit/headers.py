"""Which of a pack's values a submitted column is about."""

from functools import lru_cache

from peatrisk.rules.describe import score_title
from peatrisk.rules.model import RESIDUAL, Pack, Quantity, folded, residual_name
from peatrisk.site.model import STATISTICS

_DESCRIPTIVE = {"id", "location", "factor", "kind", "note", "notes", "easting", "northing", "grid_reference"}
_DESCRIPTIVE |= {"latitude", "longitude"}


@lru_cache(maxsize=256)
def headers_of(pack: Pack, factor: str) -> dict[str, str]:
    """The pack's names by folded header: on a register's row for `factor`, or with none on a place's own row."""
    return _register_headers(pack, factor) if factor else _place_headers(pack)


def describes(pack: Pack, header: str) -> bool:
    """Whether a column only describes its row, as a position does, or a least depth where the pack takes the most."""
    return header in _DESCRIPTIVE or any(
        header == _with_statistic(item, statistic) for item in pack.having("input") for statistic in STATISTICS
    )


def factor_named(pack: Pack, text: str) -> str | None:
    titles = {folded(pack[f"{factor}.score"].title): factor for factor in pack.factors}
    return (titles | {folded(factor): factor for factor in pack.factors}).get(folded(text))


def _place_headers(pack: Pack) -> dict[str, str]:
    headers: dict[str, str] = {}
    for factor in pack.factors:
        key, score = folded(factor), pack[f"{factor}.score"]
        headers |= {f"{key}_{header}": name for header, name in _own_headers(pack, factor).items()}
        headers[f"score_{key}"] = score.name
        # A column headed "slope" is more likely an angle than the score calculated from it.
        if not score.calculated:
            headers[key] = score.name
    headers |= {_with_statistic(item, item.statistic): item.name for item in pack.having("input")}
    return headers | {folded(item.name): item.name for item in pack.having("step", "input", "parameter")}


def _register_headers(pack: Pack, factor: str) -> dict[str, str]:
    of_factors = [name for name, item in pack.quantities.items() if item.factor in pack.factors]
    read = [item.name for item in pack.needed_for(of_factors) if not item.factor]
    # What controls cannot change is often printed again in the register's second half.
    headers = {folded(residual_name(name)): name for name in read if residual_name(name) not in pack}
    return headers | {folded(name): name for name in read} | _own_headers(pack, factor)


def _own_headers(pack: Pack, factor: str) -> dict[str, str]:
    score, title = f"{factor}.score", folded(score_title(pack))
    headers = {title: score} | dict.fromkeys((RESIDUAL + title, "residual"), residual_name(score))
    return headers | {folded(item.own_name): name for name, item in pack.quantities.items() if item.factor == factor}


def _with_statistic(quantity: Quantity, statistic: str) -> str:
    """`peat_depth_max_m` for the maximum of `peat_depth_m`."""
    stem, _, unit = folded(quantity.name).rpartition("_")
    return f"{stem}_{statistic}_{unit}"

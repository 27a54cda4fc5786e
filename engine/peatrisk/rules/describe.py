"""A pack in an engineer's words, as plain tables that both the terminal and the report print."""

from dataclasses import dataclass

from peatrisk.rules.intervals import figure
from peatrisk.rules.model import Pack, Quantity, Row, Scale


@dataclass(frozen=True)
class RuleTable:
    heads: list[str]
    rows: list[list[str]]


def shown_quantities(pack: Pack) -> list[Quantity]:
    """The formulas and tables, in order of calculation. One factor's copy stands for a step that all factors have."""
    shown: dict[str, Quantity] = {}
    for quantity in pack.quantities.values():
        if quantity.calculated and not quantity.before and quantity.role != "condition":
            # The last copy takes the place, so that the step follows every score that it reads.
            shown.pop(declared_name(quantity), None)
            shown[declared_name(quantity)] = quantity
    return list(shown.values())


def for_each_factor(quantity: Quantity) -> bool:
    return quantity.role == "step" and bool(quantity.factor)


def declared_name(quantity: Quantity) -> str:
    """`factors.risk` for any factor's own copy of that step, and otherwise the quantity's name."""
    return f"factors.{quantity.own_name}" if for_each_factor(quantity) else quantity.name


def heading(pack: Pack, quantity: Quantity) -> str:
    """A title that tells a factor's score or step from the pack's own value of the same title."""
    if quantity.role == "score":
        return f"{quantity.title} ({score_title(pack).lower()})"
    return f"{quantity.title} of each factor" if for_each_factor(quantity) else quantity.title


def score_title(pack: Pack) -> str:
    return str(pack.setting("factors", "score_title", default="Score"))


def column_title(pack: Pack, table: Quantity, name: str) -> str:
    """What the table calls a value that it reads or gives, with its unit."""
    column = pack[name]
    if column.role == "score":
        return score_title(pack) if column.factor == table.factor else heading(pack, column)
    return f"{column.title} ({column.unit})" if column.unit else column.title


def rule_table(pack: Pack, quantity: Quantity) -> RuleTable:
    """A table's rows as the pack states them. Failing a table, the formula; failing that, the classes to choose."""
    if not quantity.rows:
        if quantity.scale and not quantity.calculated:
            return scale_table(quantity.scale)
        return RuleTable(["Formula"], [[quantity.formula_text]] if quantity.formula_text else [])
    heads = [column_title(pack, quantity, name) for name in (*quantity.reads, quantity.name)]
    rows = [
        [*(_test_text(pack[name], row) for name in quantity.reads), quantity.text(row.value), row.label]
        for row in quantity.rows
    ]
    return _without_empty_columns([*heads, "Label"], rows)


def scale_table(scale: Scale) -> RuleTable:
    verdicts = {True: "yes", False: "no", None: ""}
    rows = [
        [item.name, figure(item.value) if scale.scored else "", verdicts[item.acceptable], item.action]
        for item in scale.classes
    ]
    return _without_empty_columns(["Class", "Score", "Acceptable", "Action"], rows)


def _test_text(column: Quantity, row: Row) -> str:
    return column.spans_text(row.when[column.name]) if column.name in row.when else "any"


def _without_empty_columns(heads: list[str], rows: list[list[str]]) -> RuleTable:
    kept = [place for place in range(len(heads)) if any(row[place] for row in rows)]
    return RuleTable([heads[place] for place in kept], [[row[place] for place in kept] for row in rows])

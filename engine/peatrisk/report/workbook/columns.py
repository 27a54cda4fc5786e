"""The head, look and position of the column for each part of a quantity."""

from peatrisk.assessment.names import FOS
from peatrisk.assessment.printing import head
from peatrisk.assessment.verdicts import is_verdict, verdicts
from peatrisk.report.workbook.cells import NO, YES
from peatrisk.report.workbook.grid import WORKING, Column
from peatrisk.report.workbook.scales import Scales
from peatrisk.rules.describe import heading, score_title
from peatrisk.rules.model import Pack, Quantity
from peatrisk.rules.thresholds import edges_of

_SECTIONS = (
    *("", "Results", "Inputs", "Before controls", "Calculation", "After controls"),
    *("Conditions", "As issued", "Notes", WORKING),
)
_PARTS = {
    "typed": "",
    "low": ", band from",
    "high": ", band to",
    "calculated": ", calculated",
    "stated": ", as given",
    "override": ", override",
    "used": "",
    "reason": ", reason",
    "issued": ", as issued",
}


def note_column() -> Column:
    return Column("Notes", "Note", width=45, order=(_SECTIONS.index("Notes"),))


class Columns:
    """Within a section, columns stand in the order in which they are first asked for, after the leading verdicts."""

    def __init__(self, pack: Pack, scales: Scales) -> None:
        self.pack, self.scales = pack, scales
        self._order = {(False, name): place for place, name in enumerate(verdicts(pack))}

    def of(self, quantity: Quantity, part: str, in_register: bool) -> Column:
        name, section = quantity.own_name if in_register else quantity.name, _section(quantity, part, in_register)
        title = self._title(quantity, in_register) + (", as used" if section == WORKING else _PARTS[part])
        words = quantity.classed or quantity.boolean
        column = Column(section, title, name if part == "used" else f"{name}:{part}", numeric=not words)
        place = self._order.setdefault((in_register, name), len(self._order))
        column.order = _SECTIONS.index(section), place, list(_PARTS).index(part)
        if part == "reason":
            column.width, column.numeric = 50, False
        elif quantity.role == "condition":
            column.width = min(max(14, len(title) / 4), 40)
        elif part in ("used", "calculated", "issued"):
            # Each factor may have a scale of its own, so a register's scores take no one scale's colours.
            column.quantity = None if in_register and quantity.role == "score" else quantity
            self._size(column, quantity)
        elif words and not in_register:
            column.choices = f"={self.scales[quantity.scale.name].classes}" if quantity.scale else [YES, NO]
        return column

    def _title(self, quantity: Quantity, in_register: bool) -> str:
        pack = self.pack
        if in_register:
            return score_title(pack) if quantity.role == "score" else head(pack[quantity.before or quantity.name])
        if quantity.role == "score":
            return heading(pack, quantity)
        factor = f"{pack[f'{quantity.factor}.score'].title}: " if quantity.factor in pack.factors else ""
        return factor + head(quantity)

    def _size(self, column: Column, quantity: Quantity) -> None:
        classes = quantity.scale.classes if quantity.scale and quantity.classed else ()
        column.width = min(30, max([13, *(len(item.name) + 2 for item in classes)]))
        if quantity.calculated and not quantity.domain.discrete:
            column.decimals = 2 if quantity.decimals is None else quantity.decimals
            alike = edges_of(self.pack, FOS) if FOS in self.pack and "fos" in quantity.name.split("_") else []
            column.edges = sorted({*edges_of(self.pack, quantity.name), *alike})


def _section(quantity: Quantity, part: str, in_register: bool) -> str:
    if in_register:
        return "After controls" if quantity.before else "Before controls"
    if part == "issued":
        return "As issued"
    if not quantity.calculated:
        return WORKING if part == "used" else "Inputs"
    if quantity.role == "condition":
        return "Conditions"
    if is_verdict(quantity) and not quantity.factor:
        return "Results"
    return "After controls" if quantity.before else "Calculation"

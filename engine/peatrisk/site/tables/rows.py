"""Which lines below the header are data. None is dropped without a note, and a doubtful one stops the run."""

import math
import re

from peatrisk.base.errors import Log, Origin
from peatrisk.site.entries import unit_of
from peatrisk.site.tables.kinds import KINDS
from peatrisk.site.tables.layout import Layout, skipped
from peatrisk.site.tables.model import Column
from peatrisk.site.tables.sheet import Line, Merged
from peatrisk.site.tables.summaries import unfounded

_POSITION = ("easting", "northing", "grid_reference", "latitude", "longitude")
_SUMS = "totals?|sub-?totals?|sum|averages?|avg|count"
_STATISTICS = rf"{_SUMS}|mean|median|min|minimum|max|maximum|st(?:an)?d(?:ard)?\.? ?dev(?:iation)?|n(?:o\.?|umber) of"
_FILLERS = r"grand|overall|site|all|of|the|peat|depths?|slopes?|probes?|points?|locations?|values?|number|\([^()]*\)"
_LABEL = re.compile(rf"(?:(?:{_FILLERS}) )*(?:{_STATISTICS})\.?(?: (?:{_FILLERS}|{_STATISTICS}))* ?[:=]?", re.I)
_SUM_WORD = re.compile(rf"\b(?:{_SUMS})\b", re.I)
_ANY_WORD = re.compile(rf"\b(?:{_STATISTICS})\b", re.I)
_FOOTNOTE = re.compile(
    r"(?:notes?|source|key|nb|n\.b\.) ?:|[#*]+ |\*[a-z]|end of |(?:surveyed|generated|exported) ", re.I
)
_WITHIN_RANGE = re.compile(r"\b(?:mean|median|min|minimum|max|maximum)\b", re.I)
_DIVIDER = re.compile(r"\b(?:phase|stage|round|visit|survey|day|week|area|zone|section|block|part|batch)\b", re.I)
_DOUBTFUL = (
    "could be a total or an average, or a real row. Delete it if it is a summary; "
    "otherwise give it an id that does not read like one."
)


def data_lines(
    layout: Layout, columns: dict[int, Column], delimiter: str | None, file: str, kind: str, log: Log, notes: list[str]
) -> list[Line]:
    """The lines that are data, each as wide as the header."""
    width = len(layout.header.cells)
    ours = {column.name: index for index, column in columns.items() if column.recognised}
    keys = [ours[name] for name in KINDS[kind].keys if name in ours]
    places = [ours[name] for name in _POSITION if name in ours]
    numeric = [index for name, index in ours.items() if unit_of(name)]
    measured = [index for index in numeric if index not in places]
    dividers = _dividers(layout.body) if kind in ("probes", "vanes") else set()
    lines, summaries = [], []
    for line in layout.body:
        cells = line.cells if len(line.cells) == width else (line.cells + [""] * width)[:width]
        verdict = _summary(cells, keys, places, numeric) if KINDS[kind].keys else None
        if cells == layout.header.cells:
            notes.append(skipped(line, "repeats the headers"))
        elif verdict == "summary":
            notes.append(skipped(line, "is a total or a summary"))
            summaries.append(Line(line.number, cells))
        elif verdict == "doubtful":
            log.error(Origin(file, line.number), _DOUBTFUL)
        elif line.number in dividers:
            notes.append(skipped(line, "is a heading"))
        elif _is_footnote(line.cells, kind):
            notes.append(skipped(line, "is a remark"))
        elif problem := _out_of_step(line.cells, layout.header.cells, columns, delimiter):
            log.error(Origin(file, line.number), problem)
        else:
            lines.append(Line(line.number, cells))
    if _unlabelled_summary(lines, keys + places, measured):
        log.error(
            Origin(file, lines.pop().number),
            "has no id or position, and equals the total or the average of the rows above. "
            "Delete it or label it Total; if it is real, give it an id.",
        )
    # A location or a factor may hold nothing but scores, under headers that only the pack knows.
    scores = [index for index in columns if index not in keys + places]
    _check_summaries(summaries, lines, scores if kind in ("locations", "factors") else measured, file, log)
    return lines


def _check_summaries(summaries: list[Line], lines: list[Line], columns: list[int], file: str, log: Log) -> None:
    unlike, greatest = unfounded(summaries, lines, columns)
    for line in summaries:
        label = " ".join(line.cells)
        if line.number in greatest and _WITHIN_RANGE.search(label) and not _SUM_WORD.search(label):
            log.error(Origin(file, line.number), _DOUBTFUL)
        elif line.number in unlike:
            said = skipped(line, "is labelled as a summary, though its figures do not follow from the other rows")
            log.warn(None, f"{file}: {said} If it is a real row, give it another id.")


def _dividers(body: list[Line]) -> set[int]:
    """The numbers of lines such as "Phase 2", alone in their row, unless rows of data have ids of that form too."""
    lone = [line for line in body if not any(line.cells[1:]) and _DIVIDER.search(line.cells[0])]
    forms = {re.sub(r"\d", "", line.cells[0]) for line in body if any(line.cells[1:])} if lone else set()
    return {line.number for line in lone if re.sub(r"\d", "", line.cells[0]) not in forms}


def _summary(cells: list[str], keys: list[int], places: list[int], numeric: list[int]) -> str | None:
    """ "summary", "doubtful", or None for a row of data."""
    key = next((cells[index] for index in keys if cells[index]), "")
    placed = bool(places) and all(re.search("[0-9]", cells[index]) for index in places[:2])
    if key:
        if _LABEL.fullmatch(key):
            return "doubtful" if placed and not _SUM_WORD.search(key) else "summary"
        # The id of a totals row may be a count or a sum, with the label in another column.
        if key.isdigit() and any("total" in cell.lower() and _LABEL.fullmatch(cell) for cell in cells):
            return "doubtful"
        return "doubtful" if not placed and (_SUM_WORD.search(key) or key.casefold().startswith("mean ")) else None
    labels = [index for index, cell in enumerate(cells) if _LABEL.fullmatch(cell)]
    if not labels:
        unplaced_summary = not placed and (keys or places) and any(map(_ANY_WORD.search, cells))
        return "doubtful" if unplaced_summary else None
    if any(index in numeric for index in labels) or (not placed and (keys or places)):
        return "summary"
    # With nothing else to go by, "average" may as well describe the vegetation.
    leads = not any(cells[: labels[0]])
    if leads and re.search("total|sum", cells[labels[0]], re.I):
        return "summary"
    return "doubtful" if leads or (not placed and _SUM_WORD.search(cells[labels[0]])) else None


def _is_footnote(cells: list[str], kind: str) -> bool:
    """Text alone in its row. A location may well be no more than its name, so there it must say that it is a note."""
    if any(cells[1:]) or not cells[0]:
        return False
    prose = kind in ("probes", "vanes") and len(re.findall(r"[^\W\d]{2,}", cells[0])) >= 5
    return bool(_FOOTNOTE.match(cells[0])) or prose


def _out_of_step(cells: list[str], header: list[str], columns: dict[int, Column], delimiter: str | None) -> str | None:
    """Why a line's cells cannot be matched to the headers."""
    if delimiter is None:
        return next((cell.problem for cell in cells if isinstance(cell, Merged)), None)
    if len(cells) == len(header) and header[-1]:
        return None
    named = max(index for index, title in enumerate(header) if title) + 1
    measured = [
        index
        for index, column in columns.items()
        if unit_of(column.name) and column.name not in _POSITION and index + 1 < len(cells)
    ]
    split = delimiter == "," and any(cells[index].isdigit() and cells[index + 1].isdigit() for index in measured)
    if any(cells[len(header) :]) or (split and (len(cells) > len(header) or any(cells[named:]))):
        return (
            f"has more cells than the {named} that have headers. "
            f"Put quotation marks round any cell with {'a tab' if delimiter.isspace() else delimiter} in it"
            f"{', such as a decimal comma' if delimiter == ',' else ''}."
        )
    lacking = [column for index, column in columns.items() if index >= len(cells)]
    if any(unit_of(column.name) or column.name in ("score", "residual") for column in lacking):
        return (
            f"has only {len(cells)} of {named} cells, so its values may be under the wrong headers. "
            "Add a separator for each empty cell."
        )
    return None


def _unlabelled_summary(lines: list[Line], marks: list[int], measured: list[int]) -> bool:
    """Whether the last line lacks the id and position that the others have, and is their sum or mean."""
    if len(lines) < 3 or any(lines[-1].cells[index] for index in marks):
        return False
    if not all(any(line.cells[index] for index in marks) for line in lines[:-1]):
        return False
    for index in measured:
        texts = [line.cells[index].replace(",", ".") for line in lines]
        numbers = [float(text) for text in texts if re.fullmatch(r"[0-9]{1,15}(\.[0-9]+)?", text)]
        if len(numbers) > 2 and re.fullmatch(r"[0-9.]+", texts[-1]):
            total, slack = sum(numbers[:-1]), 0.51 / 10 ** min(len(texts[-1].partition(".")[2]), 9)
            if any(math.isclose(numbers[-1], each, abs_tol=slack) for each in (total, total / (len(numbers) - 1))):
                return True
    return False

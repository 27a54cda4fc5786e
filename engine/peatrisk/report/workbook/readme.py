"""The first sheet, which says how to use the others."""

from peatrisk.assessment.model import Assessment
from peatrisk.report.workbook.pages import Page, lines_for

_WIDTH = 105
_KEY = {
    "typed": "A value that was given. You may change it.",
    "derived": "A value that was derived from the probes, the terrain or the mapped layers. You may change it.",
    "formula": "A formula, generated from the rule pack.",
    "unused": "A cell that nothing reads, since the pack calculates that factor.",
    "working": "A check or a part of a longer formula, or a result as issued, which does not move.",
}
_NOTES = {
    "To start": "Change a value on the Parameters sheet. The counts beneath it and every result follow. If nothing "
    "moves, enable editing. To recalculate every cell, press Ctrl+Alt+F9 in Excel or Ctrl+Shift+F9 in LibreOffice.",
    "Not assessed": "A value that is empty, is not a number or is outside its range leaves all that rests on it not "
    "assessed. So does a threshold or a score that is cleared on the Rules or Scales sheet, for every place.",
    "Unbounded": "Where nothing drives a slide, a factor of safety has no limit. The cell holds 1E+300.",
    "Bands": "A table takes the most adverse row that a band touches. A formula takes the value beside the band, "
    "which was its most adverse point as issued. Keep that value within the band, or clear both of the band's ends.",
    "Overrides": "An override replaces the calculated value, and does not follow your changes. Clear it to use the "
    "calculated value. A score that is given after controls does not follow the score before them.",
    "Not here": "Interpolation, terrain, runout and the site-wide grid are not recalculated. What they gave to each "
    "place stands as a derived value. Do not sort the rows, since the sheets refer to one another by position.",
}


def write_readme(page: Page, assessment: Assessment) -> None:
    pack = assessment.pack
    page.widths([16, _WIDTH])
    page.put(0, 0, assessment.site.name, "title")
    page.put(1, 0, "Calculation workbook. This is a screening calculation for a competent engineer to check.", "remark")
    facts = {"Rule pack": f"{pack.title} ({pack.id} {pack.version})", "SHA-256": pack.sha256} | _NOTES
    lines = [(head, "heading", text) for head, text in facts.items()]
    lines += [(look.capitalize(), look, text) for look, text in _KEY.items()]
    lines += [("" if number else "Warnings", "heading", text) for number, text in enumerate(assessment.warnings)]
    for row, (head, look, text) in enumerate(lines, 3):
        page.sheet.set_row(row, 9 + 13 * min(30, lines_for(text, _WIDTH * 1.15)))
        page.put(row, 0, head, look)
        page.put(row, 1, text, "prose")

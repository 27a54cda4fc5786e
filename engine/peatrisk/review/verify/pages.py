"""Compares a report's pages, mark for mark, with those made again by the same software."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import islice, zip_longest

from peatrisk.base.errors import listing
from peatrisk.review.verify.reading import Page, Pdf
from peatrisk.review.verify.wording import changes, words_on

_ASPECTS = {
    "pictures": "a picture differs",
    "fonts": "its fonts differ, so its text may not show as it reads",
    "setting": "its size, rotation or colour settings differ",
    "links": "its links differ",
}
_MOST_PAGES, _MOST_CHANGES = 20, 5


def foreign_objects(pdf: Pdf, pages: Sequence[Page]) -> list[str]:
    """What no release, template or renderer puts in a report."""
    found = [
        f"Page {number}: has an annotation laid over it ({listing(dict.fromkeys(page.annotations))})."
        for number, page in enumerate(pages, 1)
        if page.annotations
    ]
    if additions := pdf.additions():
        found.append(f"The PDF has been given scripts, forms or layers that can alter a page: {listing(additions)}.")
    return found


def page_differences(theirs: Pdf, given: Sequence[Page], ours: Pdf, made: Sequence[Page]) -> Iterator[str]:
    drawings = [page.drawing for page in made]
    matcher = SequenceMatcher(None, [page.drawing for page in given], drawings, autojunk=False)
    present, read = {page.drawing for page in given}, 0
    for _, start, end, our_start, our_end in matcher.get_opcodes():
        for at, own in zip_longest(range(start, end), range(our_start, our_end)):
            if at is None:
                if made[own].drawing not in present:
                    yield f"Page {own + 1} of the recomputed report is missing."
            elif own is not None and given[at].drawing == made[own].drawing:
                for aspect, text in _ASPECTS.items():
                    if getattr(given[at], aspect) != getattr(made[own], aspect):
                        yield f"Page {at + 1}: {text}."
            elif given[at].drawing in drawings:
                yield f"Page {at + 1}: is out of place, and should be page {drawings.index(given[at].drawing) + 1}."
            elif own is None:
                yield f"Page {at + 1}: has been added."
            elif (read := read + 1) > _MOST_PAGES:
                yield f"Page {at + 1}: differs."
            else:
                yield from list(islice(changes(words_on(theirs, at), words_on(ours, own)), _MOST_CHANGES)) or [
                    f"Page {at + 1}: has the same words, but something has been added, covered, moved or recoloured."
                ]

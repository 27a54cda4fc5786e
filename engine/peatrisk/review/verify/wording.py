"""Compares the words of a report, wherever its lines and pages happen to break."""

import re
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from html import unescape
from itertools import accumulate
from typing import NamedTuple

from peatrisk.base.progress import advance
from peatrisk.review.verify.model import quoted
from peatrisk.review.verify.reading import Pdf

_MARGIN_POINTS = 46  # Headers and footers lie nearer the edge than this, and the narrowest margin is 17 mm.
_CONTEXT, _WINDOW = 4, 400
_NUMBER = re.compile(r"[\d.,]+")
_LABEL = re.compile(r"(?<=Table|igure|ction)[\d.]+|(?<=Appendix)[A-Z]")
_TELLING = 12  # characters, below which a passage could match another by chance
_LEADER = re.compile(r"(?:\.\s?){8}")


class Word(NamedTuple):
    text: str
    page: int


class Text(NamedTuple):
    """Text that is set `apart`, such as a list's numbers, is drawn after the rest of whichever page it falls on.

    Last come the rows that are `painted`.
    """

    body: list[Word]
    apart: list[Word]
    margins: list[Word]
    painted: list[Word]


def words_on(pdf: Pdf, index: int) -> list[Word]:
    return [Word(word, index + 1) for run in pdf.runs(index) for word in run.text.split()]


def text_of(pdf: Pdf, html: str) -> Text:
    """Without the page numbers in the contents, which `html` lists. Each header and footer is one item."""
    contents = re.sub("<span>.*?</span>", "", "".join(re.findall("<nav.*?</nav>", html)))  # The numbers are set apart.
    entries = map(_closed, _passages(contents, "a"))
    spaced = "|".join(r"\s*".join(map(re.escape, entry)) for entry in sorted(entries, key=len, reverse=True))
    listed = re.compile(rf"({spaced or '$^'})[\s.]*+\d+")
    depths: Counter[int] = Counter()
    for index in range(pdf.length):
        advance("Reading the pages", index, pdf.length)
        for run in pdf.runs(index):
            depths[run.depth] += len(run.text) * bool(run.depth)
    usual, text = max(depths, key=depths.__getitem__, default=0), Text([], [], [], [])
    for index in range(pdf.length):
        runs = [run for run in pdf.runs(index) if run.depth]
        text.painted.extend(
            Word(word, index + 1) for run in pdf.runs(index) if not run.depth for word in run.text.split()
        )
        text.margins.extend(Word(" ".join(run.text.split()), index + 1) for run in runs if run.edge < _MARGIN_POINTS)
        for words, apart in ((text.body, False), (text.apart, True)):
            lines = (run.text for run in runs if run.edge >= _MARGIN_POINTS and (run.depth != usual) == apart)
            if _LEADER.search(page := " ".join(lines)):
                page = listed.sub(r"\1 ", page)
            words.extend(Word(word, index + 1) for word in page.split())
    return text


def wording_differences(theirs: Text, ours: Text, html: str, length: int) -> Iterator[str]:
    heads = {_closed(head) for head in _passages(html, "thead")}
    for given, made in ((theirs.body, ours.body), (theirs.apart, ours.apart), (theirs.painted, ours.painted)):
        yield from changes(_heads_once(given, heads), _heads_once(made, heads))
    running = {_closed(word.text) for word in ours.margins if not re.fullmatch(r"Page \d+ of \d+", word.text)}
    running |= {_closed(heading) for heading in _passages(html, "h1")}
    for text, page in theirs.margins:
        if _closed(text) not in running and text != f"Page {page} of {length}":
            yield f"Page {page}: has {quoted(text)} in its margin."


def passages_lacking(text: Text, html: str) -> tuple[list[str], int]:
    """The paragraphs and table rows of `html` that the pages do not hold, and how many were sought."""
    printed = "|".join(
        _closed("".join(word.text for word in words)).casefold() for words in (text.body, text.apart, text.painted)
    )
    wanted = _passages(html, "p|li|tr|figcaption")
    return [each for each in wanted if _closed(each).casefold() not in printed], len(wanted)


def has_other_figures(text: Text, passages: Sequence[str]) -> bool:
    """Whether the pages hold any of these passages but for its digits. A table's or a section's number may change."""
    printed = "|".join("".join(word.text for word in words) for words in (text.body, text.apart, text.painted))
    bare = _LABEL.sub("", _closed(printed))
    unlabelled = [_LABEL.sub("", _closed(each)) for each in passages]
    masked = _NUMBER.sub("#", bare)
    return any(each not in bare and _NUMBER.sub("#", each) in masked for each in unlabelled if len(each) > _TELLING)


def changes(given: Sequence[Word], made: Sequence[Word]) -> Iterator[str]:
    """Each run of words that differs, with those before it. A word broken at the end of a line is no change."""
    theirs, ours = [word.text for word in given], [word.text for word in made]
    at = own = 0
    while at < len(theirs) or own < len(ours):
        taken, own_taken = _same_word(theirs, at, ours, own)
        if not taken:
            matcher = SequenceMatcher(None, theirs[at : at + _WINDOW], ours[own : own + _WINDOW], autojunk=False)
            _, _, taken, _, own_taken = matcher.get_opcodes()[0]
            was, now = quoted(" ".join(theirs[at : at + taken])), quoted(" ".join(ours[own : own + own_taken]))
            after = f"after {quoted(' '.join(theirs[max(at - _CONTEXT, 0) : at]))}, " * bool(at)
            page = given[min(at, len(given) - 1)].page if given else made[own].page
            yield f"Page {page}: {after}has {was} where the recomputed report has {now}."
        at, own = at + taken, own + own_taken


def _same_word(theirs: Sequence[str], at: int, ours: Sequence[str], own: int) -> tuple[int, int]:
    """How many pieces of each spell the same from here, or none. "1 23" and "12 3" are different numbers."""
    left, right, taken, own_taken = "", "", 0, 0
    while not left or left != right:
        if len(left) <= len(right) and at + taken < len(theirs) and right.startswith(left):
            left, taken = left + theirs[at + taken], taken + 1
        elif len(right) < len(left) and own + own_taken < len(ours) and left.startswith(right):
            right, own_taken = right + ours[own + own_taken], own_taken + 1
        else:
            return 0, 0
    return (0, 0) if taken + own_taken > 2 and _NUMBER.fullmatch(left) else (taken, own_taken)


def _heads_once(words: list[Word], heads: set[str]) -> list[Word]:
    """A table's head is printed again on each page that the table runs on to."""
    starts = [0, *accumulate(len(word.text) for word in words)]
    pattern = "|".join(map(re.escape, sorted(filter(None, heads), key=len, reverse=True))) or "$^"
    repeated, last = set[int](), ""
    for match in re.finditer(pattern, "".join(word.text for word in words)):
        if match[0] == last:
            repeated.update(range(bisect_left(starts, match.start()), bisect_left(starts, match.end())))
        last = match[0]
    return [word for number, word in enumerate(words) if number not in repeated]


def _passages(html: str, tags: str) -> list[str]:
    """Our own markup, in which users' text is escaped."""
    found = re.findall(rf"<({tags})\b[^>]*>(.*?)</\1>", html, re.DOTALL)
    spaced = (re.sub(r"</t[dh]>|<br>", " ", inner) for _, inner in found if "<li" not in inner)
    return [" ".join(unescape(re.sub(r"<[^>]*>", "", inner)).split()) for inner in spaced]


def _closed(text: str) -> str:
    return re.sub(r"[\s\u00ad\u200b\u2060]", "", text)

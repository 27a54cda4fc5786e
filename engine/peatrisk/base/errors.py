"""Problems with a user's input: where each lies, and how they are gathered so that all are reported at once."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import NamedTuple


class Origin(NamedTuple):
    """Where something was typed. `file` is the name that the user gave, so messages read alike on any machine."""

    file: str
    line: int | None = None
    field: str = ""

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}:{self.line}"

    def child(self, name: str) -> "Origin":
        return self._replace(field=f"{self.field}.{name}" if self.field else name)


@dataclass(frozen=True)
class Problem:
    """`text` carries on from the field's name, and gives the cause and the fix: "is 95, but a slope is ..."."""

    origin: Origin
    text: str

    def __str__(self) -> str:
        return " ".join(part for part in (f"{self.origin}:", self.origin.field, self.text) if part)


class InputError(Exception):
    """The input cannot be used. `problems` lists everything found wrong with it."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


def refusal(origin: Origin, text: str) -> InputError:
    """The error for a single problem that leaves nothing more to read."""
    return InputError([Problem(origin, text)])


@dataclass
class Log:
    """Gathers problems, which stop the run, and warnings, which go into the results."""

    problems: list[Problem] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def error(self, origin: Origin, text: str) -> None:
        self.problems.append(Problem(origin, text))

    def warn(self, origin: Origin | None, text: str) -> None:
        self.warnings.append(text if origin is None else str(Problem(origin, text)))

    @contextmanager
    def gathering(self) -> Iterator[None]:
        """Note the problems of a block that fails, and carry on after it."""
        try:
            yield
        except InputError as error:
            self.problems.extend(error.problems)

    def raise_problems(self) -> None:
        """Raise all that was gathered, in the order of the files and their lines."""
        files = list(dict.fromkeys(problem.origin.file for problem in self.problems))
        if files:
            raise InputError(
                sorted(self.problems, key=lambda item: (files.index(item.origin.file), item.origin.line or 0))
            )


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists them."""
    names = list(dict.fromkeys(known))
    by_folded = {name.casefold(): name for name in names}
    if close := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean {by_folded[close[0]]}?"
    return f"Choose from: {listing(names, most=20, last='or')}." if names else "Remove it."


def listing(items: Iterable[str], most: int = 12, last: str = "and") -> str:
    """ "a, b and c", cut short after `most` with a count of the rest."""
    names = list(items)
    if len(names) > most:
        return f"{', '.join(names[:most])} {last} {len(names) - most:,} more"
    return f"{', '.join(names[:-1])} {last} {names[-1]}" if len(names) > 1 else "".join(names)


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"

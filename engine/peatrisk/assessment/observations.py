"""Finds, among all that a site says of a place, the entry for each of a pack's quantities."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cached_property

from peatrisk.base.errors import Log, Origin, listing, suggestion
from peatrisk.rules.model import RESIDUAL, Pack, folded, residual_name
from peatrisk.site.entries import Entry
from peatrisk.site.model import Override, Place, Site

# How like one of the pack's names a column's must be before we take it for a slip of the keyboard.
MISSPELT = 0.88


@dataclass
class Observed:
    """Entries and overrides by the pack's flat names, and notes by factor.

    `misspelt` holds the names that a refused key was probably meant to be, and `undefaulted` those for which the
    site's defaults may not stand in.
    """

    entries: dict[str, Entry] = field(default_factory=dict)
    notes: dict[str, str] = field(default_factory=dict)
    overrides: dict[str, Override] = field(default_factory=dict)
    misspelt: set[str] = field(default_factory=set)
    undefaulted: frozenset[str] = frozenset()


@dataclass
class Vocabulary:
    """A site may hold observations for several packs. `others` gives those at hand, and is called only if need be."""

    pack: Pack
    others: Callable[[], Iterable[Pack]]
    log: Log
    unused: dict[str, dict[str, None]] = field(default_factory=dict)
    _verdicts: dict[str, str | None] = field(default_factory=dict)
    _refused: set[str] = field(default_factory=set)

    @cached_property
    def variables(self) -> set[str]:
        return set(_variables(self.pack))

    @cached_property
    def at_hand(self) -> list[Pack]:
        return [self.pack, *self.others()]

    @cached_property
    def _columns(self) -> dict[str, str]:
        return _column_names(self.pack)

    @cached_property
    def _every_column(self) -> set[str]:
        return {name for pack in self.at_hand for name in _column_names(pack)}

    def of(self, place: Place) -> Observed:
        seen = Observed(self.named(place.values), misspelt=self.meant_by([*place.values, *place.factors]))
        for factor, observation in place.factors.items():
            if self._is_scored(factor, observation.score.origin):
                seen.entries[f"{factor}.score"] = observation.score
                if observation.residual:
                    seen.entries[residual_name(f"{factor}.score")] = observation.residual
                if observation.note:
                    seen.notes[factor] = observation.note
        for column, entry in place.columns.items():
            self._add_column(seen, column, entry)
        for name, override in place.overrides.items():
            if step := self._step(name, override.value.origin):
                seen.overrides[step] = override
        return seen

    def check_headers(self, site: Site) -> None:
        """A column named after one of the pack's values must not be read as something else, such as an easting."""
        for key, table in (pair for pair in site.tables if pair[0] in ("locations", "probes")):
            for column in (each for each in table.columns if each.recognised):
                name = folded(column.header)
                if name in self.variables and name != column.name and name not in (each.name for each in table.columns):
                    self.log.error(
                        Origin(table.file),
                        f"has a column {column.header} that was read as {column.name}, but {self.pack.id} has its own "
                        f"{name}. Rename the column, or add columns: {{{name}: {column.header}}} to `{key}`.",
                    )

    def meant_by(self, keys: Iterable[str]) -> set[str]:
        """What the keys that no pack knows look like, so that one slip is not also reported as a missing value."""
        unknown = [name for key in keys if (name := key.partition(".")[0]) not in self._columns]
        unknown = [name for name in unknown if name not in self._every_column]
        return {self._columns[close] for name in unknown for close in get_close_matches(name, self._columns, 1)}

    def named(self, values: Mapping[str, Entry]) -> dict[str, Entry]:
        """The inputs and parameters among `values`. Of a minimum, mean and maximum, the pack says which counts."""
        entries = {}
        for key, entry in values.items():
            name, _, statistic = key.partition(".")
            if name not in self.variables:
                self.check_variable(name, entry.origin)
            elif statistic and self.pack[name].role == "parameter":
                if name not in entries:
                    self.log.error(entry.origin, f"is one of several figures, but {name} is a design value. Give one.")
                entries[name] = entry
            elif statistic == self.pack[name].statistic or not (statistic or name in entries):
                entries[name] = entry
        for key, entry in values.items():
            if (name := key.partition(".")[0]) in self.variables and name not in entries:
                entries[name] = self._stand_in(name, values, entry)
        return entries

    def check_variable(self, name: str, origin: Origin) -> None:
        """Report a name that is no input or parameter of any pack at hand."""
        if name in self.variables or any(name in _variables(pack) for pack in self.at_hand):
            return
        if name in self.pack:
            self.log.error(origin, "is calculated by the pack. To replace it, put it under `overrides` with a reason.")
        elif any(name in _scored(pack) for pack in self.at_hand):
            self.log.error(origin, "is a factor. Put it under `factors`.")
        else:
            known = [*_variables(self.pack), "id", "kind", "easting", "northing", "factors", "overrides", "controls"]
            self.log.error(origin, f"is not known to {self.pack.id} or any other pack. {suggestion(name, known)}")

    def warn_of_unused(self) -> None:
        for file, columns in self.unused.items():
            self.log.warn(Origin(file), f"has columns that were not used: {listing(columns)}.")

    def _stand_in(self, name: str, values: Mapping[str, Entry], given: Entry) -> Entry:
        """Where the least and the greatest are the same, so is the mean. Otherwise nothing can stand in."""
        least, most = values.get(f"{name}.min"), values.get(f"{name}.max")
        if most and most.number is not None and most.number == (least.number if least else 0):
            return most
        self.log.error(given.origin, f"lacks its {self.pack[name].statistic}, which {self.pack.id} uses. Add it.")
        return given

    def _is_scored(self, factor: str, origin: Origin) -> bool:
        if factor in _scored(self.pack):
            return True
        if factor in self.pack.factors:
            self.log.error(
                origin, f"scores {factor}, which the pack calculates. Remove it, or override {factor} with a reason."
            )
        elif not any(factor in _scored(pack) for pack in self.at_hand):
            hint = suggestion(factor, _scored(self.pack))
            self.log.error(origin, f"scores {factor}, which is no factor of {self.pack.id} or any other pack. {hint}")
        return False

    def _add_column(self, seen: Observed, column: str, entry: Entry) -> None:
        if name := self._columns.get(column):
            if name.endswith(".note"):
                seen.notes[name.partition(".")[0]] = entry.text
            elif name in seen.entries:
                self.log.error(entry.origin, f"gives {name}, which {seen.entries[name].origin} gives too. Keep one.")
            else:
                seen.entries[name] = entry
            return
        if column not in self._verdicts:
            meant = None
            if column not in self._every_column:
                self.unused.setdefault(entry.origin.file, {})[column] = None
                if not any(column in pack for pack in self.at_hand):
                    scored = [key for key, name in self._columns.items() if not name.endswith(".note")]
                    meant = next(iter(get_close_matches(column, scored, 1, MISSPELT)), None)
            self._verdicts[column] = meant
        # Left unread, a misspelt column would let a milder default take its place.
        if (meant := self._verdicts[column]) and self._columns[meant] not in seen.entries:
            seen.misspelt.add(self._columns[meant])
            if column not in self._refused:
                self._refused.add(column)
                fix = f"Did you mean {meant}? Rename the column."
                self.log.error(entry.origin, f"is in a column that no pack knows. {fix}")

    def _step(self, name: str, origin: Origin) -> str | None:
        def step_in(pack: Pack) -> str:
            return f"{name}.score" if name in pack.factors and name not in pack else name

        step = step_in(self.pack)
        if step in self.pack and self.pack[step].calculated:
            return step
        if step in self.pack:
            self.log.error(origin, f"overrides {name}, which is given and not calculated. State its value instead.")
        elif any(step_in(pack) in pack for pack in self.at_hand):
            self.log.warn(origin, f"was not applied, since {self.pack.id} has no step called {name}.")
        else:
            steps = [item.name for item in self.pack.having("step")]
            self.log.error(origin, f"overrides {name}, which is no step of {self.pack.id}. {suggestion(name, steps)}")
        return None


def _variables(pack: Pack) -> list[str]:
    return [item.name for item in pack.having("input", "parameter")]


def _scored(pack: Pack) -> list[str]:
    return [factor for factor in pack.factors if pack[f"{factor}.score"].observed]


def _column_names(pack: Pack) -> dict[str, str]:
    """The headers that a table may use, with the quantity that each gives."""
    names: dict[str, str] = {}
    for factor in _scored(pack):
        key, score = folded(factor), f"{factor}.score"
        names |= dict.fromkeys((key, f"{key}_score", f"score_{key}"), score)
        names |= dict.fromkeys((f"{key}_residual", f"{RESIDUAL}{key}", f"{key}_residual_score"), residual_name(score))
        names[f"{key}_note"] = f"{factor}.note"
    return names | {folded(name): name for name in _variables(pack)}

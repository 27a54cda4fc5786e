"""Which column is which, and in what unit."""

from collections import defaultdict

from peatrisk.base.errors import Log, Origin, listing, refusal, suggestion
from peatrisk.site.entries import check_unit, unit_named, unit_of
from peatrisk.site.sources import Source
from peatrisk.site.tables.advice import site_line
from peatrisk.site.tables.headers import Match, fold, recognise, squash, stated_unit
from peatrisk.site.tables.kinds import KINDS
from peatrisk.site.tables.layout import Layout
from peatrisk.site.tables.model import Column
from peatrisk.site.tables.sheet import Sheet

# No result hangs on these, so among rival headers the likeliest is taken, and the notes say so.
_LABELS = ("id", "kind", "note")
# Here a pack may have a factor called "slope" beside our slope_deg.
_PACK_COLUMNS = ("locations", "factors", "submitted")
_PARTNERS = {"x": "y", "y": "x", "e": "n", "n": "e"}


def name_columns(sheet: Sheet, layout: Layout, source: Source, kind: str, notes: list[str]) -> dict[int, Column]:
    """The columns by index, without those that have neither header nor content. Raises InputError."""
    headers, found = layout.header.cells, Log()
    at = Origin(source.file, layout.header.number or None)
    chosen = {index: Match(name, "m", -1) for name, index in (sheet.known or {}).items()}
    chosen |= _mapped(headers, source, found)
    chosen |= _recognised(headers, chosen, source, kind, at, found, notes)
    found.raise_problems()

    names = {match.name for match in chosen.values()}
    for choices in KINDS[kind].required:
        if not names.intersection(choices):
            line = site_line(source, kind, columns={choices[0]: "HEADER"})
            found.error(
                at,
                f"has no column for {' or '.join(choices)}. Its headers are {listing(filter(None, headers), most=20)}. "
                f"Name the right one in the site: {line}",
            )

    columns = {}
    for index, header in enumerate(headers):
        if index in chosen:
            name = chosen[index].name
            with found.gathering():
                unit = _unit(chosen[index], header, layout.units[index], source, kind, at, notes)
                columns[index] = Column(header, name, unit, name in KINDS[kind].spellings)
        elif header or any(any(line.cells[index : index + 1]) for line in layout.body):
            name = fold(header) or f"column_{index + 1}"
            beneath = unit_named(layout.units[index] or "")
            if beneath and not unit_of(name):
                name = f"{name}_{beneath}"
            if name in names and kind in _PACK_COLUMNS and name not in KINDS[kind].spellings:
                found.error(at, f"has two columns for {name}. Rename or remove one.")
            # A column that was passed over must not come back under one of our names.
            while name in names or name in KINDS[kind].spellings:
                name = f"{name}_{index + 1}"
            names.add(name)
            with found.gathering():
                unit = _unit(Match(name, unit_of(name), 0), header, beneath, source, kind, at, notes)
                columns[index] = Column(header, name, unit, False)
    for name in source.units:
        if name not in names:
            hint = suggestion(name, sorted(filter(unit_of, names)))
            found.error(source.origin.child("units").child(name), f"is not a column of {source.file}. {hint}")
    found.raise_problems()
    return columns


def _mapped(headers: list[str], source: Source, found: Log) -> dict[int, Match]:
    """The columns that the site names."""
    chosen: dict[int, Match] = {}
    for name, wanted in source.columns.items():
        origin = source.origin.child("columns").child(name)
        indices = [index for index, header in enumerate(headers) if header == wanted.strip()] or [
            index for index, header in enumerate(headers) if header and squash(header) == squash(wanted)
        ]
        if not indices:
            found.error(origin, f"is {wanted}, which {source.file} lacks. {suggestion(wanted, filter(None, headers))}")
        elif len(indices) > 1:
            found.error(origin, f"is {wanted}, which heads {len(indices)} columns of {source.file}. Rename one.")
        elif indices[0] in chosen:
            found.error(origin, f"is {wanted}, but so is {chosen[indices[0]].name}. A column can be only one of them.")
        else:
            chosen[indices[0]] = Match(name, stated_unit(headers[indices[0]]) if unit_of(name) else None, -1)
    return chosen


def _recognised(
    headers: list[str], taken: dict[int, Match], source: Source, kind: str, at: Origin, found: Log, notes: list[str]
) -> dict[int, Match]:
    """The columns whose headers we know, for the names that are not `taken`."""
    settled = {match.name for match in taken.values()}
    rivals = defaultdict(list)
    for index, header in enumerate(headers):
        match = None if index in taken else recognise(header, kind)
        if match and match.name not in settled:
            rivals[match.name].append((index, match))
    # A lone N or E is more likely a count or a modulus than half of a position.
    keys = [squash(header) for header in headers]
    for name, other in (("easting", "northing"), ("northing", "easting")):
        paired = [(index, match) for index, match in rivals[name] if _PARTNERS.get(keys[index], keys[index]) in keys]
        if paired or not (rivals[other] or other in settled):
            rivals[name] = paired

    chosen = {}
    for name, candidates in rivals.items():
        if not candidates:
            continue
        (index, match), *others = sorted(candidates, key=lambda each: each[1].rank)
        chosen[index] = match
        if not others:
            continue
        titles = listing(headers[each] for each, _ in candidates)
        ahead = match.rank < others[0][1].rank
        if (ahead and (name in _LABELS or (match.rank < 0 and kind in _PACK_COLUMNS))) or name == "note":
            notes.append(f"Of the columns {titles}, {headers[index]} was read as {name}.")
        elif headers.count(headers[index]) > 1:
            found.error(at, f"has more than one column headed {headers[index]}. Rename or remove all but one.")
        else:
            line = site_line(source, kind, columns={name: headers[index]})
            found.error(at, f"has the columns {titles}, and each could be {name}. Say which, as in {line}")
    return chosen


def _unit(
    match: Match, header: str, beneath: str | None, source: Source, kind: str, at: Origin, notes: list[str]
) -> str | None:
    """The unit that the site, the header or the row of units states."""
    name, stated = match.name, match.unit or beneath
    if name in source.units:
        unit = check_unit(source.units[name], name, source.origin.child("units").child(name))
        if stated and stated != unit:
            notes.append(f"The file gives {header} in {stated}, but the site says {unit}, and the site was followed.")
        return unit
    if stated is None or unit_of(name) is None:
        return None
    if beneath and beneath != stated:
        line = site_line(source, kind, units={name: beneath})
        raise refusal(at, f"has {header} in {stated}, but the row below says {beneath}. Say which, as in {line}")
    return check_unit(stated, name, at._replace(field=header))

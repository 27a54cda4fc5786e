"""Every form of position, brought to easting and northing in the site's system."""

from collections.abc import Collection

from peatrisk.base.errors import Log, Origin, counted, refusal
from peatrisk.site.entries import Entry
from peatrisk.site.sources import Source
from peatrisk.site.tables.grid_references import read_degrees, read_grid_reference
from peatrisk.site.tables.headers import fold
from peatrisk.site.tables.kinds import GRID_NAMES
from peatrisk.site.tables.model import Column, Row

# In order of preference, where a row has several.
_FORMS: tuple[tuple[str, ...], ...] = (("easting", "northing"), ("grid_reference",), ("longitude", "latitude"))
_GRIDS = {"OSGB": ("EPSG:27700",), "OSI": ("EPSG:29903", "EPSG:29902"), "ITM": ("EPSG:2157",)}
GPS = "EPSG:4326"
_COARSE_M = 100

Position = tuple[float, float, str | None]


def grid_crs(grid: str, *stated: str | None) -> str | None:
    """The system of a grid as AGS names it. The Irish Grid has two codes, so one that the user stated is kept."""
    codes = _GRIDS.get(grid, ())
    return next((code for code in (*stated, *codes) if code in codes), None)


def header_crs(columns: Collection[Column], crs: str | None) -> str | None:
    """The system that the header of the eastings names, as "ITM Easting" does."""
    words = (word for column in columns if column.name == "easting" for word in fold(column.header).split("_"))
    return grid_crs(next((GRID_NAMES[word] for word in words if word in GRID_NAMES), ""), crs)


def to_site_system(positions: dict[int, Position], crs: str | None, origin: Origin, log: Log) -> dict[int, Position]:
    """Those positions that had to move. One whose system is None is in the site's already."""
    moved: dict[int, Position] = {}
    for system in dict.fromkeys(system for _, _, system in positions.values()):
        if system is None or system == crs:
            continue
        if crs is None:
            raise refusal(
                origin,
                f"has positions in {system}, but the site does not say which grid to work in. "
                "Add a line to it such as crs: EPSG:2157 (Ireland) or crs: EPSG:27700 (Great Britain).",
            )
        from peatrisk.site.geo.crs import transform

        keys = [key for key, position in positions.items() if position[2] == system]
        x, y = [positions[key][0] for key in keys], [positions[key][1] for key in keys]
        xs, ys = transform(x, y, system, crs, origin, log)
        moved |= {key: (float(x), float(y), crs) for key, x, y in zip(keys, xs, ys, strict=True)}
    return moved


def place_rows(rows: list[Row], columns: Collection[Column], source: Source, crs: str | None, log: Log) -> list[Row]:
    headers = {column.name: column.header for column in columns if column.recognised}
    forms = [form for form in _FORMS if any(name in headers for name in form)]
    if not forms:
        return rows
    for form in forms:
        if lacking := [name for name in form if name not in headers]:
            raise refusal(
                Origin(source.file),
                f"has half of a position, with no column for {lacking[0]}. "
                f"Add one, or name it in the site with columns: {{{lacking[0]}: HEADER}}.",
            )
    system = source.crs or header_crs(columns, crs)

    positions: dict[int, Position] = {}
    steps: dict[int, float] = {}
    reported = {problem.origin.line for problem in log.problems if problem.origin.file == source.file}
    for index, row in enumerate(rows):
        form = next((form for form in forms if form[0] in row.values or form[-1] in row.values), ())
        entries = [row.values[name] for name in form if name in row.values]
        if len(entries) < len(form):
            if row.origin.line not in reported:
                log.error(row.origin, f"has half of a position. Give both {' and '.join(form)}, or neither.")
        elif form == _FORMS[0]:
            x, y = entries[0].number, entries[1].number
            if x is None or y is None:
                log.error(row.origin, "has a band for its position. Give one easting and one northing.")
            else:
                positions[index] = (x, y, system)
        elif form:
            with log.gathering():
                positions[index], steps[index] = _from_text(entries, source, crs)
    if coarse := sum(step >= _COARSE_M for step in steps.values()):
        log.warn(
            Origin(source.file),
            f"has {counted(coarse, 'grid reference')} good to no better than {_COARSE_M} m. "
            "Each was placed at the south-west corner of its square.",
        )

    changed = {index: positions[index] for index in steps} | to_site_system(positions, crs, Origin(source.file), log)
    placed = list(rows)
    for index, (x, y, _) in changed.items():
        origin, values = rows[index].origin, dict(rows[index].values)
        for name, number in (("easting", x), ("northing", y)):
            values[name] = Entry(
                f"{number:.2f}".removesuffix(".00"), origin.child(name), number, None, steps.get(index, 0)
            )
        placed[index] = Row(origin, values)
    return placed


def _from_text(entries: list[Entry], source: Source, crs: str | None) -> tuple[Position, float]:
    """A position, and the side of its square if it is a grid reference."""
    if len(entries) == 1:
        easting, northing, side_m, grid = read_grid_reference(entries[0])
        return (easting, northing, grid_crs(grid, source.crs, crs)), side_m
    system = GPS
    if source.crs is not None:
        from peatrisk.site.geo.systems import parse_crs

        # The file's crs may be that of its eastings, in other rows.
        system = source.crs if parse_crs(source.crs, source.origin).is_geographic else GPS
    return (read_degrees(entries[0], "longitude"), read_degrees(entries[1], "latitude"), system), 0.0

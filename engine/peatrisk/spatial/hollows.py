"""The way out of a pit or a flat, so that flaws in a terrain model do not end a path."""

import heapq
import math
from collections.abc import Iterator

from peatrisk.base.arrays import Bools, Floats

# A hollow deeper than this is taken to be real, and holds the debris.
DEEPEST_HOLLOW_M = 5.0

# What stands for the next cell when a path has none.
OFF_TERRAIN, HELD = -1, -2

_MOVES = [(down, right, math.hypot(down, right)) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]

# For each cell of a hollow, the next on the way out.
Way = dict[int, int]


class Hollows:
    """Finds each way out when first asked, by flooding the hollow until it spills. Cells are flat indices."""

    def __init__(self, elevation: Floats, stops: Bools, reach_cells: float) -> None:
        self._rows, self._columns = elevation.shape
        self._height, self._is_stop = elevation.item, stops.item
        self._tile = math.ceil(reach_cells) + 1
        self._ways: dict[int, Way] = {}

    def onward(self, stuck: int, cell: int) -> tuple[int, bool]:
        """The cell after `cell` on the way out from `stuck`, and whether the way ends there."""
        if stuck not in self._ways:
            self._find(stuck)
        way = self._ways[stuck]
        following = way.get(cell, HELD)
        return following, following not in way

    def _find(self, stuck: int) -> None:
        """Take the lowest spill; if that is out of reach, as along a level ditch, the nearest that can be climbed."""
        tile = self._tile_of(stuck)
        found: dict[int, Way] = {}
        for brim_full in (False, True):
            flat, flooded, exits = self._flood(stuck, brim_full)
            way, length = self._ways_to(exits, flooded)
            # Every cell of a flat floods the same ground, so one search serves all those that share a tile.
            served = [stuck] if self._is_stop(stuck) else [cell for cell in flat if self._tile_of(cell) == tile]
            found = {cell: way for cell in served if length.get(cell, math.inf) <= self._tile} | found
            if len(found) == len(served) or not exits:
                break
        self._ways.update({cell: found.get(cell, {}) for cell in served})

    def _flood(self, stuck: int, brim_full: bool) -> tuple[list[int], set[int], list[tuple[int, bool]]]:
        """The flat around `stuck`, all that floods with it, and the exits, each with whether it borders nodata.

        An exit is a cell lower than `stuck`, a stop, or a cell beside unknown ground. The flood keeps to the
        tiles around that of `stuck`, beyond which everything is out of reach.
        """
        floor = level = self._height(stuck)
        tile_row, tile_column = self._tile_of(stuck)
        flat: list[int] = []
        flooded: set[int] = set()
        exits: list[tuple[int, bool]] = []
        shore, seen = [(floor, stuck)], {stuck}
        while shore:
            height, cell = heapq.heappop(shore)
            if height > floor + DEEPEST_HOLLOW_M or (exits and height > floor and not brim_full):
                break
            level = max(level, height)
            if height < floor or (self._is_stop(cell) and cell != stuck):
                exits.append((cell, False))
                continue
            row, column = self._tile_of(cell)
            if abs(row - tile_row) > 1 or abs(column - tile_column) > 1:
                continue
            flooded.add(cell)
            if level == floor:
                flat.append(cell)
            for neighbour, _ in self._around(cell):
                if neighbour == OFF_TERRAIN:
                    exits.append((cell, True))
                elif neighbour not in seen:
                    seen.add(neighbour)
                    heapq.heappush(shore, (self._height(neighbour), neighbour))
        return flat, flooded, exits

    def _ways_to(self, exits: list[tuple[int, bool]], flooded: set[int]) -> tuple[Way, dict[int, float]]:
        """The shortest way over flooded ground from each cell to an exit, and its length in cells."""
        way: Way = {}
        length: dict[int, float] = {}
        queue = sorted((1.0, cell, OFF_TERRAIN) if unknown else (0.0, cell, HELD) for cell, unknown in exits)
        while queue:
            so_far, cell, following = heapq.heappop(queue)
            if cell in length:
                continue
            length[cell] = so_far
            if cell in flooded:
                way[cell] = following
            for neighbour, step in self._around(cell):
                if neighbour in flooded and neighbour not in length:
                    heapq.heappush(queue, (so_far + step, neighbour, cell))
        return way, length

    def _around(self, cell: int) -> Iterator[tuple[int, float]]:
        """The cells one can move to, and how far they are. None is reached by squeezing between two stops."""
        row, column = divmod(cell, self._columns)
        for down, right, step in _MOVES:
            neighbour = cell + down * self._columns + right
            on_grid = 0 <= row + down < self._rows and 0 <= column + right < self._columns
            if not on_grid or math.isnan(self._height(neighbour)):
                if step == 1:
                    yield OFF_TERRAIN, step
            elif step == 1 or not (self._is_stop(cell + right) and self._is_stop(neighbour - right)):
                yield neighbour, step

    def _tile_of(self, cell: int) -> tuple[int, int]:
        return cell // self._columns // self._tile, cell % self._columns // self._tile

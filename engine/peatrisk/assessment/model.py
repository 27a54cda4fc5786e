"""An assessment: a site, a pack, and all that follows from the two."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from peatrisk.assessment import names as n
from peatrisk.assessment.cells import CellRules
from peatrisk.assessment.completeness import Check, completeness_of
from peatrisk.assessment.footprints import Spot
from peatrisk.assessment.grid import Grid
from peatrisk.assessment.gridding import assess_grid
from peatrisk.assessment.ground import Ground
from peatrisk.assessment.guidance import Guidance
from peatrisk.assessment.margin import Margin, margin_of
from peatrisk.assessment.micrositing import Move
from peatrisk.assessment.probing import Coverage, coverage_of
from peatrisk.assessment.results import Results
from peatrisk.assessment.runout import Routing
from peatrisk.assessment.sensitivity import Flip, Influence, flips, influences, measurement_errors
from peatrisk.assessment.survey import Survey, extent_of
from peatrisk.assessment.tracks import Tracks
from peatrisk.assessment.uncertainty import Sampling, Uncertainty
from peatrisk.rules.model import Pack
from peatrisk.site.model import Site

if TYPE_CHECKING:
    import pandas as pd

    from peatrisk.spatial.surface import Surface


@dataclass(frozen=True, eq=False, repr=False)
class Assessment:
    """Public: `site`, `pack`, `warnings`, the tables `locations`, `probes`, `factors` and `tracks`, and `to_dict`.

    What only a report needs is worked out when it is first asked for. `spots` goes with the locations, and `moves`
    is None where the site has not the layers for micrositing. `rests_on_surface` says whether any result does.
    """

    site: Site
    pack: Pack
    warnings: tuple[str, ...]
    at_locations: Results
    at_probes: Results
    along_tracks: Tracks | None
    routing: Routing | None
    sampling: Sampling | None
    uncertainty: Uncertainty | None
    moves: tuple[Move, ...] | None
    guidance: Guidance
    ground: Ground
    cell_rules: CellRules
    spots: tuple[Spot, ...]
    rests_on_surface: bool
    site_grid: Grid | None = field(default=None)

    def __repr__(self) -> str:
        return f"<Assessment of {self.site.name} by {self.pack.id}>"

    @property
    def locations(self) -> "pd.DataFrame":
        """One row for each location, with its inputs as used and every step."""
        return self._frame("locations")

    @property
    def probes(self) -> "pd.DataFrame":
        """One row for each probe."""
        return self._frame("probes")

    @property
    def factors(self) -> "pd.DataFrame":
        """The registers: one row for each factor at each location."""
        return self._frame("factors")

    @property
    def tracks(self) -> "pd.DataFrame":
        """One row for each section of track, with its most adverse values."""
        return self._frame("tracks")

    def to_dict(self) -> dict[str, Any]:
        """The results as `results.json` holds them."""
        from peatrisk.assessment.records import record_of

        return record_of(self)

    @property
    def survey(self) -> Survey:
        return self.ground.survey

    @property
    def surface(self) -> "Surface | None":
        return self.ground.surface if n.DEPTH in self.ground.names else None

    @cached_property
    def extent(self) -> Any:
        """The ground that the grid covers, as a polygon. Empty if nothing has a position."""
        return extent_of(self.site, self.survey)

    @cached_property
    def grid(self) -> Grid | None:
        """With probes but no terrain, this holds little more than depth."""
        if self.site_grid is not None or n.DEPTH not in self.ground.names:
            return self.site_grid
        return assess_grid(self.ground, self.cell_rules, self.extent, None)

    @cached_property
    def margins(self) -> tuple[Margin, ...]:
        """Of the probes, and then of the locations, where there are any on peat."""
        return tuple(filter(None, (margin_of(self.at_probes, "probe"), margin_of(self.at_locations, "location"))))

    @property
    def margin(self) -> Margin | None:
        return next(iter(self.margins), None)

    @cached_property
    def measurement_errors(self) -> Mapping[str, float]:
        return measurement_errors(self.site, self.pack)

    @cached_property
    def influences(self) -> tuple[Influence, ...]:
        return influences(self.at_locations)

    @cached_property
    def flips(self) -> tuple[Flip, ...]:
        return flips(self.at_locations, self.measurement_errors)

    @cached_property
    def coverage(self) -> Coverage | None:
        if n.DEPTH not in self.ground.names:
            return None
        spots = dict(zip(self.at_locations.ids, self.spots, strict=True))
        lines = self.along_tracks.lines if self.along_tracks else ()
        return coverage_of(self.survey, self.extent, spots, lines, self.guidance.probing)

    @cached_property
    def completeness(self) -> tuple[Check, ...]:
        return completeness_of(self)

    def _frame(self, name: str) -> "pd.DataFrame":
        import pandas as pd

        from peatrisk.assessment.tables import TABLES

        return pd.DataFrame(TABLES[name](self))

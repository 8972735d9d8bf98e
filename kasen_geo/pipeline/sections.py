"""From stations to checked sections: each joined to its boring and basin, and checked."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import islice
from typing import NamedTuple

import shapely

from kasen_geo.formats.register import Entry
from kasen_geo.ground.site import Site
from kasen_geo.guideline.terms import GroundType
from kasen_geo.messages import Assumption, Text, joined
from kasen_geo.options import Options
from kasen_geo.pipeline.runner import Runner
from kasen_geo.pipeline.settings import Setting
from kasen_geo.pipeline.stations import Reach, Station
from kasen_geo.progress import Progress, Stage, counted
from kasen_geo.spatial.basins import Basins
from kasen_geo.spatial.borehole_join import BoreholeIndex, Match
from kasen_geo.spatial.zones import Place
from kasen_geo.structures.case import Case, Outcome
from kasen_geo.structures.register import Structure
from kasen_geo.structures.siting import Siting, siting_of


@dataclass(frozen=True, slots=True)
class Section:
    entry: Entry
    reach: Reach | None
    point: shapely.Point
    chainage_km: float | None
    place: Place
    basin: str | None
    match: Match | None
    case: Case
    setting: Setting
    outcome: Outcome
    assumptions: tuple[Assumption, ...]

    @property
    def key(self) -> tuple[str, int | None]:
        return self.entry.structure.id, self.reach.number if self.reach else None

    @property
    def site(self) -> Site | None:
        return self.case.site if isinstance(self.case.site, Site) else None

    @property
    def siting(self) -> Siting:
        return siting_of(self.case.structure, self.case.members, self.place.zone)

    @property
    def length_m(self) -> float | None:
        return self.reach.to_m - self.reach.from_m if self.reach else None

    @property
    def ground_types(self) -> tuple[GroundType, ...]:
        given = self.entry.structure.ground_type
        return self.site.types if self.site else (given,) if given else ()


class Checked(NamedTuple):
    """A structure, by its sections."""

    sections: list[Section]

    @property
    def governing(self) -> Section:
        """The worst section; of several as bad, the middle one."""
        severity = max(section.outcome.governing.severity for section in self.sections)
        tied = [section for section in self.sections if section.outcome.governing.severity == severity]
        return tied[len(tied) // 2]


def check_stations(
    by_entry: Sequence[Sequence[Station]],
    settings: Sequence[Setting],
    boreholes: BoreholeIndex,
    basins: Basins,
    options: Options,
    runner: Runner,
    progress: Progress,
) -> list[Checked]:
    """`settings` has one for each station, in their order."""
    stations = [station for own in by_entry for station in own]
    matches = [_boring_of(station, boreholes, options) for station in stations]
    logs = {match.borehole.id: match.borehole for match in matches if isinstance(match, Match)}

    @cache
    def site_at(key: str, siting: Siting) -> Site:
        return siting.site(logs[key], options.unverified)

    def case_of(station: Station, setting: Setting, found: Match | Text) -> Case:
        one, members = setting.structure, setting.members
        site = (
            site_at(found.borehole.id, siting_of(one, members, station.place.zone))
            if isinstance(found, Match)
            else found
        )
        reservations = tuple(setting.reservations)
        return Case(
            one, site, setting.subsidence_m, options.unverified, setting.shape, options.analysis, reservations, members
        )

    cases = [
        case_of(*parts) for parts in zip(counted(stations, Stage.STRUCTURES, progress), settings, matches, strict=True)
    ]
    outcomes = runner.outcomes(cases)
    sections = (_section(*parts, basins) for parts in zip(stations, settings, matches, cases, outcomes, strict=True))
    return [Checked(list(islice(sections, len(own)))) for own in by_entry]


def _boring_of(station: Station, boreholes: BoreholeIndex, options: Options) -> Match | Text:
    name, point = station.entry.structure.borehole_id, station.point
    if name:
        return boreholes.named(name, point.x, point.y)
    return boreholes.nearest(point.x, point.y, options.borehole_radius_m)


def _section(
    station: Station, setting: Setting, found: Match | Text, case: Case, outcome: Outcome, basins: Basins
) -> Section:
    entry, reach, point, place = station
    structure, basin = entry.structure, basins.at(point) or entry.structure.basin
    match, site = found if isinstance(found, Match) else None, case.site if isinstance(case.site, Site) else None
    notes = (
        *_overrides(structure, place, match, site, basin),
        *setting.notes,
        *(site.assumptions if site else ()),
        *outcome.assumptions,
    )
    if structure.zone:
        place = place._replace(zone=structure.zone, note=notes[0].message)
    elif place.note:
        notes = (Assumption("zone", place.note), *notes)
    return Section(entry, reach, point, station.chainage_km, place, basin, match, case, setting, outcome, notes)


def _overrides(
    structure: Structure, place: Place, match: Match | None, site: Site | None, basin: str | None
) -> Iterator[Assumption]:
    """Where the engineer's word stands in for a join. The zone's comes first."""

    def given(column: str, instead: Text | None) -> Assumption:
        value, header = getattr(structure, column), Structure.columns()[column].ja
        said = Text(f"{column} {value} is given in the register", f"{header} {value} は台帳の記入値です")
        return Assumption(column, joined(filter(None, (said, instead))))

    if structure.zone:
        yield given("zone", Text(f"the position gives {place.zone}", f"位置からは{place.zone}となります"))
    if structure.borehole_id and match:
        yield given("borehole_id", Text(f"it is {match.distance_m:.0f} m away", f"距離は{match.distance_m:.0f} mです"))
    if structure.ground_type:
        types = ", ".join(site.ground.types) if site else ""
        yield given(
            "ground_type", Text(f"the boring gives {types}", f"ボーリングからは {types} となります") if site else None
        )
    if structure.edition:
        yield given("edition", None)
    if structure.basin not in (None, basin):
        yield given(
            "basin", Text(f"it is counted in {basin}, whose polygon holds it", f"流域の図形により{basin}に集計しました")
        )

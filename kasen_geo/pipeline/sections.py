"""From register entries to checked sections: a point is one section, and a levee line is one for each reach."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely

from kasen_geo import structures
from kasen_geo.arrays import Floats
from kasen_geo.formats.register import Entry, Register
from kasen_geo.ground.site import Site, at_level, sites_at
from kasen_geo.guideline.terms import GroundType
from kasen_geo.messages import Assumption, Text, joined
from kasen_geo.options import Options
from kasen_geo.progress import Progress, Stage, counted
from kasen_geo.spatial.basins import Basins
from kasen_geo.spatial.borehole_join import BoreholeIndex, Match
from kasen_geo.spatial.crs import points_along, split_line
from kasen_geo.spatial.zones import Place, ZoneMap, not_on_land, spanning
from kasen_geo.structures.case import Case, Outcome
from kasen_geo.structures.register import Structure


class Reach(NamedTuple):
    number: int
    line: shapely.LineString
    from_m: float
    to_m: float


@dataclass(frozen=True)
class Section:
    entry: Entry
    reach: Reach | None
    point: shapely.Point
    place: Place
    basin: str | None
    match: Match | None
    site: Site | None
    outcome: Outcome
    assumptions: tuple[Assumption, ...]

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


def check_register(
    register: Register,
    zone_map: ZoneMap,
    boreholes: BoreholeIndex,
    basins: Basins,
    options: Options,
    progress: Progress,
) -> list[Checked]:
    """Check each entry. One that lies off the land is set aside in `register`."""
    entries = list(_on_land(register, zone_map))
    cut = [list(_cut(entry.geometry, options.spacing_m, zone_map.tolerance_m)) for entry in entries]
    lon, lat = np.concatenate([np.empty((0, 2)), *(probes for pieces in cut for _, probes in pieces)]).T
    located = iter(zone_map.locate(lon, lat))
    checked = []
    for entry, pieces in zip(counted(entries, Stage.STRUCTURES, progress), cut, strict=True):
        places = [_place_of(probes, list(islice(located, len(probes)))) for _, probes in pieces]
        if faults := [place for place in places if isinstance(place, Text)]:
            register.set_aside(entry.origin, faults[0], entry.structure.id, entry.structure.basin)
            continue
        sections = [
            _section(entry, reach, shapely.Point(probes[len(probes) // 2]), place, boreholes, basins, options)
            for (reach, probes), place in zip(pieces, places, strict=True)
            if isinstance(place, Place)
        ]
        checked.append(Checked(sections))
    return checked


def _on_land(register: Register, zone_map: ZoneMap) -> Iterator[Entry]:
    """A stray vertex is caught before its line is measured and cut, as that line may cross half the globe."""
    xy, owner = shapely.get_coordinates([entry.geometry for entry in register.entries], return_index=True)
    stray = {owner[at]: xy[at] for at, place in enumerate(zone_map.locate(*xy.T)) if place is None}
    for at, entry in enumerate(register.entries):
        if at in stray:
            register.set_aside(entry.origin, not_on_land(*stray[at]), entry.structure.id, entry.structure.basin)
        else:
            yield entry


def _cut(geometry: shapely.Geometry, spacing_m: float, tolerance_m: float) -> Iterator[tuple[Reach | None, Floats]]:
    """Each section, with the points at which its zone is looked up. The middle one is its position."""
    if geometry.geom_type == "Point":
        yield None, shapely.get_coordinates(geometry)
        return
    from_m = 0.0
    pieces = (piece for part in shapely.get_parts(geometry) for piece in split_line(part, spacing_m))
    for number, (line, length_m) in enumerate(pieces, 1):
        # No further apart than the tolerance, so that the line cannot enter another zone unseen.
        count = 2 * int(np.ceil(length_m / 2 / tolerance_m)) + 1
        yield Reach(number, line, from_m, from_m + length_m), points_along(line, count)
        from_m += length_m


def _place_of(probes: Floats, places: Sequence[Place | None]) -> Place | Text:
    on_land = [place for place in places if place]
    if len(on_land) < len(places):
        return not_on_land(*probes[places.index(None)])
    return spanning(on_land[len(on_land) // 2], on_land)


def _section(
    entry: Entry,
    reach: Reach | None,
    point: shapely.Point,
    place: Place,
    boreholes: BoreholeIndex,
    basins: Basins,
    options: Options,
) -> Section:
    structure = entry.structure
    if structure.borehole_id:
        found = boreholes.named(structure.borehole_id, point.x, point.y)
    else:
        found = boreholes.nearest(point.x, point.y, options.borehole_radius_m)
    zone, edition = structure.zone or place.zone, structure.governing_edition
    ground: Site | Text
    if isinstance(found, Match):
        match, spot = found, at_level(found.borehole, structure.ground_el_m, zone, structure.ground_type)
        ground = site = next(sites_at([spot], edition, options.unverified))
    else:
        ground, match, site = found, None, None
    basin = basins.at(point) or structure.basin
    outcome = structures.check(Case(structure, ground, options.subsidence_m, options.unverified))

    notes = (
        *_overrides(structure, place, match, site, basin),
        *(site.assumptions if site else ()),
        *outcome.assumptions,
    )
    if structure.zone:
        place = place._replace(zone=zone, note=notes[0].message)
    elif place.note:
        notes = (Assumption("zone", place.note), *notes)
    return Section(entry, reach, point, place, basin, match, site, outcome, notes)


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

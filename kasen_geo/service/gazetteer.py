"""The zone of one point, quickly. The engine's lookup is built for millions, and takes milliseconds for one."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

import numpy as np
import shapely

from kasen_geo.messages import InputError, Language
from kasen_geo.spatial.crs import mercator_m, mercator_scale
from kasen_geo.spatial.zones import Place, Places, ZoneMap, not_on_land

Record = dict[str, object]
_CELL_M = 10_000


class _Part(NamedTuple):
    """One polygon of an area, in the engine's Mercator plane."""

    outline: shapely.Polygon
    place: Place
    reach: float  # the tolerance at its northern edge, where the plane is stretched the most
    box: list[float]  # grown by that


def places_of(zone_map: ZoneMap) -> list[Place]:
    """Of a point well inside each area."""
    return [Place(area.code, area.name, area.zone, area.note) for area in zone_map.areas]


def records_of(places: Sequence[Place], language: Language) -> list[Record]:
    records: list[Record] = Places([*places], np.arange(len(places))).frame(language).to_dict("records")
    return records


class Gazetteer:
    def __init__(self, zone_map: ZoneMap) -> None:
        self._zone_map, places = zone_map, places_of(zone_map)
        self._records = {one: dict(zip(places, records_of(places, one), strict=True)) for one in Language}
        polygons, areas = shapely.get_parts([area.outline for area in zone_map.areas], return_index=True)
        outlines = shapely.transform(polygons, lambda xy: np.column_stack(mercator_m(*xy.T)))
        shapely.prepare(outlines)
        reaches = 1.01 * zone_map.tolerance_m * mercator_scale(shapely.bounds(polygons)[:, 3])
        boxes = shapely.bounds(outlines) + np.outer(reaches, [-1, -1, 1, 1])
        self._cells: defaultdict[tuple[float, float], list[_Part]] = defaultdict(list)
        for outline, area, reach, box in zip(outlines, areas, reaches.tolist(), boxes.tolist(), strict=True):
            part = _Part(outline, places[area], reach, box)
            west, south, east, north = (int(edge // _CELL_M) for edge in box)
            for cell in product(range(west, east + 1), range(south, north + 1)):
                self._cells[cell].append(part)

    def plain(self, lon: float, lat: float) -> Place | None:
        """It knows no rule, and answers where none can apply: on land, and clear of every other zone."""
        x, y = map(float, mercator_m(np.asarray(lon), np.asarray(lat)))
        in_cell = self._cells.get((x // _CELL_M, y // _CELL_M), ())
        near = [one for one in in_cell if one.box[0] <= x <= one.box[2] and one.box[1] <= y <= one.box[3]]
        place = next((one.place for one in near if shapely.intersects_xy(one.outline, x, y)), None)
        foreign = (one for one in near if place and one.place.zone != place.zone)
        return None if any(shapely.dwithin(one.outline, shapely.Point(x, y), one.reach) for one in foreign) else place

    def by_rule(self, lon: float, lat: float) -> Place:
        """From the engine."""
        (place,) = self._zone_map.locate(np.array([lon]), np.array([lat]))
        if place is None:
            raise InputError(*not_on_land(lon, lat))
        return place

    def record(self, place: Place, language: Language) -> Record:
        if place not in (known := self._records[language]):
            (known[place],) = records_of([place], language)
        return known[place]

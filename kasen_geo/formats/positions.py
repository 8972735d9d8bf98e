"""Where each row of a table is: by its geometry, by longitude and latitude, or by plane X and Y."""

from collections import defaultdict
from typing import Annotated

import numpy as np
import shapely

from kasen_geo.arrays import Bools, Floats, Geometries
from kasen_geo.formats.layout import Line
from kasen_geo.formats.rows import Binding
from kasen_geo.formats.systems import Systems, contradicts
from kasen_geo.formats.tables import Table
from kasen_geo.messages import InputError, Kind, Problem, Text
from kasen_geo.schema import Column, Row
from kasen_geo.spatial.crs import DATUM_NAMES, JGD2011, mirrored, north_comes_first, parse_crs, reproject, to_lon_lat
from kasen_geo.spatial.zones import embedded

_JAPAN = np.array([122, 20]), np.array([154, 46])
_SYSTEM = rf"{DATUM_NAMES}|平面直角座標系?|第?(?:[ivx]+|\d+)系"
_EAST, _NORTH = (f"{_SYSTEM}|{words}" for words in ("東[経西]?(方向)?|^e(ast)?$", "南?北緯?(方向)?|^n(orth)?$"))
_NO_POSITION = Text("the position is missing", "位置が未記入です")
_NO_GEOMETRY = Text("the position is missing, or its geometry is malformed", "位置が未記入か、図形が壊れています")
_SWAPPED = Text(
    "X and Y seem to be swapped: as they stand the position is at sea, and the other way round on land. "
    "In the plane rectangular systems X is north, and a geometry has east first",
    "XとYが逆のようです。このままでは海上で、入れ替えると陸上になります。平面直角座標系ではXが北、図形では東が先です",
)


class Position(Row):
    lon: Annotated[
        float | None,
        Column("経度", "Longitude, if there is no geometry", "degrees", ("longitude", "lng", "東経"), remarks=_EAST),
    ] = None
    lat: Annotated[float | None, Column("緯度", "Latitude", "degrees", ("latitude", "北緯"), remarks=_NORTH)] = None
    x: Annotated[
        float | None,
        Column(
            "X座標", "With a projected `--crs`: its first axis, north in Japan's plane systems", "m", remarks=_NORTH
        ),
    ] = None
    y: Annotated[
        float | None, Column("Y座標", "Its second axis, east in Japan's plane systems", "m", remarks=_EAST)
    ] = None


class Locator:
    """`crs` overrides the table's own. A table with neither is taken as JGD2011, unless it is not in degrees."""

    def __init__(self, table: Table, crs: str | None) -> None:
        self.binding = Binding(Position, table)
        self.binding.require()
        self.problems: list[Problem] = []
        self._faults: dict[int, Text] = {}
        self._at = {line.number: at for at, line in enumerate(table.lines)}
        self._found = np.array([None if line.fault else line.geometry for line in table.lines], dtype=object)
        self._rows: defaultdict[str, list[int]] = defaultdict(list)  # by coordinate system
        try:
            self._read(table, crs or table.crs or self._unstated(table))
            for system, rows in self._rows.items():
                self._to_jgd2011(np.array(rows), system)
        except InputError as error:
            raise error.at(table.label) from None
        self.crs = ", ".join(self._rows) or crs or table.crs or JGD2011
        self.planes = [system for system in self._rows if parse_crs(system).is_projected]

    def geometry(self, line: Line) -> shapely.Geometry:
        """In JGD2011."""
        if fault := self._faults.get(at := self._at[line.number]):
            raise InputError(*fault)
        return self._found[at]

    def geometries(self) -> tuple[Geometries, dict[int, Text]]:
        """Of the whole table, with the fault of each row that has none."""
        return self._found, dict(self._faults)

    def point(self, line: Line) -> shapely.Point:
        if (found := self.geometry(line)).geom_type == "Point":
            return found
        if len(parts := shapely.get_parts(found)) != 1 or parts[0].geom_type != "Point":
            raise InputError(f"a point is needed, not a {found.geom_type}", f"{found.geom_type} ではなく点が必要です")
        return parts[0]

    def _unstated(self, table: Table) -> str | None:
        """The system of geometries that come with none."""
        if not table.has_geometry:
            return None
        if (np.abs(shapely.get_coordinates(self._found)) > 360).any():
            if spare := self._spare():
                return spare
            raise InputError(
                "the file has no coordinate system; name it with --crs",
                "座標系の情報がありません。--crs で指定してください",
            )
        self._warn(
            "with no coordinate system it is taken as JGD2011; for the Tokyo datum, give --crs EPSG:4301",
            "座標系の情報がないためJGD2011とみなしました。旧日本測地系の場合は --crs EPSG:4301 を指定してください",
        )
        return JGD2011

    def _spare(self) -> str | None:
        """For a file other than the main one, in plane coordinates of no stated system."""
        if crs := _projected(self.binding.table.reading.crs):
            self._warn(
                f"it names no coordinate system, and is taken as {crs}", f"座標系の記載がないため {crs} とみなしました"
            )
        return crs

    def _read(self, table: Table, crs: str | None) -> None:
        """Each row's geometry, or else a point from its columns, as the file has it."""
        to_lon_lat(0.0, 0.0, crs or JGD2011)
        drawn = ~(shapely.is_missing(self._found) | shapely.is_empty(self._found))
        if crs and drawn.any():
            self._rows[crs] = np.flatnonzero(drawn).tolist()
        systems = Systems(table, [table.header[at] for at in self.binding.at.values()])
        plane, given = self._columns(table, crs, systems)
        if given and not drawn.all() and contradicts(systems.named, given, plane):
            self._warn(
                f"its title or header names another coordinate system, which {given} overrides",
                f"表題または見出しに別の座標系の記載がありますが、{given} として読みました",
            )
        names = ("x", "y") if plane else ("lon", "lat")
        pairs = np.column_stack([self.binding.plain(name) for name in names])
        is_plain = np.abs(pairs).max(axis=1) <= (np.inf if plane else 360)
        by_system, system = defaultdict(list), None
        for at in np.flatnonzero(~drawn).tolist():
            try:
                if not is_plain[at]:
                    pairs[at] = self._pair(table.lines[at], names)
                if system is None or systems.are_by_row:
                    system = systems.crs(table.lines[at], given, plane)
                by_system[system].append(at)
            except InputError as error:
                self._refuse(at, error.text)
        for system, rows in by_system.items():
            self._found[rows] = shapely.points(pairs[rows, ::-1] if north_comes_first(system) else pairs[rows])
            self._rows[system] += rows

    def _pair(self, line: Line, names: tuple[str, str]) -> list[float]:
        if line.fault:
            raise InputError(*line.fault)
        if None in (pair := [self.binding.value(line, name) for name in names]):
            raise InputError(*(_NO_GEOMETRY if self.binding.table.has_geometry else _NO_POSITION))
        return pair

    def _columns(self, table: Table, crs: str | None, systems: Systems) -> tuple[bool, str | None]:
        """Whether X and Y give the position, and the system that the user or the file gives the columns."""
        has_plane, has_degrees = ({*names} <= self.binding.at.keys() for names in (("x", "y"), ("lon", "lat")))
        if has_plane and _projected(crs):
            return True, crs
        if has_degrees or table.has_geometry:
            return False, None if _projected(crs) else crs
        if has_plane and not crs and systems.has_zone:
            return True, None
        if has_plane and not crs and (spare := self._spare()):
            return True, spare
        raise InputError(
            "no position: give a geometry, lon and lat (経度, 緯度), or X and Y with a projected --crs",
            "位置がありません。図形、経度・緯度の列、またはX・Yの列と平面座標系の --crs が必要です",
        )

    def _to_jgd2011(self, rows: np.ndarray, crs: str) -> None:
        found, system = self._found[rows], parse_crs(crs)
        if not system.is_projected and _are_latitude_first(shapely.get_coordinates(found)):
            found = shapely.transform(found, np.fliplr)
            self._warn(
                "longitude and latitude are swapped throughout, and were read the other way round",
                "経度と緯度がすべて逆のため、入れ替えて読みました",
            )
        self._found[rows] = found = found if crs == JGD2011 else reproject(found, crs)
        bounds = shapely.bounds(found)
        if system.is_projected:
            for at in rows[_swapped_rows((bounds[:, :2] + bounds[:, 2:]) / 2, crs)].tolist():
                self._refuse(at, _SWAPPED)
        outside = Text(
            f"the coordinates are not in {system.name}; name their system with --crs",
            f"座標が {system.name} の値ではありません。--crs で座標系を指定してください",
        )
        for at in rows[~(np.abs(bounds) <= 360).all(axis=1)].tolist():
            self._refuse(at, outside)

    def _refuse(self, at: int, fault: Text) -> None:
        self._found[at], self._faults[at] = None, fault

    def _warn(self, en: str, ja: str) -> None:
        self.problems.append(Problem(self.binding.table.origin, Text(en, ja), Kind.WARNING))


def _projected(crs: str | None) -> str | None:
    return crs if crs and parse_crs(crs).is_projected else None


def _are_latitude_first(xy: Floats) -> bool:
    """No latitude is 122 or more, so there is no doubt. One such row among right ones may have more wrong with it."""
    swapped, right = (((_JAPAN[0] <= one) & (one <= _JAPAN[1])).all(axis=1).any() for one in (xy[:, ::-1], xy))
    return bool(swapped and not right)


def _swapped_rows(lon_lat: Floats, crs: str) -> Bools:
    """Those that are on land only with X and Y exchanged. If that is the table's habit, the rest are wrong too."""

    def on_land(lon: Floats, lat: Floats) -> Bools:
        places = embedded().locate(lon, lat)
        return np.array([place is not None for place in places.distinct])[places.index]

    if (given := on_land(*lon_lat.T)).all():
        return ~given
    other = on_land(*mirrored(lon_lat[:, 0], lon_lat[:, 1], crs))
    swapped = other & ~given
    if int(swapped.sum()) > max(int((given & ~other).sum()), swapped.size / 10):
        raise InputError(*_SWAPPED)
    return swapped

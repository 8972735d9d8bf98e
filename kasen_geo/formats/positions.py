"""Where each row of a table is: by its geometry, by longitude and latitude, or by plane X and Y."""

from typing import Annotated

import numpy as np
import pandas as pd
import shapely

from kasen_geo.arrays import Geometries
from kasen_geo.formats.rows import Binding
from kasen_geo.formats.tables import Line, Table
from kasen_geo.messages import InputError, Kind, Problem, Text
from kasen_geo.schema import Column, Row
from kasen_geo.spatial.crs import JGD2011, north_comes_first, parse_crs, reproject, to_lon_lat


class Position(Row):
    lon: Annotated[
        float | None, Column("経度", "Longitude, if there is no geometry", "degrees", ("longitude", "lng"))
    ] = None
    lat: Annotated[float | None, Column("緯度", "Latitude", "degrees", ("latitude",))] = None
    x: Annotated[
        float | None, Column("X座標", "With a projected `--crs`: its first axis, north in Japan's plane systems", "m")
    ] = None
    y: Annotated[float | None, Column("Y座標", "Its second axis, east in Japan's plane systems", "m")] = None


class Locator:
    """`crs` overrides the table's own. A table with neither is taken as JGD2011, unless it is not in degrees."""

    def __init__(self, table: Table, crs: str | None) -> None:
        self.binding = Binding(Position, table)
        self.binding.require()
        self.crs = crs or table.crs or JGD2011
        self.problems: list[Problem] = []
        projected = parse_crs(self.crs).is_projected
        self._north_first = north_comes_first(self.crs)
        self._plane = projected and {"x", "y"} <= self.binding.at.keys()
        self._columns_crs = JGD2011 if projected and not self._plane else self.crs
        try:
            to_lon_lat(0.0, 0.0, self.crs)
            if table.has_geometry and not (crs or table.crs):
                self._assume_degrees(table)
            elif not table.has_geometry and not self._plane and not {"lon", "lat"} <= self.binding.at.keys():
                raise InputError(
                    "no position: give a geometry, lon and lat (経度, 緯度), or X and Y with a projected --crs",
                    "位置がありません。図形、経度・緯度の列、またはX・Yの列と平面座標系の --crs が必要です",
                )
        except InputError as error:
            raise error.at(table.label) from None

    def geometry(self, line: Line) -> shapely.Geometry:
        """In JGD2011."""
        if line.fault:
            raise InputError(*line.fault)
        if line.geometry is not None and not line.geometry.is_empty:
            found = line.geometry if self.crs == JGD2011 else reproject(np.array([line.geometry]), self.crs)[0]
        else:
            at = self.binding.parse(line)
            east, north = ((at.y, at.x) if self._north_first else (at.x, at.y)) if self._plane else (at.lon, at.lat)
            if east is None or north is None:
                raise InputError("the position is missing", "位置が未記入です")
            found = shapely.Point(to_lon_lat(east, north, self._columns_crs))
        if not (np.abs(shapely.get_coordinates(found)) <= 360).all():
            raise InputError(
                f"the coordinates are not in {parse_crs(self.crs).name}; name their system with --crs",
                f"座標が {parse_crs(self.crs).name} の値ではありません。--crs で座標系を指定してください",
            )
        return found

    def geometries(self) -> tuple[Geometries, dict[int, Text]]:
        """Of the whole table, with the fault of each row that has none. Plain rows are done all at once."""
        table = self.binding.table
        found = np.array([None if line.fault else line.geometry for line in table.lines], dtype=object)
        if not table.has_geometry:
            names = (("y", "x") if self._north_first else ("x", "y")) if self._plane else ("lon", "lat")
            texts = [[None if line.fault else self.binding.text(line, name) for line in table.lines] for name in names]
            xy = np.column_stack([pd.to_numeric(pd.Series(one, dtype=object), errors="coerce") for one in texts])
            found = np.where(np.isfinite(xy).all(axis=1), shapely.points(xy), found)
        found = reproject(found, self.crs if table.has_geometry else self._columns_crs)
        faults = {}
        for at in np.flatnonzero(~(np.abs(shapely.bounds(found)) <= 360).all(axis=1)).tolist():
            try:
                found[at] = self.geometry(table.lines[at])
            except InputError as error:
                found[at], faults[at] = None, error.text
        return found, faults

    def point(self, line: Line) -> shapely.Point:
        parts = shapely.get_parts(found := self.geometry(line))
        if len(parts) != 1 or parts[0].geom_type != "Point":
            raise InputError(f"a point is needed, not a {found.geom_type}", f"{found.geom_type} ではなく点が必要です")
        return parts[0]

    def _assume_degrees(self, table: Table) -> None:
        if (np.abs(shapely.get_coordinates([line.geometry for line in table.lines])) > 360).any():
            raise InputError(
                "the file has no coordinate system; name it with --crs",
                "座標系の情報がありません。--crs で指定してください",
            )
        message = Text(
            "with no coordinate system it is taken as JGD2011; for the Tokyo datum, give --crs EPSG:4301",
            "座標系の情報がないためJGD2011とみなしました。旧日本測地系の場合は --crs EPSG:4301 を指定してください",
        )
        self.problems.append(Problem(table.origin, message, Kind.WARNING))

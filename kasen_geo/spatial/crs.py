"""Coordinate systems and true distances. Inside the engine every position is JGD2011 longitude and latitude."""

from functools import cache

import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError

from kasen_geo.arrays import Floats, Geometries
from kasen_geo.messages import InputError

JGD2011 = "EPSG:6668"
TOKYO = "EPSG:4301"
GRS80 = Geod(ellps="GRS80")


def parse_crs(crs: str) -> CRS:
    try:
        parsed = CRS.from_user_input(crs)
    except ProjError:
        raise InputError(
            f"'{crs}' is not a coordinate system; write it as EPSG:6674",
            f"「{crs}」は座標系として読めません（例: EPSG:6674）",
        ) from None
    return parsed.to_2d()


@cache
def _transformer(crs: str) -> Transformer:
    source = parse_crs(crs)
    try:
        # A "ballpark" operation shifts nothing, which would leave the Tokyo datum some 450 m off.
        return Transformer.from_crs(source, JGD2011, always_xy=True, allow_ballpark=False)
    except ProjError:
        raise InputError(
            f"no datum shift from '{source.name}' to JGD2011 is known; name the system with --crs",
            f"「{source.name}」からJGD2011への測地系変換が不明です。--crs で座標系を指定してください",
        ) from None


def to_lon_lat(east: float, north: float, crs: str) -> tuple[float, float]:
    return (east, north) if crs == JGD2011 else _transformer(crs).transform(east, north)


def from_lon_lat(lon: Floats, lat: Floats, crs: str) -> tuple[Floats, Floats]:
    """East and north."""
    return _transformer(crs).transform(lon, lat, direction="INVERSE")


def reproject(geometries: Geometries, crs: str) -> Geometries:
    transformer = _transformer(crs)
    result: Geometries = shapely.transform(geometries, lambda xy: np.column_stack(transformer.transform(*xy.T)))
    return result


def north_comes_first(crs: str) -> bool:
    """Whether X is the northing, as it is in Japan's plane rectangular systems."""
    parsed = parse_crs(crs)
    return parsed.is_projected and parsed.axis_info[0].direction == "north"


def mercator_m(lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
    """A conformal plane for all Japan: near a point, a true distance is the plane's over `mercator_scale`."""
    sine, e = np.sin(np.radians(np.where(np.abs(lat) < 89, lat, np.nan))), np.sqrt(GRS80.es)
    return GRS80.a * np.radians(lon), GRS80.a * (np.arctanh(sine) - e * np.arctanh(e * sine))


def mercator_scale(lat: Floats) -> Floats:
    radians = np.radians(lat)
    scale: Floats = np.sqrt(1 - GRS80.es * np.sin(radians) ** 2) / np.cos(radians)
    return scale


def earth_centred_m(lon: Floats, lat: Floats) -> Floats:
    """Rows of x, y, z. Up to 5 km apart, the chord between two is the true distance to within 1 mm."""
    lam, phi = np.radians(lon), np.radians(lat)
    radius = GRS80.a / np.sqrt(1 - GRS80.es * np.sin(phi) ** 2)
    ring = radius * np.cos(phi)
    return np.column_stack([ring * np.cos(lam), ring * np.sin(lam), radius * (1 - GRS80.es) * np.sin(phi)])

"""Coordinate systems and true distances. Inside the engine every position is JGD2011 longitude and latitude."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.crs import ProjectedCRS
from pyproj.exceptions import ProjError

from kasen_geo.arrays import Floats, Geometries
from kasen_geo.messages import InputError

JGD2011 = "EPSG:6668"
TOKYO = "EPSG:4301"
GRS80 = Geod(ellps="GRS80")

# JGD2024 revised the heights alone. JGD2000 and WGS 84 lie within some metres of JGD2011.
_WORLD = r"世界測地系|新測地系|(?:日本測地系|測地成果|jgd)[\W_]*(?:jgd)?20(?:00|11|24)|wgs[\W_]*84"
_TOKYO = r"旧(?:日本)?測地系|日本測地系|tokyo(?:[\W_]*(?:datum|97)|$|(?=\W*(?:[ivx]+|\d+)系?$))"
DATUM_NAMES = f"({_WORLD})|({_TOKYO})"
_ROMAN = [tens + ones for tens in ("", "x") for ones in ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")]
_ZONES = {name: number for number in range(1, 20) for name in (_ROMAN[number], str(number), f"{number:02}")}
_FIRST_PLANE = {JGD2011: 6669, TOKYO: 30161}


class Named(NamedTuple):
    """The geodetic datums and the plane rectangular zones that some words name."""

    datums: frozenset[str]
    zones: frozenset[int]

    def crs(self, plane: bool) -> str:
        """Of the one datum, or else of JGD2011; with `plane`, of the one zone on it."""
        datum = min(self.datums, default=JGD2011)
        return f"EPSG:{_FIRST_PLANE[datum] + min(self.zones) - 1}" if plane else datum


def named_in(text: str) -> Named:
    """As in 世界測地系 平面直角座標 第Ⅵ系."""
    text = unicodedata.normalize("NFKC", text).casefold().strip()
    datums = {JGD2011 if world else TOKYO for world, _ in re.findall(DATUM_NAMES, text)}
    zones = re.findall(r"(?<![a-z\d])([ivx]{1,5}|\d\d?) ?系", re.sub(DATUM_NAMES, " ", text))
    return Named(frozenset(datums), frozenset(_ZONES[zone] for zone in zones if zone in _ZONES))


def called(text: str) -> Named | None:
    """The system that the whole text is the name of, as JGD2024, Tokyo/VI or 6系."""
    rest = re.sub(
        rf"{DATUM_NAMES}|平面直角座標系?|[\W第系]", "", unicodedata.normalize("NFKC", text).casefold().strip()
    )
    named = Named(named_in(text).datums, frozenset([_ZONES[rest]] if rest in _ZONES else []))
    return named if len(named.datums) <= 1 and (named.zones or (named.datums and not rest)) else None


@cache
def parse_crs(crs: str) -> CRS:
    named = called(crs) if len(crs) < 40 else None
    try:
        parsed = CRS.from_user_input(named.crs(plane=bool(named.zones)) if named else crs).to_2d()
    except ProjError:
        raise InputError(
            f"'{crs}' is not a coordinate system; write it as EPSG:6674 or JGD2011/VI",
            f"「{crs}」は座標系として読めません（例: EPSG:6674、JGD2011/VI）",
        ) from None
    if parsed.datum and re.search("(?i)(jgd|japan.*)[ _]?2024", parsed.datum.name):  # which PROJ may not yet know
        base = CRS(JGD2011)
        conversion = parsed.coordinate_operation
        return ProjectedCRS(conversion, parsed.name, parsed.coordinate_system, base) if parsed.is_projected else base
    return parsed


def datum_of(crs: str) -> str:
    """TOKYO, or JGD2011 for all that agree with it."""
    datum = parse_crs(crs).datum
    return TOKYO if datum and "tokyo" in datum.name.lower() else JGD2011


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


def mirrored(lon: Floats, lat: Floats, crs: str) -> tuple[Floats, Floats]:
    """Where the points would be, were their X and Y in a projected system exchanged."""
    east, north = from_lon_lat(lon, lat, crs)
    return _transformer(crs).transform(north, east)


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

"""The levels, shape and subsidence at each station: from the register, the survey and the rasters."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import shapely

from kasen_geo.arrays import Floats
from kasen_geo.formats.members import CrossSection, Members
from kasen_geo.formats.rasters import Dem, Grid
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Bank, StructureType
from kasen_geo.messages import Assumption, InputError, Kind, Origin, Problem, Text
from kasen_geo.pipeline.stations import Station
from kasen_geo.spatial import terrain
from kasen_geo.spatial.route import Route, stations
from kasen_geo.structures.case import Reservation
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.register import BARRIERS, GREATEST_HEIGHT_M, Structure, not_given
from kasen_geo.structures.shape import LOWEST_LEVEE_M, Shape, trapezoid
from kasen_geo.structures.verdict import Verdict
from kasen_geo.structures.water import water_level

PROBES_APART_M = 20.0
DEM_DOUBT_M = 1.0  # a 5 m DEM blunts a crest by some decimetres; more than this is no rounding
GREATEST_SUBSIDENCE_M = 10.0
_BATCH = 2000
_EMBANKED = (StructureType.LEVEE, StructureType.SLUICEWAY)
_UPSTREAM = Text(
    "chainage_end_km is not given, so the chainage rises with the length along the line",
    "終点距離標が未記入のため、距離標は線に沿った延長とともに増えるものとしました",
)
_NO_DIRECTION = Text(
    "a point has no direction to sample the DEM across; give the levee as a line",
    "点ではDEMの横断方向が定まりません。堤防を線で与えてください",
)


class Rasters(NamedTuple):
    dem: Dem | None = None
    subsidence: Grid | None = None


@dataclass(slots=True)
class Setting:
    structure: Structure  # with the levels that hold at this station
    subsidence_m: float | None
    shape: Shape | Text | None = None
    shape_source: str | None = None
    surveyed_at: Origin | None = None
    members: Assembly | Text = field(default_factory=Assembly)
    notes: list[Assumption] = field(default_factory=list)
    reservations: list[Reservation] = field(default_factory=list)

    def take(self, shape: Shape, source: str, note: Text | None = None) -> None:
        self.shape, self.shape_source = shape, source
        self.notes += [Assumption("shape", note)] if note else []
        self.set_levels(crest_el_m=shape.crest_el_m, ground_el_m=shape.ground_el_m)

    def set_levels(self, **levels_m: float | None) -> None:
        if any(getattr(self.structure, name) != level_m for name, level_m in levels_m.items()):
            self.structure = self.structure.model_copy(update=levels_m)


def settings_at(
    places: Sequence[Station], members: Members, rasters: Rasters, subsidence_m: float | None
) -> Iterator[Setting]:
    for start in range(0, len(places), _BATCH):
        batch = places[start : start + _BATCH]
        for station, heights_m, sinking_m in zip(batch, *_sampled(batch, rasters), strict=True):
            structure = station.entry.structure
            water_m, notes, reservations = water_level(structure)
            setting = Setting(structure, subsidence_m, notes=notes, reservations=reservations)
            setting.set_levels(water_level_m=water_m)
            if station.reach and structure.chainage_km is not None and structure.chainage_end_km is None:
                setting.notes.append(Assumption("chainage", _UPSTREAM))
            if fault := members.spoiled.get(structure.id):
                setting.reservations.append(Reservation(Verdict.INCOMPLETE, fault.located))
            setting.members = fault.located if fault else members.assemblies.get(structure.id, setting.members)
            if sinking_m is not None:
                _subside(setting, sinking_m)
            _shape(setting, station, members.cross_sections.get(structure.id, ()))
            if heights_m is not None:
                _read_dem(setting, heights_m)
            elif rasters.dem and structure.type == StructureType.LEVEE and setting.shape is None:
                setting.shape = _NO_DIRECTION
            yield setting


def unused_surveys(members: Members, settings: Sequence[Setting]) -> Iterator[Problem]:
    used = {setting.surveyed_at for setting in settings}
    text = Text("no reach or point of a levee uses this section", "この横断を用いる堤防の区間や地点がありません")
    for key, survey in members.cross_sections.items():
        yield from (Problem(one.origin, text, Kind.WARNING, key) for one in survey if one.origin not in used)


def _sampled(batch: Sequence[Station], rasters: Rasters) -> tuple[list[Floats | None], list[Floats | None]]:
    """The heights across each reach, by probe and offset, and the subsidence along each barrier."""
    across, along = {}, {}
    for at, station in enumerate(batch if rasters.dem or rasters.subsidence else ()):
        if station.reach:
            route = Route(station.reach.line)
            ends_m = stations(0, route.length_m, PROBES_APART_M)
            along[at] = route.at(ends_m)
            across[at] = route.across((ends_m[1:] + ends_m[:-1]) / 2, terrain.OFFSETS_M)
        elif station.entry.structure.type in BARRIERS:
            along[at] = shapely.get_coordinates(station.point)

    def values(raster: Dem | Grid | None, points: dict[int, Floats]) -> list[Floats | None]:
        if raster is None:
            return [None] * len(batch)
        flat = [one.reshape(-1, 2) for one in points.values()]
        found = raster.at(*np.concatenate([np.empty((0, 2)), *flat]).T)
        parts = dict(zip(points, np.split(found, np.cumsum([len(one) for one in flat])), strict=False))
        return [parts[at].reshape(points[at].shape[:-1]) if at in parts else None for at in range(len(batch))]

    return values(rasters.dem, across), values(rasters.subsidence, along)


@clause("H28 II 3; H24 I 3", grade=Grade.OWN)
def _subside(setting: Setting, values_m: Floats) -> None:
    """The most along the reach. A negative value could be uplift, or subsidence with the other sign."""
    valid = (values_m >= 0) & (values_m <= GREATEST_SUBSIDENCE_M)
    setting.subsidence_m = round(float(values_m[valid].max(initial=0.0)), 4)
    if valid.all():
        return
    if np.isnan(odd_m := values_m[~valid][0]):
        fault = Text("the subsidence raster has no data here", "広域地盤沈降量のラスタに値がありません")
    else:
        fault = Text(
            f"the subsidence raster has {odd_m:g} here; it must be metres from 0 to 10, positive downward",
            f"広域地盤沈降量のラスタの値が{odd_m:g}です。沈降を正とする0～10 mの値にしてください",
        )
    setting.reservations.append(Reservation(Verdict.INCOMPLETE, fault))


def _shape(setting: Setting, station: Station, survey: Sequence[CrossSection]) -> None:
    """The nearest surveyed section, or else the register's trapezoid."""
    levee, here_km = setting.structure, station.chainage_km
    if len(survey) > 1 and here_km is None:
        lead = Text("there are several surveyed sections", "横断測量が複数あります")
        setting.reservations.append(Reservation(Verdict.INCOMPLETE, not_given("chainage_km")[0].at(lead)))
    elif survey and levee.type in _EMBANKED:
        at_km, shape, origin = min(survey, key=lambda one: abs((one.chainage_km or 0.0) - (here_km or 0.0)))
        where = Text("", "") if at_km is None else Text(f" at {at_km:g} km", f"（距離標 {at_km:g} km）")
        note = Text(
            f"the shape and its levels are those of the surveyed section{where.en}, from row {origin.row}",
            f"形状と標高は横断測量{where.ja}の{origin.row}行目以降によります",
        )
        setting.take(shape, "survey", note)
        setting.surveyed_at = origin
        return
    if levee.type in _EMBANKED and (plain := trapezoid(levee)):
        setting.take(plain, "register")


def _read_dem(setting: Setting, heights_m: Floats) -> None:
    """At the lowest crest of the reach. The register's levels stand, unless the DEM shows a crest well below them."""
    levee, crests_m = setting.structure, np.array([terrain.crest_el_m(one) for one in heights_m])
    lowest = int(np.nan_to_num(crests_m, nan=np.inf).argmin())
    if levee.crest_el_m is not None and crests_m[lowest] < levee.crest_el_m - DEM_DOUBT_M:
        doubt = Text(
            f"the DEM has the crest at {crests_m[lowest]:.2f} m, well below the given {levee.crest_el_m:g} m",
            f"DEMの天端高（{crests_m[lowest]:.2f} m）が入力値（{levee.crest_el_m:g} m）を大きく下回ります",
        )
        setting.reservations.append(Reservation(Verdict.REVIEW, doubt))
    if setting.shape is not None:
        return
    on_right = river_on_right(levee)
    try:
        shape = _between_given_levels(terrain.shape_from(heights_m[lowest], on_right), levee)
    except InputError as error:
        setting.shape = error.text
        return
    side = Text("; the lower side is taken as the land", "。低い側を堤内地としました")
    en, ja = side if on_right is None else ("", "")
    note = Text(
        f"the shape is the DEM's at the lowest crest of the reach, with no ground under water{en}",
        f"形状は区間内で天端が最も低い位置のDEMによります（水面下の地形は含みません）{ja}",
    )
    setting.take(shape, "dem", note)
    if levee.crest_el_m is None and np.isnan(crests_m).any():
        gap = Text("the DEM has no data on a part of the crest", "天端の一部にDEMの標高がありません")
        setting.reservations.append(Reservation(Verdict.INCOMPLETE, gap))


def _between_given_levels(shape: Shape, levee: Structure) -> Shape:
    crest_m = shape.crest_el_m if levee.crest_el_m is None else levee.crest_el_m
    ground_m = shape.ground_el_m if levee.ground_el_m is None else levee.ground_el_m
    water_m = crest_m if levee.water_level_m is None else levee.water_level_m
    if (
        not LOWEST_LEVEE_M - 1e-9 <= crest_m - ground_m <= GREATEST_HEIGHT_M
        or abs(crest_m - water_m) > GREATEST_HEIGHT_M
    ):
        raise InputError(
            f"the DEM's crest and ground ({shape.crest_el_m:.2f} and {shape.ground_el_m:.2f} m) do not fit the row",
            f"DEMの天端高・地盤高（{shape.crest_el_m:.2f} m、{shape.ground_el_m:.2f} m）が台帳の値と整合しません",
        )
    return shape.stretched(crest_m, ground_m)


def river_on_right(levee: Structure) -> bool | None:
    """Chainage rises upstream, and one who walks upstream on the left bank has the river on the left."""
    if levee.bank is None or levee.chainage_km is None or levee.chainage_end_km in (None, levee.chainage_km):
        return None
    return (levee.bank == Bank.LEFT) == ((levee.chainage_end_km or 0.0) < levee.chainage_km)

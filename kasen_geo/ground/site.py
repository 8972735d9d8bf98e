"""A site: the ground under a point, how it shakes, and whether it liquefies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from kasen_geo.ground.assumptions import about_log, about_method
from kasen_geo.ground.borehole import Borehole
from kasen_geo.ground.ground_type import Ground, classify_ground
from kasen_geo.ground.liquefaction import Liquefaction, Resistance, blind_spots, judge
from kasen_geo.ground.profile import Profile, matched, profile_of
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.terms import GroundType, Motion, Shaking, Zone
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Assumption, Text

_UNMATCHED = Text(
    "the boring is taken to start at the ground level, because one of the two elevations is not given",
    "孔口標高または地盤高がないため、孔口を地盤面とみなしました",
)
NO_ELEVATION = Text(
    "the boring has no elevation, so the layers may lie at other levels",
    "孔口標高がないため、土層の標高を確定できません",
)


@dataclass(frozen=True, eq=False)
class Site:
    borehole: Borehole
    profile: Profile
    ground: Ground
    types: tuple[GroundType, ...]  # those of `ground`, unless the engineer named one
    resistance: Resistance
    liquefaction: dict[Motion, Liquefaction]  # each in the ground type that is worst for it
    blind_spots: tuple[Text, ...]
    assumptions: tuple[Assumption, ...]

    @property
    def zone(self) -> Zone:
        return self.liquefaction[Motion.L2_1].shaking.zone


class Spot(NamedTuple):
    """Where a site is wanted."""

    borehole: Borehole
    profile: Profile
    zone: Zone
    ground_type: GroundType | None = None  # the engineer's
    notes: tuple[Assumption, ...] = ()
    doubts: tuple[Text, ...] = ()

    def wet_from(self, depth_m: float) -> "Spot":
        """With its water table at least that high, as under the river."""
        water_m = min(max(depth_m, 0.0), self.profile.water_m)
        return self._replace(
            profile=replace(self.profile, water_m=water_m, drilled=self.profile.drilled or self.profile)
        )


def at_borehole(borehole: Borehole, zone: Zone) -> Spot:
    return Spot(borehole, profile_of(borehole), zone)


def at_level(borehole: Borehole, ground_el_m: float | None, zone: Zone, ground_type: GroundType | None = None) -> Spot:
    """The spot whose surface is at `ground_el_m`, which a boring on a crest or in a river bed does not start from."""
    drilled = profile_of(borehole)
    if borehole.elevation_m is None or ground_el_m is None:
        return Spot(borehole, drilled, zone, ground_type, (Assumption("elevation", _UNMATCHED),), (_UNMATCHED,))
    offset_m = round(borehole.elevation_m - ground_el_m, 6)
    side = Text("above", "高い") if offset_m > 0 else Text("below", "低い")
    shifted = Text(
        f"the boring starts {abs(offset_m):.2f} m {side.en} the ground level; the profile is matched by elevation",
        f"孔口は地盤高より{abs(offset_m):.2f} m{side.ja}ため、標高で対応させました",
    )
    notes = (Assumption("elevation", shifted),) if offset_m else ()
    return Spot(borehole, matched(drilled, offset_m, borehole.water_depth_m), zone, ground_type, notes)


def sites_at(spots: Sequence[Spot], edition: Edition, unverified: Unverified) -> Iterator[Site]:
    grounds = [classify_ground(spot.profile, unverified) for spot in spots]
    types = [(spot.ground_type,) if spot.ground_type else one.types for spot, one in zip(spots, grounds, strict=True)]

    @cache
    def worst(zone: Zone, possible: tuple[GroundType, ...]) -> list[Shaking]:
        """The ground type enters FL through khgL alone, so the largest khgL is the worst."""
        motions = edition.liquefaction_motions
        return [max((Shaking(motion, zone, one) for one in possible), key=edition.khgl) for motion in motions]

    shakings = [worst(spot.zone, possible) for spot, possible in zip(spots, types, strict=True)]
    judged = judge([spot.profile for spot in spots], shakings, edition, unverified)
    for spot, ground, possible, (resistance, liquefaction) in zip(spots, grounds, types, judged, strict=True):
        borehole, profile = spot.borehole, spot.profile
        doubts = (*spot.doubts, *blind_spots(profile))
        of_method = about_method(ground, possible, resistance, edition, unverified)
        notes = (*spot.notes, *about_log(borehole, profile), *of_method)
        yield Site(borehole, profile, ground, possible, resistance, liquefaction, doubts, notes)

"""A site: the ground under a point, how it shakes, and whether it liquefies."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from kasen_geo.ground.borehole import Borehole
from kasen_geo.ground.ground_type import Ground, classify_ground
from kasen_geo.ground.liquefaction import Liquefaction, Resistance, blind_spots, judge
from kasen_geo.ground.profile import UNLOGGED, Profile, matched, profile_of
from kasen_geo.ground.soils import UNKNOWN
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.terms import EditionName, GroundType, Motion, Shaking, Zone
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Assumption, Text

_UNMATCHED = Text(
    "the boring is taken to start at the ground level, because one of the two elevations is not given",
    "孔口標高または地盤高がないため、孔口を地盤面とみなしました",
)


@dataclass(frozen=True)
class Site:
    borehole: Borehole
    profile: Profile
    ground: Ground
    types: tuple[GroundType, ...]  # those of `ground`, unless the engineer named one
    resistance: Resistance
    liquefaction: dict[Motion, Liquefaction]  # each in the ground type that is worst for it
    blind_spots: tuple[Text, ...]
    assumptions: tuple[Assumption, ...]


class Spot(NamedTuple):
    """Where a site is wanted."""

    borehole: Borehole
    profile: Profile
    zone: Zone
    ground_type: GroundType | None = None  # the engineer's
    notes: tuple[Assumption, ...] = ()
    doubts: tuple[Text, ...] = ()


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
        about_method = _about_method(ground, possible, resistance, edition, unverified)
        notes = (*spot.notes, *_about_log(borehole, profile), *about_method)
        yield Site(borehole, profile, ground, possible, resistance, liquefaction, doubts, notes)


def _about_log(borehole: Borehole, profile: Profile) -> Iterator[Assumption]:
    if borehole.water_depth_m is None:
        en, ja = (
            "no water level was read; the water table is taken at the surface",
            "孔内水位がないため、地下水位を地表面としました",
        )
        yield Assumption("water_table", Text(en, ja))
    elif borehole.water_depth_m == 0:
        en, ja = (
            "the water level of 0.00 m is used, though it may be a placeholder",
            "孔内水位 0.00 m は仮の値の可能性がありますが、そのまま用いました",
        )
        yield Assumption("water_table", Text(en, ja))

    if borehole.inclination_deg is None:
        yield Assumption(
            "inclination",
            Text("no angle is given; the hole is taken as vertical", "角度が未記入のため鉛直孔とみなしました"),
        )

    logged = [piece for piece in profile.slices if piece.layer is not UNLOGGED]
    if defaults := {piece.layer.name: piece.material.soil.key for piece in logged if piece.material.defaulted}:
        names = ", ".join(f"{name} = {key}" for name, key in defaults.items())
        en, ja = (
            f"properties that were not measured are defaults by soil name: {names}",
            f"試験値のない物性は土質名による既定値です: {names}",
        )
        yield Assumption("soil_defaults", Text(en, ja))
    if unknown := [piece for piece in profile.slices if piece.material.soil is UNKNOWN]:
        depths = ", ".join(dict.fromkeys(f"{piece.top_m:.2f}-{piece.bottom_m:.2f}" for piece in unknown))
        en, ja = (
            f"unknown soil at {depths} m is taken as clean sand",
            f"深度 {depths} m の不明な土質はきれいな砂とみなしました",
        )
        yield Assumption("unknown_soil", Text(en, ja))
    if any(piece.layer.alluvial is None and piece.material.can_liquefy for piece in logged):
        yield Assumption("age", Text("layers of unknown age count as alluvial", "年代が不明な層は沖積層とみなしました"))
    if not all(piece.tested for piece in profile.slices):
        en, ja = (
            "ground with no test of its own takes N, or else Vs, from the tests next to it",
            "試験値のない区間は、隣接する試験のN値（なければVs）を用いました",
        )
        yield Assumption("borrowed_n", Text(en, ja))


def _about_method(
    ground: Ground, types: tuple[GroundType, ...], resistance: Resistance, edition: Edition, unverified: Unverified
) -> Iterator[Assumption]:
    if ground.bedrock_m is None:
        listed = ", ".join(types)
        en = f"the log stops above the bedrock, so TG = {ground.tg_s:.3f} s is a lower bound"
        ja = f"基盤面に達していないため TG = {ground.tg_s:.3f} s は下限値です"
        if len(types) > 1:
            en, ja = (
                f"{en}; the worst of types {listed} is used",
                f"{ja}。地盤種別 {listed} のうち最も不利なものを用いました",
            )
        yield Assumption("ground_type", Text(en, ja))
    if ground.softer_than_n1:
        yield unverified.note("vs_at_n0_m_s")
    if resistance.n.size and edition.name == EditionName.H28:
        yield unverified.note("h28_rl_form")
    if resistance.n.size and Motion.L1 in edition.liquefaction_motions:
        yield unverified.note("de_level_1")

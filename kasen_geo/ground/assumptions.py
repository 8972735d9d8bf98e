"""What a site's result rests on, besides what was measured."""

from collections.abc import Iterator

from kasen_geo.ground.borehole import Borehole
from kasen_geo.ground.ground_type import Ground
from kasen_geo.ground.liquefaction import Resistance
from kasen_geo.ground.profile import UNLOGGED, Profile
from kasen_geo.ground.soils import UNKNOWN
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.terms import EditionName, GroundType, Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Assumption, Text, joined


def about_log(borehole: Borehole, profile: Profile) -> Iterator[Assumption]:
    if borehole.water_depth_m is None:
        text = Text(
            "no water level was read; the water table is taken at the surface",
            "孔内水位がないため、地下水位を地表面としました",
        )
        yield Assumption("water_table", text)
    elif borehole.water_depth_m == 0:
        text = Text(
            "the water level of 0.00 m is used, though it may be a placeholder",
            "孔内水位 0.00 m は仮の値の可能性がありますが、そのまま用いました",
        )
        yield Assumption("water_table", text)

    if borehole.inclination_deg is None:
        yield Assumption(
            "inclination",
            Text("no angle is given; the hole is taken as vertical", "角度が未記入のため鉛直孔とみなしました"),
        )

    logged = [piece for piece in profile.slices if piece.layer is not UNLOGGED]
    if defaults := {piece.layer.name: piece.material.soil.key for piece in logged if piece.material.defaulted}:
        names = ", ".join(f"{name} = {key}" for name, key in defaults.items())
        text = Text(
            f"properties that were not measured are defaults by soil name: {names}",
            f"試験値のない物性は土質名による既定値です: {names}",
        )
        yield Assumption("soil_defaults", text)
    if unknown := [piece for piece in profile.slices if piece.material.soil is UNKNOWN]:
        depths = ", ".join(dict.fromkeys(f"{piece.top_m:.2f}-{piece.bottom_m:.2f}" for piece in unknown))
        text = Text(
            f"unknown soil at {depths} m is taken as clean sand",
            f"深度 {depths} m の不明な土質はきれいな砂とみなしました",
        )
        yield Assumption("unknown_soil", text)
    if any(piece.layer.alluvial is None and piece.material.can_liquefy for piece in logged):
        yield Assumption("age", Text("layers of unknown age count as alluvial", "年代が不明な層は沖積層とみなしました"))
    if not all(piece.tested for piece in profile.slices):
        text = Text(
            "ground with no test of its own takes N, or else Vs, from the tests next to it",
            "試験値のない区間は、隣接する試験のN値（なければVs）を用いました",
        )
        yield Assumption("borrowed_n", text)


def about_method(
    ground: Ground, types: tuple[GroundType, ...], resistance: Resistance, edition: Edition, unverified: Unverified
) -> Iterator[Assumption]:
    if ground.bedrock_m is None:
        listed = ", ".join(types)
        text = Text(
            f"the log stops above the bedrock, so TG = {ground.tg_s:.3f} s is a lower bound",
            f"基盤面に達していないため TG = {ground.tg_s:.3f} s は下限値です",
        )
        if len(types) > 1:
            worst = Text(f"the worst of types {listed} is used", f"地盤種別 {listed} のうち最も不利なものを用いました")
            text = joined([text, worst])
        yield Assumption("ground_type", text)
    if ground.softer_than_n1:
        yield unverified.note("vs_at_n0_m_s")
    if resistance.n.size and edition.name == EditionName.H28:
        yield unverified.note("h28_rl_form")
    if resistance.n.size and Motion.L1 in edition.liquefaction_motions:
        yield unverified.note("de_level_1")

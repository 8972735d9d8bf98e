"""The checks of a culvert's spans and joints (H24 IV 4.4.4 and 4.5.4)."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from math import degrees

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.guideline import concrete
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.concrete import KN_M2
from kasen_geo.guideline.terms import Motion
from kasen_geo.messages import Text
from kasen_geo.structures.concrete import FOR_STRENGTH, SENSES, Bent, bent
from kasen_geo.structures.findings import Comparison, Item, Page, blank
from kasen_geo.structures.gate.barrel import JointMove, SpanForces
from kasen_geo.structures.members.culverts import Joint, Span
from kasen_geo.structures.verdict import Step

STRESS, BENDING, SHEAR, JOINTS = ITEMS = (
    *(Item("culvert", name) for name in ("culvert_stress", "bending", "shear")),
    Item("joint", "joint_displacement"),
)
_NO_JOINTS = Text("the culvert has no joints", "函渠に継手がありません")
_STRAIGHT = Text(
    "the culvert is taken as straight and its joints as closed before the earthquake, with no consolidation settlement",
    "地震前の函渠には圧密沈下による変形や継手の変位がないものとしました",
)


def check_culvert(page: Page, spans: Sequence[Span], forces: Sequence[SpanForces], joints: Sequence[JointMove]) -> None:
    page.sheet.note("culvert", _STRAIGHT)
    page.sheet.rests_on("shear_spring_ratio", "sand_friction_deg", "web_crushing", "cracking_factor")
    for span, own in zip(spans, forces, strict=True):
        with replace(page, part=span.row.span).owing(STRESS, BENDING, SHEAR) as part:
            _check_span(part, span, own)
    if not joints:
        replace(page, part=spans[0].row.span).waive(_NO_JOINTS, JOINTS)
    for span, move in zip(spans, joints, strict=False):
        if page.requires(JOINTS):
            replace(page, part=span.row.span).add(JOINTS, *_joint(span, move))


@clause("H24 IV 4.4.4, 4.5.4", grade=Grade.OWN)
def _check_span(page: Page, span: Span, forces: SpanForces) -> None:
    """With the tension that the ground's drag puts in it. Compression would help, and is left out."""
    is_level_1, pulls_kn, outline = page.motion == Motion.L1, forces.tensions_kn.clip(min=0), span.section.outline
    cracking_kn = (
        KN_M2 * concrete.tensile_strength(span.section.row.concrete_n_mm2, page.sheet.unverified) * outline.area_m2
    )

    def add(item: Item, at: int, *found: Comparison) -> None:
        offset = Step("x", forces.offsets_m[at], "m")
        page.add(STRESS if is_level_1 else item, *(one._replace(working=(offset, *one.working)) for one in found))

    for sense in SENSES:
        way = bent(span.section, False, sense, page.sheet.unverified)
        moments_knm = (sense * forces.moments_knm).clip(min=0)
        if is_level_1:
            at = int(np.argmax(moments_knm + pulls_kn * outline.depth_m / 2))
            add(STRESS, at, *way.stresses(-pulls_kn[at], moments_knm[at]))
        else:
            page.sheet.rests_on(*FOR_STRENGTH)
            strengths_knm = np.interp(pulls_kn, *_interaction(way), right=0.0)
            at = int(np.argmax(moments_knm / np.maximum(strengths_knm, 1e-9)))
            add(
                BENDING,
                at,
                Comparison("moment", moments_knm[at], strengths_knm[at], "kN m", (Step("N", -pulls_kn[at], "kN"),)),
            )
            add(BENDING, int(pulls_kn.argmax()), Comparison("tension", pulls_kn.max(), way.tension_kn, "kN"))
        shear, uncracked = way.shear(page.motion), np.maximum(1 - pulls_kn / cracking_kn, 0)
        shears_kn = np.where(sense * forces.moments_knm >= -1e-3, forces.shears_kn, 0.0)
        at = int(np.argmax(shears_kn / np.maximum(shear.capacity_kn(uncracked), 1e-9)))
        add(SHEAR, at, shear.against(shears_kn[at], uncracked[at]))


@lru_cache(maxsize=32)
def _interaction(way: Bent) -> tuple[Floats, Floats]:
    """Tensions, and the ultimate moment under each. The curve bulges, so its chords are safe."""
    tensions_kn = way.tension_kn * np.array([0, 0.25, 0.5, 0.75, 0.99])
    return tensions_kn, np.array([way.ultimate(-one, Motion.L2_1).moment_knm for one in tensions_kn])


def _joint(span: Span, move: JointMove) -> list[Comparison]:
    row, depth_m = span.row, span.section.outline.depth_m
    opening_mm = 1000 * (abs(move.opening_m) + abs(move.angle) * depth_m / 2)
    working = Step("u", move.opening_m, "m"), Step("theta", move.angle, "rad"), Step("D", depth_m, "m")
    moved = [
        ("opening", opening_mm, "opening_mm", "mm", "1000 * (abs(u) + abs(theta) * D / 2)"),
        ("angle", degrees(abs(move.angle)), "angle_deg", "deg", None),
        *[("step", 1000 * abs(move.step_m), "step_mm", "mm", None)] * (row.joint != Joint.COLLAR),
    ]
    return [
        Comparison(
            aspect,
            value,
            getattr(row, column) or blank(row, column),
            unit,
            (*working, Step(aspect, value, unit, formula)),
        )
        for aspect, value, column, unit, formula in moved
    ]

"""The checks of a pump station's body (R6 V 5.4.1 and 5.5.1, H24 V 4.4.1 and 4.5.1)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.guideline import concrete
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Motion
from kasen_geo.mechanics.springs import State
from kasen_geo.messages import Text
from kasen_geo.structures.concrete import FOR_STRENGTH, SENSES, bent
from kasen_geo.structures.findings import Comparison, Item, Page, limit, no_rows
from kasen_geo.structures.members.blocks import Block
from kasen_geo.structures.members.layout import stops_of
from kasen_geo.structures.members.pumps import CouplingRow, LoadRow
from kasen_geo.structures.pump.analysis import Analysis
from kasen_geo.structures.pump.skeleton import SIDEWAYS, Span
from kasen_geo.structures.verdict import Step

STRESS, COUPLING, CURVATURE, DUCTILITY, DRIFT, SHEAR, ULTIMATE, RESIDUAL = ITEMS = tuple(
    Item("body", name)
    for name in (
        *("body_stress", "coupling_displacement", "curvature", "ductility", "storey_drift", "shear"),
        *("ultimate_strength", "residual_displacement"),
    )
)
OF_MACHINERY = COUPLING, CURVATURE, DUCTILITY
_NO_MACHINERY = Text("no row of frame_loads is machinery", "フレーム荷重に主要機械設備がありません")
_ELSEWHERE = Text("the machinery is in another block", "主要機械設備は他のブロックにあります")


def check_body(page: Page, analysis: Analysis) -> None:
    if page.motion == Motion.L1:
        _stresses(page, analysis)
    elif page.requires(ULTIMATE):
        _strength(page, analysis)
    else:
        _limit_states(page, analysis)


def spent(analysis: Analysis) -> Text | None:
    """Past its ultimate curvature a member loses strength, which the analysis does not follow."""
    for span in analysis.skeleton.spans if analysis.shake.motion != Motion.L1 else ():
        if not all(one.passes for one in _ultimate(span, analysis)):
            name = span.bar.name
            return Text(f"'{name}' is bent past its ultimate curvature", f"「{name}」の曲率が終局曲率を超えています")
    return None


@clause("R6 V 5.4.1; H24 V 4.4.1")
def _stresses(page: Page, analysis: Analysis) -> None:
    """Of every member, within the allowable stresses."""
    state = analysis.shaken
    for span in analysis.skeleton.spans:
        for way, sense in zip(span.ways, SENSES, strict=True):
            moments_knm = sense * span.moments_knm(state)
            if moments_knm.max() > 0:
                found = way.stresses(span.compression_kn(state), float(moments_knm.max()))
                at = Step("x", span.stations_m[moments_knm.argmax()], "m")
                _add(
                    page, analysis, span.bar.name, STRESS, *(one._replace(working=(at, *one.working)) for one in found)
                )
    _shears(page, analysis, STRESS)


@clause("H24 V 4.5.1")
def _strength(page: Page, analysis: Analysis) -> None:
    """No member goes past its ultimate state or its shear strength; for performance 2, the top stays within a limit."""
    for span in analysis.skeleton.spans:
        _add(page, analysis, span.bar.name, ULTIMATE, *_ultimate(span, analysis))
    _shears(page, analysis, ULTIMATE)
    if page.requires(RESIDUAL):
        page.sheet.rests_on("residual_factor")
        page.add(RESIDUAL, _residual(analysis, page.sheet.unverified.residual_factor))


@clause("R6 V 5.5.1")
def _limit_states(page: Page, analysis: Analysis) -> None:
    """The couplings, the members that carry machinery, the drift of each storey, and shear."""
    block, state = analysis.shake.block, analysis.shaken
    for span in (one for one in analysis.skeleton.spans if any(_carries(one, load) for load in block.loads)):
        for way, sense in zip(span.ways, SENSES, strict=True):
            found, first = span.curvature(state, sense), way.first_yield(span.axial_kn)
            working = (
                *(Step("N", span.axial_kn, "kN"), Step("M_y0", first.moment_knm, "kN m")),
                *(Step("phi_y0", first.curvature, "1/m"), Step("L_p", span.hinge_m, "m"), Step("phi", found, "1/m")),
            )
            if page.requires(CURVATURE):
                _add(
                    page,
                    analysis,
                    span.bar.name,
                    CURVATURE,
                    Comparison("curvature", found, first.curvature, "1/m", working),
                )
                continue
            mu, most = Step("mu_phi", found / first.curvature, "", "phi / phi_y0"), limit(block.row, "curvature_limit")
            _add(
                page,
                analysis,
                span.bar.name,
                DUCTILITY,
                Comparison("curvature_ductility", mu.value, most, "", (*working, mu)),
            )
    for coupling in block.couplings:
        _add(page, analysis, coupling.coupling, COUPLING, *_misalignment(coupling, analysis))
    for name, steps in _drifts(analysis):
        _add(
            page,
            analysis,
            name,
            DRIFT,
            Comparison("drift", steps[-1].value, limit(block.row, "drift_limit"), "rad", steps),
        )
    _shears(page, analysis, SHEAR)


def require_machinery(page: Page, block: Block, blocks: Sequence[Block]) -> None:
    """A block with no machinery needs no check of it, if another has some."""
    laden = {one.base for one in blocks if any(load.machinery for load in one.loads)}
    if laden and block.base not in laden:
        page.waive(_ELSEWHERE, *OF_MACHINERY)
    elif not any(load.machinery for load in block.loads):
        page.lack(_NO_MACHINERY, *OF_MACHINERY)
    elif not block.couplings:
        page.lack(no_rows(CouplingRow), COUPLING)


def _add(page: Page, analysis: Analysis, name: str, item: Item, *found: Comparison) -> None:
    """For a member or a coupling of the frame."""
    own = replace(page, part=f"{page.part}/{name}")
    own.add(item, *(one._replace(working=(*analysis.working, *one.working)) for one in found))


def _carries(span: Span, load: LoadRow) -> bool:
    """A machine that stands over a wall counts for the spans on both sides of it."""
    near_m = load.length_m / 2 + span.bar.depth_m
    return (
        load.machinery
        and load.member == span.bar.name
        and span.ends_m[0] - near_m < load.at_m < span.ends_m[1] + near_m
    )


def _ultimate(span: Span, analysis: Analysis) -> Iterator[Comparison]:
    for way, sense in zip(span.ways, SENSES, strict=True):
        found = span.curvature(analysis.shaken, sense)
        last = way.ultimate(span.axial_kn, analysis.shake.motion)
        working = (
            *(
                Step("N", span.axial_kn, "kN"),
                Step("M", max((sense * span.moments_knm(analysis.shaken)).max(), 0.0), "kN m"),
            ),
            *(Step("M_u", last.moment_knm, "kN m"), Step("phi_u", last.curvature, "1/m")),
            *(Step("L_p", span.hinge_m, "m"), Step("phi", found, "1/m")),
        )
        yield Comparison("curvature", found, last.curvature, "1/m", working)


def _yielded(span: Span, state: State) -> float:
    """Its curvature over that at first yield."""
    return max(
        span.curvature(state, sense) / way.first_yield(span.axial_kn).curvature
        for way, sense in zip(span.ways, SENSES, strict=True)
    )


def _shears(page: Page, analysis: Analysis, item: Item) -> None:
    """From half its depth off the joints. The concrete of a member that yields takes less, as that of a pier does."""
    motion, state, unverified = page.motion, analysis.shaken, page.sheet.unverified
    page.sheet.rests_on(
        "web_crushing", *(*FOR_STRENGTH, "cracking_factor", "hinge_length", "cyclic_shear") * (motion != Motion.L1)
    )
    for span in analysis.skeleton.spans:
        at_m, moments_knm, shears_kn = span.links(state)
        clear_m = np.minimum(at_m - span.ends_m[0], span.ends_m[1] - at_m)
        # A link has the shear of its middle, so the one that holds the section counts too.
        counted = clear_m >= min(span.bar.depth_m / 2 - clear_m.min(), clear_m.max())
        cc = concrete.cyclic_factor(motion, unverified) if motion != Motion.L1 and _yielded(span, state) > 1 else 1.0
        for way, sense in zip(span.ways, SENSES, strict=True):
            if (own_kn := shears_kn * (counted & (sense * moments_knm >= 0))).any():
                found = way.shear(motion, span.ends_m[1] - span.ends_m[0]).against(float(own_kn.max()), cc)
                at = Step("x", at_m[own_kn.argmax()], "m")
                _add(page, analysis, span.bar.name, item, found._replace(working=(at, *found.working)))
    for panel, gauge in analysis.skeleton.panels.items():
        shear_kn = float(state.forces[gauge]) * panel.section.outline.width_m / panel.row.width_m
        for way in (bent(panel.section, False, sense, unverified) for sense in SENSES):
            found = way.shear(motion, panel.clear.levels_m[1] - panel.clear.levels_m[0]).against(shear_kn)
            _add(page, analysis, panel.row.member, item, found)


@clause("R6 V 5.5.1", grade=Grade.OWN)
def _misalignment(coupling: CouplingRow, analysis: Analysis) -> Iterator[Comparison]:
    """Each machine is rigid, moves with the two ends of its seat, and was aligned with the block at rest."""
    block, moved = analysis.shake.block, []
    for load in map(block.load, (coupling.pump, coupling.driver)):
        seat_m, at_m = load.at_m + np.array([-0.5, 0.5]) * load.length_m, analysis.skeleton.lines[load.member].at_m
        dx, dy = (np.interp(seat_m, at_m, one) for one in analysis.moved_m[load.member])
        turn, above_m = (dy[1] - dy[0]) / load.length_m, coupling.el_m - block.bar(load.member).axis_m
        moved.append([dx.mean() - turn * above_m, dy.mean() + turn * (coupling.at_m - load.at_m), turn])
    dx_mm, dy_mm, angle = (1000 * np.subtract(moved[0], moved[1])).tolist()
    offset = Step("e_shaft", float(np.hypot(dx_mm, dy_mm)), "mm", "sqrt(d_x ** 2 + d_y ** 2)")
    working = Step("d_x", dx_mm, "mm"), Step("d_y", dy_mm, "mm"), offset
    yield Comparison("shaft_offset", offset.value, limit(coupling, "offset_limit_mm"), "mm", working)
    turns = Step("theta_pump", moved[0][2], "rad"), Step("theta_driver", moved[1][2], "rad")
    between = Step("theta_shaft", abs(angle), "mm/m", "1000 * abs(theta_pump - theta_driver)")
    yield Comparison("shaft_angle", between.value, limit(coupling, "face_limit_mm_m"), "mm/m", (*turns, between))


def _drifts(analysis: Analysis) -> Iterator[tuple[str, tuple[Step, ...]]]:
    """Of each wall from floor to floor, less the tilt of the slab (R6 V 1.2)."""
    block, state, tilt = analysis.shake.block, analysis.shaken, analysis.tilt(analysis.shaken)
    for bar in (one for one in block.bars if one.upright):
        stops, line = stops_of(bar, block.joints), analysis.skeleton.lines[bar.name]
        levels_m = [sum(at_m) / 2 for at_m, joint in stops if not joint or joint.crossing]
        sways_m = np.interp(levels_m, line.at_m, [state.of(move) for move in line.moves[SIDEWAYS]]).tolist()
        for (low_m, high_m), (below_m, above_m) in zip(pairwise(levels_m), pairwise(sways_m), strict=True):
            drift = abs((above_m - below_m) / (high_m - low_m) + tilt)
            yield (
                bar.name,
                (
                    *(
                        Step("h", high_m - low_m, "m"),
                        Step("delta", above_m - below_m, "m"),
                        Step("theta_slab", tilt, "rad"),
                    ),
                    Step("gamma", drift, "rad", "abs(delta / h + theta_slab)"),
                ),
            )


@clause("H24 V 4.5.1", grade=Grade.UNVERIFIED)
def _residual(analysis: Analysis, factor: float) -> Comparison:
    """cR times the racking that comes after the first member yields."""
    skeleton, block = analysis.skeleton, analysis.shake.block
    tops = [skeleton.lines[bar.name] for bar in block.bars if bar.upright]
    foot = skeleton.lines[block.slab.name].moves[SIDEWAYS][0]

    def racking_m(state: State) -> Floats:
        tilt = analysis.tilt(state)
        return np.array(
            [state.of(one.moves[SIDEWAYS][-1] - foot) + tilt * (one.at_m[-1] - block.slab.axis_m) for one in tops]
        )

    def usage(state: State) -> float:
        return max(_yielded(span, state) for span in skeleton.spans)

    at_yield = analysis.where(usage) if usage(analysis.shaken) > 1 else analysis.shaken
    last_m, first_m = racking_m(analysis.shaken), racking_m(at_yield)
    at = np.abs(last_m - first_m).argmax()
    working = (
        *(*analysis.working, Step("delta", last_m[at], "m"), Step("delta_y", first_m[at], "m"), Step("c_R", factor)),
        Step("delta_R", factor * abs(last_m[at] - first_m[at]), "m", "c_R * abs(delta - delta_y)"),
    )
    return Comparison("residual", 1000 * working[-1].value, limit(block.row, "residual_limit_mm"), "mm", working)

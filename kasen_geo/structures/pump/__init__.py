"""Pump stations: every check of part V, of R6 or of H24."""

from dataclasses import replace
from itertools import product

from kasen_geo.ground.displacement import Displacement
from kasen_geo.guideline.clause import clause
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.messages import Text
from kasen_geo.structures import foundation
from kasen_geo.structures.case import Case, Figure, Outcome
from kasen_geo.structures.concrete import SENSES
from kasen_geo.structures.findings import Page, no_rows
from kasen_geo.structures.foundation.spread import Spread
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.members.blocks import Block
from kasen_geo.structures.members.pumps import Approach, FrameRow
from kasen_geo.structures.pump import body, drawing, footing
from kasen_geo.structures.pump.analysis import Analysis, Shake, analyse
from kasen_geo.structures.pump.station import Station
from kasen_geo.structures.pump.uplift import check_uplift

ITEMS = (*body.ITEMS, *footing.ITEMS)
_SENSES = {1: Text("toward the higher offsets", "正の向き"), -1: Text("toward the lower offsets", "負の向き")}
_ALONE = Text(
    "the other direction governs, by the engineer's word (R6 V 5.6)", "他の方向が支配的との記入によります（Ⅴ編5.6）"
)
_NO_FRAME = Text(
    "frames has no row for this block in this direction", "解析フレームにこのブロックのこの方向の行がありません"
)


@clause("R6 V 5.1, 5.6")
def check(case: Case) -> Outcome:
    """Each block in each direction, unless one governs."""
    station, figures = Station(case), list[Figure]()
    if not station.members.blocks:
        return station.lacking(no_rows(FrameRow))
    for base, motion in product(station.members.bases, Motion):
        frames = {one.row.direction: one for one in station.members.blocks if one.base == base}
        check_uplift(station.sheet.page(base.name, motion), station, list(frames.values()))
        for page in (station.sheet.page(base.name, motion, direction) for direction in Direction):
            if page.direction in frames:
                figures += _check_frame(page, station, frames[page.direction])
            elif all(one.row.alone for one in frames.values()):
                page.waive(_ALONE, *ITEMS)
            else:
                page.lack(_NO_FRAME, *ITEMS)
    return station.outcome(dict.fromkeys(figures))


def has_members(case: Case) -> bool:
    return isinstance(case.members, Assembly) and bool(case.members.blocks)


def _check_frame(page: Page, station: Station, block: Block) -> list[Figure]:
    page, motion = replace(page, part=block.row.frame), page.motion
    done, profiles, figures = list[Analysis](), dict[Text, Displacement](), list[Figure]()
    body.require_machinery(page, block, station.members.blocks)
    with page.owing(*ITEMS):
        if motion == Motion.L1:
            figures.append(drawing.section(station.loading(block)))
        support, page = station.support(block.base, block.row.direction), page.doubting(station.unequal_weights(block))
        reached_el_m = support.underside_el_m - support.reach_m
        foundation.note_short_log(page, station.site, station.firm, reached_el_m)
        moves = station.approach(block, motion) == Approach.RESPONSE_DISPLACEMENT
        deepest_el_m = support.underside_el_m if isinstance(support, Spread) else reached_el_m
        for on_ground, ground in foundation.states(page, station.site, station.grounds(motion)):
            moved, doubt = station.displacement(ground, motion, deepest_el_m) if moves else (None, None)
            if moved and not on_ground.bounding:
                profiles[foundation.FIRM if ground is station.firm else foundation.LIQUEFIED] = moved
            for sense in SENSES:
                with on_ground.doubting(doubt).under(_SENSES[sense]).owing(*ITEMS) as case:
                    if isinstance(support, Spread) and motion != Motion.L1:
                        support.require_firm(case, ground)
                    analysis = analyse(station, Shake(block, motion, ground, sense, moved))
                    done += [analysis] * (not case.bounding)
                    _check_case(case, analysis)
    if profiles:
        figures.append(drawing.ground_profiles(motion, profiles))
    if done and motion != Motion.L1:
        figures.append(drawing.deformed(done))
    return figures


def _check_case(page: Page, analysis: Analysis) -> None:
    page = page.doubting(body.spent(analysis))
    with page.owing(*body.ITEMS):
        body.check_body(page, analysis)
    with page.owing(*footing.ITEMS):
        footing.check_footing(page, analysis)

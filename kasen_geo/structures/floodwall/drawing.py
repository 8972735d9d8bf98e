"""Sketches of a floodwall."""

from collections.abc import Iterator

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.messages import Text
from kasen_geo.structures.case import Figure
from kasen_geo.structures.floodwall.banks import SIDES, Banks
from kasen_geo.structures.members.floodwalls import SheetPile, Wall
from kasen_geo.structures.sketch import GROUND, LEVEL, WATER, Pen, Stroke, foundation_strokes, sketch


def wall_section(wall: Wall, banks: Banks) -> Figure:
    levels_m = np.ravel([lift.levels_m for lift in wall.lifts])
    backs_m, fronts_m = np.ravel([one.backs_m for one in wall.lifts]), np.ravel([one.fronts_m for one in wall.lifts])
    stem = Stroke(Pen.CONCRETE, np.append(backs_m, fronts_m[::-1]), np.append(levels_m, levels_m[::-1]))
    beside = _banks(banks, wall.base.row.across_m / 2 + 3, (levels_m, backs_m, fronts_m))
    title = Text("Section, with the river on the right", "断面図（右が堤外側）").at(wall.row.wall)
    return sketch(Motion.L1, title, [*beside, *foundation_strokes(wall.base, Direction.ACROSS_FLOW), stem])


def bent_pile(
    row: SheetPile, banks: Banks, motion: Motion, levels_m: Floats, deflections_m: Floats, moments_knm: Floats
) -> list[Figure]:
    """In the case with the greatest moment; none if it does not stand."""
    if not moments_knm.any():
        return []
    times = max(round(1.5 / float(np.abs(deflections_m).max())), 1)
    shape = [
        *_banks(banks, 6.0, (levels_m, 0 * levels_m, 0 * levels_m)),
        Stroke(Pen.MEMBER, [0, 0], levels_m[[0, -1]], Text("Sheet pile", "矢板")),
        Stroke(
            Pen.RESPONSE, times * deflections_m[::-2], levels_m[::-2], Text(f"Deflection × {times}", f"変位 × {times}")
        ),
    ]
    moments = [Stroke(Pen.MEMBER, [0, 0], levels_m[[0, -1]]), Stroke(Pen.RESPONSE, moments_knm[::-2], levels_m[::-2])]
    axes = Text("Bending moment (kN m/m)", "曲げモーメント (kN m/m)"), LEVEL
    return [
        sketch(
            motion, Text("Deflection, with the river on the right", "変位図（右が堤外側）").at(row.sheet_pile), shape
        ),
        sketch(motion, Text("Bending moment", "曲げモーメント図").at(row.sheet_pile), moments, axes),
    ]


def _banks(banks: Banks, reach_m: float, outline_m: tuple[Floats, Floats, Floats]) -> Iterator[Stroke]:
    """Up to an outline of levels, backs and fronts."""
    levels_m, *faces_m = outline_m
    for side, face_m in zip(SIDES, faces_m, strict=True):
        level_m = banks.ground_el_m(side)
        yield Stroke(Pen.GROUND, [side * reach_m, np.interp(level_m, levels_m, face_m)], [level_m] * 2, GROUND)
    yield Stroke(Pen.WATER, [np.interp(banks.water_m, levels_m, faces_m[1]), reach_m], [banks.water_m] * 2, WATER)

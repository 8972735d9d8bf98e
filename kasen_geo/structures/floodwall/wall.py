"""A concrete wall under one motion: its stem, its foundation, and the joints between its blocks."""

from dataclasses import replace

import numpy as np

from kasen_geo.guideline.clause import clause
from kasen_geo.guideline.h24 import floodwalls
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.mechanics.forces import Forces
from kasen_geo.messages import Text
from kasen_geo.structures import foundation
from kasen_geo.structures.case import Figure
from kasen_geo.structures.findings import Comparison, Item, NotApplicable, Page, blank
from kasen_geo.structures.floodwall import drawing, stem
from kasen_geo.structures.floodwall.banks import LAND, Banks
from kasen_geo.structures.floodwall.loads import Loading
from kasen_geo.structures.floodwall.plain import PlainSlab
from kasen_geo.structures.floodwall.stem import Stem
from kasen_geo.structures.foundation.actions import Action, Load
from kasen_geo.structures.foundation.slab import Bearing, Slab
from kasen_geo.structures.members.floodwalls import Wall
from kasen_geo.structures.verdict import Step

JOINT = Item("joint", "joint_opening")
_ACROSS = Direction.ACROSS_FLOW
_NO_RESIDUAL = Text(
    "the stem or the foundation fails or was not analysed, so what stays of its displacement is not known",
    "躯体または基礎が照査を満足しないか解析できないため、残留変位を算定できません",
)


@clause("H24 III 4.1, 4.4.2")
def check(page: Page, banks: Banks, wall: Wall) -> list[Figure]:
    """The stem, and then the foundation and the joints, in each case of the loads."""
    page, names = replace(page, part=wall.row.wall), [lift.name for lift in wall.lifts]
    with page.owing(*stem.ITEMS, *foundation.ITEMS, JOINT):
        for case, tide in banks.tides(page, wall.row):
            loading, angles = Loading(wall, banks, tide, page.motion), None
            standing, lifts = Stem(loading, banks), [replace(case, part=name) for name in names]
            with case.owing(*stem.ITEMS, parts=names):
                if page.motion == Motion.L1:
                    standing.check_stresses(lifts)
                else:
                    angles = standing.check_capacity(lifts)
            with case.owing(*foundation.ITEMS, JOINT):
                unverified, base = banks.sheet.unverified, wall.base
                is_plain = wall.row.concrete_n_mm2 and not base.strip(_ACROSS)
                deck = PlainSlab(wall, unverified) if is_plain else Slab(base, _ACROSS, unverified)
                grounds, cases = banks.grounds(page.motion), [(None, _action(loading, standing, banks))]
                found = foundation.check_foundation(
                    case, banks.support(base, _ACROSS), deck, banks.site, grounds, cases
                )
                for on_ground, bearing in found if page.requires(JOINT) else ():
                    with on_ground.owing(JOINT):
                        on_ground.add(JOINT, _joint(on_ground, wall, banks, angles, bearing))
        return [drawing.wall_section(wall, banks)] if page.motion == Motion.L1 else []
    return []


@clause("H24 III 4.2, 4.5.2")
def _action(loading: Loading, standing: Stem, banks: Banks) -> Action:
    """Of one block. The soil on the slab is shaken by khg, and so at level 2 is the slab."""
    base, cut, sense, foot = loading.wall.base, loading.at_underside, loading.sense, loading.wall.lifts[0]
    length_m, half_m, kh = base.row.along_m, base.row.across_m / 2, standing.passed_kh()
    of_slab = kh if loading.motion == Motion.L1 else loading.khg
    slab = Forces.of((base.underside_el_m + base.row.thickness_m / 2, base.weight_kn / length_m))
    parts = {
        "H_stem": cut.masses * (sense * kh),
        "H_slab": slab * (sense * of_slab),
        "H_soil": cut.soil * (sense * loading.khg),
        "H_earth": cut.earth,
        "H_water": cut.water,
    }
    pushes = {name: length_m * forces.total_kn for name, forces in parts.items()}
    turn_knm = length_m * sum(forces.moment_knm(base.underside_el_m) for forces in parts.values())
    loads = (
        Load(-half_m, half_m, base.weight_kn),
        *(Load(one.from_m, one.to_m, length_m * one.weight_kn, 0.0, length_m * one.turn_knm) for one in cut.weights),
        Load(foot.backs_m[0], foot.fronts_m[0], 0.0, sum(pushes.values()), turn_knm, (-length_m / 2, length_m / 2)),
    )
    elastic_kn = sense * banks.sheet.unverified.foundation_damping * standing.elastic_kh * cut.masses.total_kn
    return Action(
        loads,
        (Step("k_hg", loading.khg), Step("k_pier", kh), *(Step(name, sense * kn, "kN") for name, kn in pushes.items())),
        pushes["H_earth"] + pushes["H_water"],
        sum(pushes.values()) + sense * max(sense * (length_m * elastic_kn - pushes["H_stem"]), 0.0),
    )


@clause("H24 III 4.5.1")
def _joint(page: Page, wall: Wall, banks: Banks, angles: list[float] | None, bearing: Bearing | None) -> Comparison:
    """The level at which joints open, or else the crest, against the water level."""
    if angles is None or bearing is None or bearing.left is None:
        raise NotApplicable(_NO_RESIDUAL)
    (sway_m, tilt), base, land_m = bearing.left, wall.base, banks.ground_el_m(LAND)
    feet_m = np.array([base.underside_el_m, *(lift.row.bottom_el_m for lift in wall.lifts)])
    levels_m = np.append(feet_m, wall.top_el_m)
    offsets_m = sway_m + np.maximum(levels_m[:, None] - feet_m, 0) @ [tilt, *angles]
    grounds = banks.grounds(page.motion)
    ground = (page.bounding and grounds.at_worst) or grounds.shaken
    water = banks.water_height(ground.settlement_m(base.underside_el_m - (base.row.pile_length_m or 0.0)))
    working = (
        *(*water, Step("delta_F", sway_m, "m"), Step("theta_F", tilt, "rad"), Step("theta_R", sum(angles), "rad")),
        Step("delta_top", float(offsets_m[-1]), "m"),
    )
    if (allowance_mm := wall.row.joint_allowance_mm) is None and offsets_m[-1] > 0:
        return Comparison("joint_level", water[-1].value, blank(wall.row, "joint_allowance_mm"), "m", working)
    opening_m = floodwalls.opening_height_m(levels_m, offsets_m, (allowance_mm or 0.0) / 1000)
    working += Step("EL_open", opening_m, "m"), Step("h_open", opening_m - land_m, "m", "EL_open - EL_land")
    return Comparison("joint_level", water[-1].value, working[-1].value, "m", working)

"""The stem of a concrete wall: its stresses at level 1, and its capacity at level 2 (H24 III 4.4.1 and 4.5.1)."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.guideline import concrete, ductility
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.concrete import KN_M2
from kasen_geo.guideline.ductility import Failure
from kasen_geo.guideline.h24 import gates
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.mechanics.forces import Forces
from kasen_geo.messages import Text
from kasen_geo.structures.concrete import FOR_STRENGTH, Bent, bent, modulus_kn_m2
from kasen_geo.structures.findings import Comparison, Item, Lacking, Page, blank
from kasen_geo.structures.floodwall import plain
from kasen_geo.structures.floodwall.banks import LAND, RIVER, Banks
from kasen_geo.structures.floodwall.loads import Cut, Loading
from kasen_geo.structures.hinge import BRITTLE, FAILURES, FOR_DUCTILITY, ductility_steps, hinge_of, residual_steps
from kasen_geo.structures.members.floodwalls import Lift
from kasen_geo.structures.verdict import Step

STRESS, CAPACITY = ITEMS = Item("body", "body_stress"), Item("body", "horizontal_capacity")
_CRACKS = Text("plain concrete fails when it cracks", "無筋コンクリートはひび割れの発生を耐力とします")


class Foot(NamedTuple):
    """The forces at the foot of a segment, on a metre of wall and in the sense of the shaking."""

    lift: Lift
    axial_kn: float
    weight_kn: float
    height_m: float  # of the inertia
    standing_kn: float
    standing_knm: float
    working: tuple[Step, ...]


class Strength(NamedTuple):
    failure: Failure | None  # None for plain concrete
    capacity_kn: float  # what the standing loads leave for inertia
    overstrength_kn: float  # the most inertia that it passes down
    yield_m: float
    plastic_m: float
    brittle: bool
    working: tuple[Step, ...]


class Stem:
    def __init__(self, loading: Loading, banks: Banks) -> None:
        self._loading, self._wall, self._banks, self._motion = loading, loading.wall, banks, loading.motion
        self._excitation, self._unverified = banks.excitation(loading.motion), banks.sheet.unverified
        self.feet = [self._foot(*pair) for pair in zip(loading.wall.lifts, loading.at_lifts, strict=True)]

    @property
    def elastic_kh(self) -> float:
        return self._excitation.kh(self._response[-1].value)

    @clause("H24 III 4.5.2", grade=Grade.OWN)
    def passed_kh(self) -> float:
        """To the foundation: the elastic coefficient, or that at 1.1 times the strength of the lowest segment."""
        if self._motion == Motion.L1:
            return self.elastic_kh
        return min(self.elastic_kh, self._strengths[0].overstrength_kn / self.feet[0].weight_kn)

    @clause("H24 III 4.4.1")
    def check_stresses(self, pages: Sequence[Page]) -> None:
        """Within the allowable stresses, at the foot of each segment."""
        kh, strength = self.elastic_kh, self._wall.row.concrete_n_mm2
        for page, foot in zip(pages, self.feet, strict=True):
            shear = Step("S_1", foot.standing_kn + kh * foot.weight_kn, "kN/m", "S_0 + k_h * W")
            moment_knm = foot.standing_knm + kh * foot.weight_kn * foot.height_m
            working = (*self._response, Step("k_h", kh), *foot.working, shear)
            working += (Step("M_1", moment_knm, "kN m/m", "M_0 + k_h * W * h"),)
            if strength:
                found = plain.stresses(page, strength, foot.lift.row.foot_m, foot.axial_kn, moment_knm, shear.value)
            else:
                page.sheet.rests_on("web_crushing")
                way = self._bent(foot.lift, 1 if moment_knm >= 0 else -1)
                strip_m = way.outline.width_m
                found = [*way.stresses(strip_m * foot.axial_kn, strip_m * abs(moment_knm))]
                found.append(way.shear(Motion.L1).against(strip_m * shear.value))
            page.add(STRESS, *(one._replace(working=(*working, *one.working)) for one in found))

    @clause("H24 III 4.5.1")
    def check_capacity(self, pages: Sequence[Page]) -> list[float] | None:
        """kh W within Pa. Gives the angle that stays at the foot of each segment, unless one fails."""
        angles, holds = [], True
        for at, (page, foot, strength) in enumerate(zip(pages, self.feet, self._strengths, strict=True)):
            page.sheet.rests_on(*(*FOR_STRENGTH, *FOR_DUCTILITY) if strength.failure else ["cracking_factor"])
            design: tuple[Step, ...] = (Step("c_s", 1.0),)
            most = [np.inf]
            if at == 0 and strength.failure == Failure.FLEXURE:
                design = ductility_steps(
                    strength.yield_m, strength.plastic_m, self._motion, self._banks.performance, self._unverified
                )
            elif at and (lowest := self._strengths[0]).failure == Failure.FLEXURE:
                page.sheet.rests_on("cut_off_margin")
                most.append(self._unverified.cut_off_margin * lowest.overstrength_kn / self.feet[0].weight_kn)
            kh = min(self._excitation.kh(self._response[-1].value, design[-1].value), *most)
            elastic_kn = min(self.elastic_kh, *most) * foot.weight_kn
            residual_m = residual_steps(elastic_kn, strength.capacity_kn, strength.yield_m, self._unverified)[-1].value
            demand = Step("P", kh * foot.weight_kn, "kN/m", "k_h * W")
            working = (*self._response, *foot.working, *strength.working, *design, Step("k_h", kh), demand)
            remark = FAILURES[strength.failure] if strength.failure else _CRACKS
            found = Comparison("inertia", demand.value, strength.capacity_kn, "kN/m", working, remark)
            page.doubting(BRITTLE if strength.brittle and residual_m else None).add(CAPACITY, found)
            angles.append(residual_m / foot.height_m)
            holds &= found.passes
        return angles if holds else None

    def _foot(self, lift: Lift, cut: Cut) -> Foot:
        sense, level_m, middle_m = self._loading.sense, cut.level_m, (lift.fronts_m[0] + lift.backs_m[0]) / 2
        parts = {"E": cut.earth * sense, "U": cut.water * sense, "G": cut.soil * self._loading.khg}
        shears = [Step(f"S_{name}", forces.total_kn, "kN/m") for name, forces in parts.items()]
        moments = [Step(f"M_{name}", forces.moment_knm(level_m), "kN m/m") for name, forces in parts.items()]
        moments.append(Step("M_V", sense * cut.leaning_knm(middle_m), "kN m/m"))
        shear, moment = (
            Step(symbol, sum(one.value for one in steps), steps[0].unit, " + ".join(one.symbol for one in steps))
            for symbol, steps in (("S_0", shears), ("M_0", moments))
        )
        weight_kn = cut.masses.total_kn
        height_m = cut.masses.moment_knm(level_m) / weight_kn
        working = (
            *(Step("k_hg", self._loading.khg), Step("V", cut.weight_kn, "kN/m"), *shears, shear, *moments, moment),
            *(Step("W", weight_kn, "kN/m"), Step("h", height_m, "m")),
        )
        return Foot(lift, cut.weight_kn, weight_kn, height_m, shear.value, moment.value, working)

    def _bent(self, lift: Lift, sense: int) -> Bent:
        if not lift.section:
            raise Lacking(blank(lift.row, "section"))
        return bent(lift.section, False, sense * self._loading.sense, self._unverified)

    @cached_property
    def _stiffness(self) -> tuple[Forces, Floats]:
        """Metres up the stem, and EI there. Level 2 takes the secant to first yield, tapered like the whole section."""
        breaks_m = [lift.row.top_el_m for lift in self._wall.lifts]
        metres = Forces.spread(lambda _: 1.0, self._wall.base.row.top_el_m, self._wall.top_el_m, breaks_m)
        moduli = []
        for foot in self.feet:
            if strength := self._wall.row.concrete_n_mm2:
                moduli.append(KN_M2 * concrete.properties(strength).modulus)
            elif self._motion == Motion.L1 and foot.lift.section:
                moduli.append(modulus_kn_m2(foot.lift.section))
            else:
                way = self._bent(foot.lift, 1)
                curvature, moment_knm = way.first_yield(way.outline.width_m * foot.axial_kn)
                moduli.append(moment_knm / curvature / way.outline.inertia_m4)
        thickness_m = self._loading.face_m(RIVER, metres.at_m) - self._loading.face_m(LAND, metres.at_m)
        return metres, np.array(moduli)[np.searchsorted(breaks_m, metres.at_m)] * thickness_m**3 / 12

    def _deflection_m(self, pushes: Forces, level_m: float) -> float:
        """On a fixed base, by virtual work."""
        metres, stiffness_knm2 = self._stiffness
        moments_knm = np.maximum(pushes.at_m - metres.at_m[:, None], 0) @ pushes.kn
        return (metres * (moments_knm * np.maximum(level_m - metres.at_m, 0) / stiffness_knm2)).total_kn

    @cached_property
    def _response(self) -> tuple[Step, ...]:
        """Ends with cz kh0, at the worst period from that on a fixed base to that on the ground's springs."""
        base, cut, top_m = self._wall.base, self._loading.at_underside, self._wall.top_el_m
        fixed_m = self._deflection_m(cut.masses * gates.SWAYING_SHARE, top_m)
        slab = Forces.of((base.underside_el_m + base.row.thickness_m / 2, base.weight_kn / base.row.along_m))
        swaying = (cut.masses + cut.soil + slab) * (gates.SWAYING_SHARE * base.row.along_m)
        flexibility = self._banks.support(base, Direction.ACROSS_FLOW).flexibility(self._banks.firm)
        sway_m, tilt = flexibility @ [swaying.total_kn, swaying.moment_knm(base.underside_el_m)]
        flexible_m = fixed_m + float(sway_m + tilt * (top_m - base.underside_el_m))
        periods_s = gates.period_s(fixed_m), gates.period_s(flexible_m)
        period_s = self._excitation.worst_period_s(*periods_s)
        self._banks.sheet.rests_on(*["h24_kh10_tail"] * self._excitation.needs_lost_branch(periods_s[1]))
        return (
            *(Step("delta_fixed", fixed_m, "m"), Step("delta", flexible_m, "m")),
            Step("T_fixed", periods_s[0], "s", "2.01 * sqrt(delta_fixed)"),
            Step("T_flexible", periods_s[1], "s", "2.01 * sqrt(delta)"),
            *(Step("T", period_s, "s"), Step("k_0", self._excitation.standard(period_s))),
        )

    @cached_property
    def _strengths(self) -> list[Strength]:
        return [self._plain(foot) if self._wall.row.concrete_n_mm2 else self._reinforced(foot) for foot in self.feet]

    def _plain(self, foot: Foot) -> Strength:
        assert self._wall.row.concrete_n_mm2
        steps = plain.strengths(self._wall.row.concrete_n_mm2, foot.lift.row.foot_m, foot.axial_kn, self._unverified)
        left_kn = min((steps[-2].value - foot.standing_knm) / foot.height_m, steps[-1].value - foot.standing_kn)
        capacity = Step("P_a", max(left_kn, 0.0), "kN/m", "max(min((M_c - M_0) / h, P_s0 - S_0), 0)")
        return Strength(None, capacity.value, np.inf, 0.0, 0.0, False, (*steps, capacity))

    @clause("H24 III 4.5.1", grade=Grade.UNVERIFIED)
    def _reinforced(self, foot: Foot) -> Strength:
        """As a pier, with all its inertia at the height of their centre. Earth and water are taken off its strength."""
        way, height_m, level_m = self._bent(foot.lift, 1), foot.height_m, foot.lift.row.bottom_el_m + foot.height_m
        strip_m, cc = way.outline.width_m, concrete.cyclic_factor(self._motion, self._unverified)
        hinge = hinge_of(way, strip_m * foot.axial_kn, height_m, self._motion, self._unverified)
        shear, flexure_kn = way.shear(self._motion), (hinge.moment_knm / strip_m - foot.standing_knm) / height_m
        cyclic_kn, shear_kn = (float(shear.capacity_kn(factor)) / strip_m for factor in (cc, 1.0))
        failure = ductility.failure_mode(foot.standing_kn + flexure_kn, cyclic_kn, shear_kn)
        left_kn, formula, held_kn = flexure_kn, "P_u", foot.standing_knm / height_m
        if failure == Failure.SHEAR:
            left_kn, formula, held_kn = shear_kn - foot.standing_kn, "P_s0 - S_0", foot.standing_kn
        yield_m = self._deflection_m(Forces.of((level_m, hinge.moment_knm / strip_m / height_m)), level_m)
        plastic_m = hinge.rotation * (height_m - hinge.length_m / 2)
        working = (
            *(*hinge.working, *shear.working, Step("c_c", cc), Step("P_u", flexure_kn, "kN/m", "(M_u / b - M_0) / h")),
            Step("P_s", cyclic_kn, "kN/m", "min(c_c * S_c + S_s, S_max) / b"),
            Step("P_s0", shear_kn, "kN/m", "min(S_c + S_s, S_max) / b"),
            *(Step("P_a", max(left_kn, 0.0), "kN/m", f"max({formula}, 0)"), Step("delta_y", yield_m, "m")),
            Step("delta_p", plastic_m, "m", "max(phi_u - phi_y, 0) * L_p * (h - L_p / 2)"),
        )
        most_kn = max(gates.OVERSTRENGTH * (left_kn + held_kn) - held_kn, 0.0)
        return Strength(failure, max(left_kn, 0.0), most_kn, yield_m, plastic_m, hinge.brittle, working)

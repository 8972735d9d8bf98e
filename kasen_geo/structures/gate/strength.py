"""What a segment of a pier can take at level 2, as a force at the deck (H24 IV 4.5.1)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from kasen_geo.guideline import concrete
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.terms import Direction, Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.frame import Frame, Member, Node, shares_m
from kasen_geo.mechanics.springs import Law, Pushover, State
from kasen_geo.structures.concrete import SENSES, Shear, bent
from kasen_geo.structures.gate.loads import Loading
from kasen_geo.structures.gate.portal import Portal
from kasen_geo.structures.hinge import Hinge, hinge_of
from kasen_geo.structures.members.piers import Segment
from kasen_geo.structures.members.rc_sections import Section
from kasen_geo.structures.verdict import Step

_PASSES = 3  # of a portal's pushover, each with the axial forces that the last one ended with


class Strength(NamedTuple):
    flexure_kn: float  # Pu
    plastic_m: float  # du - dy
    cyclic_shear_kn: float  # Ps
    shear_kn: float  # Ps0
    lever_m: float  # a load this far above the foot, or further, works like one at the deck
    brittle: bool  # whether it is stronger before it cracks than after
    working: tuple[Step, ...]


def strength_of(loading: Loading, segment: Segment, motion: Motion, sense: int, unverified: Unverified) -> Strength:
    analysis = _portal if segment.portal_beam(loading.direction) else _cantilever
    return analysis(loading, segment, motion, sense, unverified)


@clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
def _cantilever(loading: Loading, segment: Segment, motion: Motion, sense: int, unverified: Unverified) -> Strength:
    """Pu = Mu/h, and du - dy = (phi_u - phi_y) Lp (h - Lp/2). Several columns share the load equally."""
    count, height_m = segment.row.column_count, loading.pier.row.deck_el_m - segment.bottom_el_m
    way = bent(segment.section, loading.direction == Direction.ACROSS_FLOW, sense, unverified)
    hinge = hinge_of(
        way, loading.burden.weights.above(segment.bottom_el_m).total_kn / count, height_m, motion, unverified
    )
    flexure_kn, plastic_m = count * hinge.moment_knm / height_m, hinge.rotation * (height_m - hinge.length_m / 2)
    shear, cc = way.shear(motion, height_m), concrete.cyclic_factor(motion, unverified)
    cyclic_kn, shear_kn = (count * float(shear.capacity_kn(factor)) for factor in (cc, 1.0))
    working = (
        *(Step("n", count), Step("h", height_m, "m"), *hinge.working),
        Step("P_u", flexure_kn, "kN", "n * M_u / h"),
        Step("delta_p", plastic_m, "m", "max(phi_u - phi_y, 0) * L_p * (h - L_p / 2)"),
        *(*shear.working, Step("c_c", cc)),
        Step("P_s", cyclic_kn, "kN", "n * min(c_c * S_c + S_s, S_max)"),
        Step("P_s0", shear_kn, "kN", "n * min(S_c + S_s, S_max)"),
    )
    return Strength(flexure_kn, plastic_m, cyclic_kn, shear_kn, np.inf, hinge.brittle, working)


class _Limb(NamedTuple):
    """A column or a beam, with a hinge for each sense."""

    hinges: tuple[Hinge, ...]
    shears: tuple[Shear, ...]

    @property
    def law(self) -> Law:
        return Law(
            min(hinge.stiffness_knm2 for hinge in self.hinges), -self.hinges[1].moment_knm, self.hinges[0].moment_knm
        )

    def usage(self, member: Member, state: State) -> float:
        """Of the rotation of its hinges, of which each half has one."""
        plastic = member.curvatures(state) - member.moments_knm(state) / self.law.stiffness
        rotations = plastic * np.diff(shares_m(member.stations_m))
        used = np.abs(rotations) / np.maximum(np.where(rotations > 0, *(hinge.rotation for hinge in self.hinges)), 1e-6)
        middle = used.size // 2
        return float(max(used[: middle + 1].sum(), used[middle:].sum()))


@clause("H24 IV 4.5.1", grade=Grade.OWN)
def _portal(loading: Loading, segment: Segment, motion: Motion, sense: int, unverified: Unverified) -> Strength:
    """A pushover until a hinge is spent. Its shear strength is the load at which a member reaches its own."""
    assert segment.beam
    assert segment.row.spacing_m
    direction, count, weights = loading.direction, segment.row.column_count, loading.burden.weights
    height_m, on_top_kn = segment.top_el_m - segment.bottom_el_m, weights.above(segment.top_el_m - 1e-9).total_kn
    own_kn = (weights.above(segment.bottom_el_m).total_kn - on_top_kn) / count / 2

    def limb(section: Section, sideways: bool, axial_kn: float, length_m: float) -> _Limb:
        ways = [bent(section, sideways, one, unverified) for one in SENSES]
        hinges = (hinge_of(way, axial_kn, length_m / 2, motion, unverified) for way in ways)
        return _Limb(tuple(hinges), tuple(way.shear(motion, length_m) for way in ways))

    beam = limb(segment.beam, False, 0.0, segment.row.spacing_m - segment.outline(direction).depth_m)

    def pushed(axial_kn: Sequence[float]) -> tuple[Portal, list[_Limb], Pushover, State]:
        columns = [
            limb(segment.section, direction == Direction.ACROSS_FLOW, round(one + own_kn, 1), height_m)
            for one in axial_kn
        ]
        frame, foot, laws = Frame(), Node(0.0, segment.bottom_el_m), [column.law for column in columns]
        portal = Portal(frame, foot, segment, direction, loading.pier.row.deck_el_m, laws, beam.law)
        limbs, members = [*columns, *[beam] * len(portal.beams)], [*portal.columns, *portal.beams]
        sway_kn = sum(2 * law.high for law in laws) / height_m
        push = Pushover(frame, portal.weight(on_top_kn), frame.loads([(portal.deck, sense * sway_kn)]))
        spent = push.until(
            lambda state: max(one.usage(member, state) for one, member in zip(limbs, members, strict=True))
        )
        return portal, limbs, push, spent._replace(factor=spent.factor * sway_kn)

    portal, limbs, push, spent = pushed([on_top_kn / count] * count)
    for _ in range(_PASSES - 1):
        portal, limbs, push, spent = pushed([column.compression_kn(spent) for column in portal.columns])
    early = push.at(1e-3 * push.elastic_travel)
    early_kn = sense * sum(
        float(column.shears_kn(early)[0] - column.shears_kn(push.start)[0]) for column in portal.columns
    )
    flexure_kn = spent.factor
    moved_m, early_m = (sense * (state.of(portal.deck) - push.start.of(portal.deck)) for state in (spent, early))
    plastic_m = max(moved_m - flexure_kn * early_m / early_kn, 0.0)

    def shears_kn(state: State) -> list[float]:
        in_columns = [float(np.abs(column.shears_kn(state)).max()) for column in portal.columns]
        return [*in_columns, *(portal.end_shear_kn(member, state, on_top_kn) for member in portal.beams)]

    at_rest, at_first, at_last = (np.array(shears_kn(state)) for state in (push.start, early, spent))

    def load_at_shear_kn(cc: float) -> float:
        """A member that falls short may get there at its elastic share, which can be the larger."""
        capacity = np.array([min(float(shear.capacity_kn(cc)) for shear in one.shears) for one in limbs])
        rate = (at_last - at_rest) / flexure_kn
        rate = np.where(at_last > capacity, np.maximum(rate, (at_first - at_rest) / early_kn), rate)
        return float((np.maximum(capacity - at_rest, 0) / np.maximum(rate, 1e-9)).min())

    cyclic_kn, shear_kn = load_at_shear_kn(concrete.cyclic_factor(motion, unverified)), load_at_shear_kn(1.0)
    working = (
        Step("h", loading.pier.row.deck_el_m - segment.bottom_el_m, "m"),
        *(Step(f"M_u{at}", one.hinges[sense < 0].moment_knm, "kN m") for at, one in enumerate(limbs[:count], 1)),
        *(Step("M_u_sagging", beam.law.high, "kN m"), Step("M_u_hogging", -beam.law.low, "kN m")),
        *(Step("P_u", flexure_kn, "kN"), Step("delta_p", plastic_m, "m")),
        *(Step("P_s", cyclic_kn, "kN"), Step("P_s0", shear_kn, "kN")),
    )
    brittle = any(hinge.brittle for one in limbs[:count] for hinge in one.hinges)
    return Strength(flexure_kn, plastic_m, cyclic_kn, shear_kn, height_m, brittle, working)

"""What a section of reinforced concrete can take, bent one way."""

from functools import cached_property, lru_cache
from math import inf, sqrt
from typing import NamedTuple

import numpy as np

from kasen_geo.arrays import Floats, summed
from kasen_geo.guideline import concrete
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.concrete import BAR_AREAS_MM2, KN_M2, LEVER_ARM, SEISMIC_INCREASE
from kasen_geo.guideline.terms import Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.reinforced import Bars, Concrete, Point, Reinforced, working_stresses_kn_m2
from kasen_geo.messages import Text
from kasen_geo.structures.findings import Comparison, Lacking
from kasen_geo.structures.members.rc_sections import Section
from kasen_geo.structures.verdict import Step

SENSES = (1, -1)
FOR_STRENGTH = ("confinement", "confinement_of_rectangle", "bar_strain_limit", "web_crushing")
_OUTER_BARS = 0.7  # of the lever of the outermost; on a circle, a quarter of them


def modulus_kn_m2(section: Section) -> float:
    return KN_M2 * concrete.properties(section.row.concrete_n_mm2).modulus


class Shear(NamedTuple):
    concrete_kn: float
    steel_kn: float
    crushing_kn: float
    working: tuple[Step, ...]

    def capacity_kn(self, on_concrete: Floats | float = 1.0, on_steel: Floats | float = 1.0) -> Floats:
        capacity: Floats = np.minimum(on_concrete * self.concrete_kn + on_steel * self.steel_kn, self.crushing_kn)
        return capacity

    def against(self, shear_kn: float, on_concrete: float = 1.0, on_steel: float = 1.0) -> Comparison:
        capacity_kn = float(self.capacity_kn(on_concrete, on_steel))
        factors = Step("c_c", on_concrete), Step("c_s", on_steel)
        total = Step("P_s", capacity_kn, "kN", "min(c_c * S_c + c_s * S_s, S_max)")
        return Comparison("shear", abs(shear_kn), capacity_kn, "kN", (*self.working, *factors, total))


class Bent:
    """A positive moment compresses the face that the sense points to."""

    def __init__(self, section: Section, sideways: bool, sense: int, unverified: Unverified) -> None:
        row = self._row = section.row
        if not section.layers:
            name = row.section
            raise Lacking(Text(f"section '{name}' has no row in bars", f"断面「{name}」の配筋がありません"))
        placed, outline = section.bars(), section.outline.turned() if sideways else section.outline
        levels_m, at = np.unique((sense * placed[sideways]).round(6), return_inverse=True)
        self._yield = row.bar_grade.yield_strength
        self.bars = Bars(levels_m, summed(at, placed.areas_m2, 0), KN_M2 * concrete.BAR_MODULUS, KN_M2 * self._yield)
        self.outline = outline if sense > 0 else outline.flipped()
        self.properties, self._unverified = concrete.properties(row.concrete_n_mm2), unverified
        self.first_yield = lru_cache(maxsize=32)(self._first_yield)
        self._legs = (row.width_legs if sideways else row.depth_legs) or 0.0
        self._hoop_m2_m = (
            BAR_AREAS_MM2[row.hoop] / row.hoop_spacing_mm / 1000 if row.hoop and row.hoop_spacing_mm else 0
        )

    @property
    def tension_kn(self) -> float:
        return float(self.bars.areas_m2.sum()) * self.bars.yield_kn_m2

    @clause("H24 IV 4.4.1", grade=Grade.SECONDARY)
    def stresses(self, axial_kn: float, moment_knm: float) -> tuple[Comparison, Comparison]:
        """Of the cracked section with a modular ratio of 15, against 1.5 times the allowable stresses."""
        found = working_stresses_kn_m2(self.outline, self.bars, concrete.MODULAR_RATIO, axial_kn, moment_knm)
        loads = Step("N", axial_kn, "kN"), Step("M", moment_knm, "kN m")

        def compared(aspect: str, symbol: str, stress_kn_m2: float, allowable: float) -> Comparison:
            stress, limit = Step(symbol, stress_kn_m2 / KN_M2, "N/mm2"), SEISMIC_INCREASE * allowable
            limits = Step(f"{symbol}a", allowable, "N/mm2"), Step("limit", limit, "N/mm2", f"1.5 * {symbol}a")
            return Comparison(aspect, stress.value, limit, "N/mm2", (*loads, stress, *limits))

        return (
            compared("concrete_stress", "sigma_c", found[0], self.properties.bending),
            compared("bar_stress", "sigma_s", found[1], concrete.allowable_bar_stress(self._yield)),
        )

    def cracking(self, axial_kn: float) -> Point:
        outline, strength = self.outline, concrete.tensile_strength(self._row.concrete_n_mm2, self._unverified)
        stress_kn_m2 = max(KN_M2 * strength + axial_kn / outline.area_m2, 0.0)
        curvature = stress_kn_m2 / (KN_M2 * self.properties.modulus) / (outline.depth_m / 2 + outline.centroid_m)
        return Point(curvature, curvature * KN_M2 * self.properties.modulus * outline.inertia_m4)

    def _first_yield(self, axial_kn: float) -> Point:
        """Of the outer bar or, if that comes first, the peak of the concrete."""
        section, confined = self.reinforced(Motion.L2_1)
        return section.limit(axial_kn, confined.peak_strain, self._yield / concrete.BAR_MODULUS)

    @clause("H24 IV 4.5.1", grade=Grade.UNVERIFIED)
    def ultimate(self, axial_kn: float, motion: Motion) -> Point:
        """The outer compression bar reaches the concrete's ultimate strain, or a tension bar `bar_strain_limit`."""
        section, confined = self.reinforced(motion)
        return section.limit(axial_kn, confined.ultimate_strain, self._unverified.bar_strain_limit)

    def reinforced(self, motion: Motion) -> tuple[Reinforced, concrete.Confined]:
        """Level 2-2 goes past the peak of the concrete, where the cover is lost."""
        row, outline = self._row, self.outline
        hoop_ratio = 4 * self._hoop_m2_m / (row.hoop_length_m or max(outline.depth_m, outline.width_m))
        circular = outline.is_circle and not outline.void_depth_m
        confined = concrete.confined(row.concrete_n_mm2, hoop_ratio, self._yield, circular, motion, self._unverified)
        modulus, strength, descent = KN_M2 * np.array([self.properties.modulus, confined.strength, confined.descent])
        curve = Concrete(modulus, strength, confined.peak_strain, descent)
        return Reinforced(outline, self.bars, curve, spalled=motion == Motion.L2_2), confined

    @cached_property
    def web(self) -> tuple[float, float]:
        """The width b and effective depth d. A rounded outline counts as a rectangle of its area."""
        solid, (levels_m, areas_m2, *_) = self.outline.solid, self.bars
        depth_m, width_m, area_m2 = solid.depth_m, solid.width_m, solid.area_m2
        if solid.is_circle:
            depth_m = width_m = sqrt(area_m2)
        elif solid.rounded:
            depth_m, width_m = (area_m2 / width_m, width_m) if depth_m > width_m else (depth_m, area_m2 / depth_m)
        if self.outline.void_depth_m:
            width_m = solid.width_m - self.outline.void_width_m
        outer = levels_m <= max(_OUTER_BARS * levels_m[0], levels_m[0])
        return width_m, min(depth_m / 2 - float(np.average(levels_m[outer], weights=areas_m2[outer])), depth_m)

    @clause("H24 IV 4.5.1", grade=Grade.SECONDARY)
    def shear(self, motion: Motion, height_m: float = inf) -> Shear:
        """Allowable at level 1, and the strength at level 2. A crack crosses no more hoops than the member has."""
        row, (width_m, depth_m), is_level_1 = self._row, self.web, motion == Motion.L1
        steel_pct = 100 * float(self.bars.areas_m2[self.bars.levels_m < 0].sum()) / (width_m * depth_m)
        ce, cpt = concrete.depth_factor(depth_m), concrete.steel_factor(steel_pct)
        tau, sigma = self.properties.shear_strength, self._yield
        most = self._unverified.web_crushing[not is_level_1] * min(row.concrete_n_mm2, concrete.STRENGTHS[-1])
        if is_level_1:
            ce, cpt = (1.0, 1.0) if row.allowable_shear_n_mm2 else (ce, cpt)
            allowable = (row.allowable_shear_n_mm2 or self.properties.shear, concrete.allowable_bar_stress(sigma), most)
            tau, sigma, most = (SEISMIC_INCREASE * stress for stress in allowable)
        hoops_m2_m, crack_m = self._legs * self._hoop_m2_m, min(depth_m / LEVER_ARM, height_m)
        given = (
            *(Step("b", width_m, "m"), Step("d", depth_m, "m"), Step("p_t", steel_pct, "%")),
            *(Step("c_e", ce), Step("c_pt", cpt), Step("tau", tau, "N/mm2"), Step("tau_max", most, "N/mm2")),
            *(Step("a_w", 1e6 * hoops_m2_m, "mm2/m"), Step("sigma_w", sigma, "N/mm2")),
            Step("z", crack_m, "m", "d / 1.15" if crack_m < height_m else None),
        )
        parts = (
            Step("S_c", KN_M2 * ce * cpt * tau * width_m * depth_m, "kN", "1000 * c_e * c_pt * tau * b * d"),
            Step("S_s", KN_M2 * hoops_m2_m * sigma * crack_m, "kN", "a_w * sigma_w * z / 1000"),
            Step("S_max", KN_M2 * most * width_m * depth_m, "kN", "1000 * tau_max * b * d"),
        )
        return Shear(parts[0].value, parts[1].value, parts[2].value, (*given, *parts))


@lru_cache(maxsize=256)
def bent(section: Section, sideways: bool, sense: int, unverified: Unverified) -> Bent:
    """A symmetric section gives one and the same for both senses, so that what is worked out for it can be kept."""
    own = Bent(section, sideways, sense, unverified)
    if sense < 0 and (other := bent(section, sideways, 1, unverified)).outline == own.outline:
        return other if np.array_equal(other.bars[:2], own.bars[:2]) else own
    return own

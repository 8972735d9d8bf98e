"""A self-standing sheet pile under one motion: its stress, and its crest afterwards (H24 III 4.5.3)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.ground.site import Site
from kasen_geo.ground.subgrade import Subgrade
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.concrete import KN_M2, SEISMIC_INCREASE
from kasen_geo.guideline.h24 import floodwalls
from kasen_geo.guideline.terms import Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.banded import NoEquilibrium
from kasen_geo.mechanics.embedded import Embedded
from kasen_geo.mechanics.forces import Forces
from kasen_geo.mechanics.steel import MODULUS_KN_M2
from kasen_geo.messages import Text
from kasen_geo.options import Effort
from kasen_geo.structures import foundation
from kasen_geo.structures.backfill import OFF_THE_LINES
from kasen_geo.structures.case import Figure
from kasen_geo.structures.findings import Comparison, Item, Lacking, NotApplicable, Page, blank
from kasen_geo.structures.floodwall import drawing
from kasen_geo.structures.floodwall.banks import LAND, RIVER, SIDES, Banks, Tide
from kasen_geo.structures.floodwall.pressures import Flank, pressures_of
from kasen_geo.structures.foundation.shafts import STEEL_KN_M3
from kasen_geo.structures.foundation.spread import FROM_THE_BORING
from kasen_geo.structures.levee.analysed import NOT_ANALYSED, Embankment, why_not
from kasen_geo.structures.levee.analysis import Deformation
from kasen_geo.structures.members.floodwalls import Liquefying, PileGrade, SheetPile
from kasen_geo.structures.register import Structure
from kasen_geo.structures.shape import Shape
from kasen_geo.structures.verdict import Step

STRESS, CREST = ITEMS = Item("sheet_pile", "sheet_pile_stress"), Item("crest", "crest_height")
LINK_M = 0.1
STEP_SLOPE = 2.0  # of the bank that stands in for the step between the two grounds
MOST_LEAN = 0.1
_LEANS = Text("it leans by over 1 in 10, which the analysis does not follow", "傾斜が1/10を超え、解析の適用範囲外です")
_FALLS = Text("the ground cannot hold it up", "根入れが不足し、自立できません")
_SINKS = Text(
    "its tip lies in soil that liquefies, where it may sink", "先端が液状化層にあり、沈下するおそれがあります"
)
_RECALLED = Text(
    "the properties of the standard section are unverified; give those of the maker's table to replace them",
    "型式の断面性能は原典で確認していない値です。カタログの値を記入すると置き換えられます",
)


class State(NamedTuple):
    """Of the ground."""

    grounds: dict[int, Subgrade]  # by side
    moved: Deformation | None = None


def check(page: Page, banks: Banks, row: SheetPile) -> list[Figure]:
    page, worst = replace(page, part=row.sheet_pile), None
    with page.owing(*ITEMS):
        if page.motion == Motion.L1:
            return []
        pile = _Pile(row, banks, page)
        for on_ground, state in _states(page, banks, row):
            for case, tide in banks.tides(on_ground, row):
                with case.owing(*ITEMS):
                    bent = pile.check(case, state, tide)
                    if not case.bounding and (worst is None or abs(bent[1]).max() > abs(worst[1]).max()):
                        worst = bent
    return drawing.bent_pile(row, banks, page.motion, pile.levels_m, *worst) if worst else []


@clause("H24 III 4.3")
def _states(page: Page, banks: Banks, row: SheetPile) -> Iterator[tuple[Page, State]]:
    """With no liquefaction; with its pressures or its displacement; and with the blind spots liquefied too."""
    page, sides = foundation.on_the_log(page, banks.site), {side: banks.grounds_on(side, page.motion) for side in SIDES}
    moves = row.method == Liquefying.DISPLACEMENT
    yield page.under(foundation.FIRM), State({side: one.firm for side, one in sides.items()})
    if any(one.shaken.ru.any() for one in sides.values()):
        moved = _deformation(page, banks, False) if moves and any(one.liquefied for one in sides.values()) else None
        yield page.under(foundation.LIQUEFIED), State({side: one.shaken for side, one in sides.items()}, moved)
    if any(one.at_worst for one in sides.values()):
        grounds = {side: one.at_worst or one.shaken for side, one in sides.items()}
        bound = foundation.with_blind_spots(page, *map(banks.site_on, SIDES))
        yield bound, State(grounds, _deformation(page, banks, True) if moves else None)


@clause("H24 III 4.5.3", grade=Grade.OWN)
def _deformation(page: Page, banks: Banks, at_worst: bool) -> Deformation:
    """Paragraph (4), by the analysis of levees. A slope stands in for the step, and the pile does not hold it back."""
    if banks.case.effort == Effort.NONE:
        raise NotApplicable(NOT_ANALYSED)
    land_m, bed_m = map(banks.ground_el_m, SIDES)
    half_m = max((banks.case.structure.river_slope or STEP_SLOPE) * abs(land_m - bed_m) / 2, 0.5)
    shape = Shape((-half_m, half_m), (land_m, bed_m), (-half_m, half_m), max(land_m, bed_m), land_m)
    bank = embankment(banks.case.structure, shape, banks.site_on(LAND), banks.sheet.unverified)
    try:
        moved = (at_worst and bank.at_its_worst(page.motion)) or bank.as_logged(page.motion)
    except NoEquilibrium as error:
        raise NotApplicable(why_not(error)) from None
    text = Text(
        f"the ground displacement is that of a slope {2 * half_m:g} m wide in place of the step, with no pile in it",
        f"地盤変位は、段差を幅{2 * half_m:g} mの斜面に置き換え、矢板の拘束を見込まずに算定しました",
    )
    for note in (("ground_displacement", text), *bank.notes(True, at_worst)):
        page.sheet.note(*note)
    return moved


@lru_cache(maxsize=1)
def embankment(structure: Structure, shape: Shape, site: Site, unverified: Unverified) -> Embankment:
    return Embankment(structure, shape, site, unverified)


class _Pile:
    def __init__(self, row: SheetPile, banks: Banks, page: Page) -> None:
        self._row, self._banks, self._unverified = row, banks, banks.sheet.unverified
        self._section = self._properties()
        crest_m = banks.level_m("crest_el_m")
        self.levels_m = np.linspace(row.tip_el_m, crest_m, ceil((crest_m - row.tip_el_m) / LINK_M) + 1)
        edges_m = np.linspace(row.tip_el_m, crest_m, 4 * self.levels_m.size - 3)
        self._metres = Forces((edges_m[1:] + edges_m[:-1]) / 2, np.diff(edges_m))
        self._friction_deg = row.backfill_friction_deg or self._unverified.sand_friction_deg
        if self._friction_deg < 30:
            raise NotApplicable(OFF_THE_LINES)
        banks.sheet.rests_on("earth_lines", *FROM_THE_BORING, *["sand_friction_deg"] * (not row.backfill_friction_deg))
        banks.sheet.rests_on(*["sheet_pile_allowable"] * (not row.allowable_n_mm2))
        if row.standard:
            banks.sheet.note("sheet_pile_section", _RECALLED.at(row.standard))
        method, surcharge = row.method or Liquefying.PRESSURE, f"{row.surcharge_kn_m2 or 0:g} kN/m2"
        said = Text(
            f"the method is {method}, and the surcharge {surcharge}", f"方法は {method}、上載荷重は {surcharge} です"
        )
        banks.sheet.note("sheet_pile", said.at(row.sheet_pile))
        foundation.note_short_log(page, banks.site, banks.firm, row.tip_el_m)

    def _properties(self) -> dict[str, Step]:
        row, rolled = self._row, self._row.rolled
        shares = {name: getattr(row, name) for name in ("inertia_efficiency", "modulus_efficiency")}
        if not rolled.is_hat and (missing := [name for name, share in shares.items() if share is None]):
            raise Lacking(blank(row, *missing))
        kept, (of_inertia, of_modulus) = (
            floodwalls.uncorroded(rolled, row.corrosion_mm),
            (s or 1.0 for s in shares.values()),
        )
        steps = (
            *(Step("I_0", rolled.inertia_cm4, "cm4/m"), Step("Z_0", rolled.modulus_cm3, "cm3/m")),
            *(
                Step("A_0", rolled.area_cm2, "cm2/m"),
                Step("eta", kept),
                Step("e_I", of_inertia),
                Step("e_Z", of_modulus),
            ),
            Step("I", rolled.inertia_cm4 * kept * of_inertia / 1e8, "m4/m", "I_0 * eta * e_I / 10 ** 8"),
            Step("Z", rolled.modulus_cm3 * kept * of_modulus / 1e6, "m3/m", "Z_0 * eta * e_Z / 10 ** 6"),
            Step("A", rolled.area_cm2 * kept / 1e4, "m2/m", "A_0 * eta / 10 ** 4"),
        )
        return {step.symbol: step for step in steps}

    @clause("H24 III 4.5.3")
    def check(self, page: Page, state: State, tide: Tide) -> tuple[Floats, Floats]:
        """Its stress within the allowable, and its crest above the water. Gives its deflections and moments."""
        banks, row, sense, levels_m = self._banks, self._row, tide.sense, self.levels_m
        excitation, surcharges = banks.excitation(page.motion), {LAND: row.surcharge_kn_m2 or 0.0, RIVER: 0.0}
        khg, kh = (0.0, 0.0) if state.moved else (excitation.khg, excitation.kh(excitation.peak))
        behind, ahead = (
            Flank(state.grounds[side], self._metres, tide.water_el_m[side], surcharges[side], self._unverified)
            for side in (-sense, sense)
        )
        pressures = pressures_of(behind, ahead, khg, self._friction_deg, self._unverified)
        steel = self._metres * (~(behind.buried & ahead.buried) * STEEL_KN_M3 * row.rolled.area_cm2 / 1e4)
        weights = steel + Forces.of((levels_m[-1], row.coping_kn_m))
        loads = pressures.loads | {"H_inertia": weights * kh}
        working = (
            Step("k_hg", khg),
            Step("k_h", kh),
            *(Step(name, one.total_kn, "kN/m") for name, one in loads.items()),
        )
        pile = Embedded(
            levels_m,
            MODULUS_KN_M2 * self._section["I"].value,
            *(one.lumped_kn(levels_m) for one in (sum(loads.values(), Forces.of()), *pressures[1:])),
        )

        pivot_m, driving_knm, holding_knm = pile.weakest_pivot()
        steps = Step("EL_pivot", pivot_m, "m"), Step("M_d", driving_knm, "kN m/m"), Step("M_r", holding_knm, "kN m/m")
        page.add(STRESS, stands := Comparison("embedment", driving_knm, holding_knm, "kN m/m", (*working, *steps)))
        if not stands.passes:
            with page.owing(CREST):
                raise NotApplicable(_FALLS)
            return 0 * levels_m, 0 * levels_m

        shifts_m, settlement_m = 0 * levels_m, max(one.settlement_m(row.tip_el_m) for one in state.grounds.values())
        if state.moved:
            shifts_m, risen_m = state.moved.at(0 * levels_m, levels_m)
            settlement_m = max(settlement_m, -float(risen_m[0]))
            working += (Step("u_ground", float(shifts_m[-1] - shifts_m[0]), "m"),)
        deflections_m, moments_knm = pile.solve(sense * shifts_m)
        page = page.doubting(_LEANS if np.abs(np.diff(deflections_m) / np.diff(levels_m)).max() > MOST_LEAN else None)
        page.add(STRESS, self._stress(moments_knm, weights.total_kn, working))
        if page.requires(CREST):
            sinks = behind.liquefied[0] or ahead.liquefied[0]
            (page.doubting(_SINKS) if sinks else page).add(CREST, self._crest(deflections_m, settlement_m))
        return sense * deflections_m, moments_knm

    def _stress(self, moments_knm: Floats, axial_kn: float, loads: tuple[Step, ...]) -> Comparison:
        at, section = int(np.abs(moments_knm).argmax()), self._section
        allowable = (
            self._row.allowable_n_mm2 or self._unverified.sheet_pile_allowable[self._row.grade == PileGrade.SY390]
        )
        stress = (axial_kn / section["A"].value + abs(moments_knm[at]) / section["Z"].value) / KN_M2
        working = (
            *(*loads, *section.values(), Step("EL_M", self.levels_m[at], "m")),
            *(Step("N", axial_kn, "kN/m"), Step("M", abs(moments_knm[at]), "kN m/m")),
            *(Step("sigma", stress, "N/mm2", "(N / A + M / Z) / 1000"), Step("sigma_sa", allowable, "N/mm2")),
            Step("limit", SEISMIC_INCREASE * allowable, "N/mm2", "1.5 * sigma_sa"),
        )
        return Comparison("steel_stress", stress, working[-1].value, "N/mm2", working)

    def _crest(self, deflections_m: Floats, settlement_m: float) -> Comparison:
        """It is taken to keep all its deflection, and its length."""
        links_m, water = np.diff(self.levels_m), self._banks.water_height(settlement_m)
        drop_m = float((links_m - np.sqrt(np.maximum(links_m**2 - np.diff(deflections_m) ** 2, 0))).sum())
        height_m = self.levels_m[-1] - self._banks.ground_el_m(LAND) - drop_m
        working = (
            *(*water, Step("EL_crest", self.levels_m[-1], "m"), Step("delta_top", deflections_m[-1], "m")),
            *(Step("s_pile", drop_m, "m"), Step("h_crest", height_m, "m", "EL_crest - EL_land - s_pile")),
        )
        return Comparison("crest", water[-1].value, height_m, "m", working)

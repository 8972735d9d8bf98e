"""The second stage: the settlement by analysis, of the ground as logged and of its blind spots at their worst."""

from collections.abc import Iterator
from functools import cached_property
from math import inf, isnan

import numpy as np

from kasen_geo.ground.site import NO_ELEVATION, Site
from kasen_geo.guideline.terms import Motion
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.mechanics.banded import NoEquilibrium
from kasen_geo.messages import Assumption, Text, joined
from kasen_geo.structures.case import Method, Settlement
from kasen_geo.structures.levee.analysis import Analysis, Deformation, DoesNotStand
from kasen_geo.structures.levee.drawing import figure_of
from kasen_geo.structures.levee.estimate import Estimate
from kasen_geo.structures.levee.model import Meshing, Model
from kasen_geo.structures.levee.strata import at_its_worst, subsoil_of
from kasen_geo.structures.register import Structure
from kasen_geo.structures.shape import Shape

_NO_CONVERGENCE = Text("the deformation analysis did not converge", "変形解析が収束しませんでした")
_DOES_NOT_STAND = Text(
    "the section does not stand under its own weight with the strengths in use; give body_cohesion_kn_m2 and "
    "body_friction_deg, or a settlement_m of your own",
    "設定した強度では常時の自重に対して安定しません。堤体粘着力と堤体内部摩擦角、または地震時沈下量を記入してください",
)
NOT_ANALYSED = Text(
    "the ground may liquefy, and the analyses are turned off", "液状化のおそれがありますが、変形解析を行わない設定です"
)
_STRENGTHS = ("sand_friction_deg", "sand_cohesion_kn_m2", "clay_strength_per_n_kn_m2", "clay_strength_ratio")


def why_not(error: NoEquilibrium) -> Text:
    return _DOES_NOT_STAND if isinstance(error, DoesNotStand) else _NO_CONVERGENCE


class Embankment:
    """A levee on its site. Culverts and sheet piles take the displacement of the ground from here too."""

    def __init__(self, levee: Structure, shape: Shape, site: Site, unverified: Unverified) -> None:
        self._levee, self._shape, self._site, self._unverified = levee, shape, site, unverified
        self._logged = subsoil_of(levee, shape.crest_el_m, shape.ground_el_m, site, unverified)
        self._worst = at_its_worst(self._logged, site, shape.ground_el_m, unverified)

    def as_logged(self, motion: Motion) -> Deformation:
        """Raises `NoEquilibrium`."""
        return self._analyses[0].deform(motion, self._site.liquefaction[motion].khgl)

    def at_its_worst(self, motion: Motion) -> Deformation | None:
        """None if the log has no blind spot that matters."""
        return self._analyses[1].deform(motion, self._site.liquefaction[motion].khgl) if self._worst else None

    def estimate(self, motion: Motion, freeboard_m: float) -> Estimate:
        """The blind spots are tried only if the crest has room for the settlement of the ground as logged."""
        try:
            deformation = self.as_logged(motion)
        except NoEquilibrium as error:
            return Estimate(None, 0.0, inf, why_not(error), tuple(self.notes(liquefied=True)))
        shown = self._settlement(motion, Method.ANALYSIS, deformation)
        least_m, most_m, reasons, bound = shown.amount_m, shown.amount_m, [self._reason(shown)], None
        others: tuple[Settlement, ...] = ()
        if least_m <= freeboard_m:
            try:
                bound = self.at_its_worst(motion)
            except NoEquilibrium as error:
                most_m = inf
                reasons.append(why_not(error).at(self.blind_spots))
        if bound:
            others = (self._settlement(motion, Method.ANALYSIS_BOUND, bound),)
            most_m = max(most_m, others[0].amount_m)
            reasons.append(Text(f"it settles {most_m:.2f} m", f"沈下量は{most_m:.2f} mです").at(self.blind_spots))
            if any(isnan(one.n) for one in self._logged.foundation):  # with no N, nothing was judged as logged
                shown, others, deformation, reasons = others[0], (), bound, reasons[1:]
        if self._site.borehole.elevation_m is None:
            most_m = inf
            reasons.append(NO_ELEVATION)
        if most_m >= self._lost_m:  # and who knows where the crest of a lost levee ends up
            most_m = inf
        notes = self.notes(deformation.iterations > 0 or bound is not None, bound is not None)
        figure = figure_of(motion, deformation, self._shape, self._logged)
        return Estimate(shown, least_m, most_m, joined(reasons), tuple(notes), others, figure)

    def notes(self, liquefied: bool, bounded: bool = False) -> Iterator[Assumption]:
        levee, names = self._levee, ["body_saturated_m", "body_saturated_ratio"]
        names += ["g1_table", "stiffening", *_STRENGTHS] * liquefied + ["unseen_n"] * bounded
        if self._logged.is_assumed:
            soil = self._logged.fill.material.soil.key
            text = Text(
                f"where the boring does not log the body, it has the default properties of {soil}",
                f"ボーリングで確認できない堤体は、土質区分 {soil} の既定値としました",
            )
            yield Assumption("body", text)
            names += ["body_n"] * (levee.body_n is None)
        if levee.body_water_el_m is None:
            text = Text(
                f"the water table in the body is the boring's, {self._logged.water_el_m:.2f} m",
                f"堤体内水位はボーリングの孔内水位（{self._logged.water_el_m:.2f} m）としました",
            )
            yield Assumption("body_water", text)
        yield from map(self._unverified.note, names)

    @cached_property
    def _analyses(self) -> list[Analysis]:
        models = (Model(self._shape, subsoil, Meshing()) for subsoil in (self._logged, self._worst) if subsoil)
        return [Analysis(model, self._levee, self._unverified) for model in models]

    @property
    def _lost_m(self) -> float:
        """The analysis does not follow a change of shape, and would let a crest sink below all the ground around."""
        return round(self._shape.crest_el_m - min(self._shape.levels_m), 9)

    @property
    def blind_spots(self) -> Text:
        spots = joined(self._site.blind_spots or [Text("the body has no N value", "堤体にN値がありません")])
        return Text(f"with loose sand in the blind spots ({spots.en})", f"未確認の区間を緩い砂とした場合（{spots.ja}）")

    def _settlement(self, motion: Motion, method: Method, deformation: Deformation) -> Settlement:
        least_fl = float(deformation.fl.min())
        return Settlement(
            motion,
            method,
            min(round(deformation.settlement_m, 3), self._lost_m),
            round(deformation.shear_settlement_m, 3),
            round(deformation.reconsolidation_m, 3),
            least_fl if np.isfinite(least_fl) else None,
            deformation.fl.size,
            deformation.iterations,
        )

    def _reason(self, settlement: Settlement) -> Text:
        amount_m, share = settlement.amount_m, 100 * settlement.amount_m / self._shape.height_m
        if not settlement.iterations:
            return Text("the analysis finds no soil that liquefies", "変形解析では液状化する土層がありません")
        if amount_m >= self._lost_m:
            return Text("by analysis, the levee loses its whole height", "変形解析では堤防の全高が失われます")
        return Text(
            f"by analysis, the crest settles {amount_m:.2f} m, or {share:.0f} % of the height",
            f"変形解析による天端の沈下量は{amount_m:.2f} m（堤防高さの{share:.0f} %）です",
        )

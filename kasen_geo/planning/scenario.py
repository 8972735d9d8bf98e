"""`kasen scenario`: what to inspect first after an earthquake, real or supposed."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack

import numpy as np

from kasen_geo.arrays import Floats
from kasen_geo.formats.shake_map import ShakeMap
from kasen_geo.formats.sources import printable
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.rounding import half_up
from kasen_geo.guideline.terms import LEVEL_2, EditionName, Motion
from kasen_geo.messages import InputError, Kind, Origin, Problem, Text
from kasen_geo.options import PgaUnit
from kasen_geo.pipeline.sections import Section
from kasen_geo.pipeline.settings import PROBES_APART_M
from kasen_geo.pipeline.study import Inputs, PathLike, Study, collecting_seldom, study
from kasen_geo.planning.inspections import Shaken, inspections
from kasen_geo.planning.record import aid
from kasen_geo.results import Results
from kasen_geo.spatial.route import Route, stations
from kasen_geo.structures.levee import can_be_recomputed
from kasen_geo.structures.members.motions import GAL


@collecting_seldom()
def scenario(
    structures: PathLike | Iterable[PathLike],
    *,
    pga: PathLike,
    motion: str = Motion.L2_1,
    pga_unit: str = PgaUnit.GAL,
    **inputs: Unpack[Inputs],
) -> Results:
    """The layer `inspections`, from a raster of peak acceleration at the surface and the inputs of `assess`.

    `motion` is the kind of earthquake, `L2-1` or `L2-2`; `pga_unit` is `gal`, `g`, `m/s2` or `%g`.
    """
    _require_one_of("motion", motion, LEVEL_2)
    _require_one_of("pga_unit", pga_unit, list(PgaUnit))
    shake_map = ShakeMap(Path(pga), PgaUnit(pga_unit))
    basin = study(structures, inputs)
    shaken = _recomputed(list(_shaken(basin, shake_map, Motion(motion))), basin)
    basin = replace(basin, problems=[*basin.problems, *_gaps(shaken, Path(pga))])
    facts = {"motion": str(motion), "pga_unit": str(pga_unit), "pga_peak_gal": f"{shake_map.peak_gal:.6g}"}
    return aid("scenario", {"inspections": inspections(shaken)}, basin, {"pga": [Path(pga)]}, **facts)


def _require_one_of(name: str, value: str, choices: Sequence[str]) -> None:
    if value not in choices:
        listed = ", ".join(choices)
        raise InputError(f"{name} is one of {listed}, not {value}", f"{name} に使える値は {listed} です（{value}）")


def _shaken(basin: Study, shake_map: ShakeMap, motion: Motion) -> Iterator[Shaken]:
    """A reach takes the strongest shaking along it.

    Its check runs both level 2 motions, and starts one analysis from the other. So the two are scaled alike, and a
    scale of 1 is the design case itself.
    """
    probes = [_probes(section) for section in basin.sections]
    along = np.split(shake_map.gal_at(*np.concatenate(probes).T), np.cumsum([len(one) for one in probes])[:-1])
    for section, values_gal in zip(basin.sections, along, strict=True):
        case, site, known = section.case, section.site, ~np.isnan(values_gal)
        if not known.any():
            yield Shaken(section, motion)
            continue
        pga_gal = float(values_gal[known].max())
        khgl = _coefficient(pga_gal, case.structure.governing_edition)
        if site:
            site = basin.site_at(site.borehole, section.siting._replace(scale=khgl / site.liquefaction[motion].khgl))
        yield Shaken(section, motion, round(pga_gal, 1), khgl, bool(known.all()), site)


def _probes(section: Section) -> Floats:
    if not section.reach:
        return np.array([[section.point.x, section.point.y]])
    route = Route(section.reach.line)
    return route.at(stations(0, route.length_m, PROBES_APART_M))


def _coefficient(pga_gal: float, edition: Edition) -> float:
    """The acceleration over g. H24 I 5.7 rounds it to two places; three hold every design value of H28 and R6."""
    thousandths = half_up(pga_gal / GAL, 3)  # first, since a raster of single precision cannot hold 0.595
    return max(half_up(thousandths, 2), 0.01) if edition.name == EditionName.H24 else max(thousandths, 0.001)


def _recomputed(shaken: Sequence[Shaken], basin: Study) -> list[Shaken]:
    cases = {
        at: replace(one.section.case, site=one.site)
        for at, one in enumerate(shaken)
        if one.site and can_be_recomputed(one.section.case)
    }
    outcomes = dict(zip(cases, basin.runner.outcomes(list(cases.values())), strict=True))
    return [replace(one, outcome=outcomes.get(at)) for at, one in enumerate(shaken)]


def _gaps(shaken: Sequence[Shaken], raster: Path) -> Iterator[Problem]:
    if count := sum(not one.is_covered for one in shaken):
        text = Text(
            f"it has no data at {count} of the {len(shaken)} structures and reaches, or on a part of them",
            f"施設・区間{len(shaken)}件のうち{count}件で、全部または一部に値がありません",
        )
        yield Problem(Origin(printable(raster.name)), text, Kind.WARNING)

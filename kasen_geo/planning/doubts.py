"""The sections whose verdict hangs on what was assumed of the soil, found by varying it."""

from collections.abc import Iterator
from dataclasses import replace
from enum import StrEnum
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from kasen_geo.ground.borehole import Borehole, Sample
from kasen_geo.ground.site import Site
from kasen_geo.ground.soils import classify
from kasen_geo.options import Effort
from kasen_geo.pipeline.sections import Section
from kasen_geo.pipeline.study import Study
from kasen_geo.structures.case import Case
from kasen_geo.structures.siting import Siting, siting_of
from kasen_geo.structures.verdict import Verdict

FEWER_FINES, MORE_FINES, PLASTIC_IP = 0.4, 1.5, 30.0
WATER_DOUBT_M, UNREAD_WATER_M = 1.0, 2.0
NEIGHBOURS, NEIGHBOURS_WITHIN = 2, 2.0  # how many other borings are tried, and within how many radii


class Cause(StrEnum):
    NO_BORING = "no_boring"
    BLIND_SPOT = "blind_spot"
    OTHER_BORING = "other_boring"
    GROUND_TYPE = "ground_type"
    WATER_TABLE = "water_table"
    FINES = "fines"


class Doubt(NamedTuple):
    section: Section
    causes: frozenset[Cause]


def doubts_of(basin: Study) -> list[Doubt]:
    """A verdict is in doubt if one change flips it, if the log has left it open, or if it only lacks a boring."""
    site_at = cache(lambda borehole, siting: Siting.site(siting, borehole, basin.options.unverified))
    trials: list[tuple[int, Cause, Case]] = []
    causes: list[set[Cause]] = [set() for _ in basin.sections]
    for at, section in enumerate(basin.sections):
        case, site, verdict = section.case, section.site, section.outcome.verdict
        siting = siting_of(case.structure, case.members, section.place.zone)
        if site and verdict != Verdict.INCOMPLETE:
            trials += [
                (at, cause, replace(case, site=site_at(*one)))
                for cause, *one in _variants(section, site, siting, basin)
            ]
            causes[at] |= set(_unseen(site)) if verdict == Verdict.REVIEW else set()
        elif not site and verdict == Verdict.INCOMPLETE:
            if far := basin.index.around(section.point.x, section.point.y, count=1):
                trials.append(
                    (at, Cause.NO_BORING, replace(case, site=site_at(far[0].borehole, siting), effort=Effort.NONE))
                )
            else:
                causes[at].add(Cause.NO_BORING)
    for (at, cause, _), outcome in zip(trials, basin.runner.outcomes([case for *_, case in trials]), strict=True):
        if outcome.verdict not in (basin.sections[at].outcome.verdict, Verdict.INCOMPLETE):
            causes[at].add(cause)
    return [Doubt(section, frozenset(own)) for section, own in zip(basin.sections, causes, strict=True) if own]


def _unseen(site: Site) -> Iterator[Cause]:
    if site.blind_spots or site.borehole.elevation_m is None:
        yield Cause.BLIND_SPOT


def _variants(section: Section, site: Site, siting: Siting, basin: Study) -> Iterator[tuple[Cause, Borehole, Siting]]:
    borehole, within_m = site.borehole, NEIGHBOURS_WITHIN * basin.options.borehole_radius_m
    for tested in dict.fromkeys(_with_fines(borehole, factor) for factor in (FEWER_FINES, MORE_FINES)):
        if tested != borehole:
            yield Cause.FINES, tested, siting
    depth_m = borehole.water_depth_m
    for other_m in (
        [UNREAD_WATER_M] if depth_m is None else [max(depth_m - WATER_DOUBT_M, 0.0), depth_m + WATER_DOUBT_M]
    ):
        yield Cause.WATER_TABLE, replace(borehole, water_depth_m=other_m), siting
    for ground_type in site.types if len(site.types) > 1 else ():
        yield Cause.GROUND_TYPE, borehole, siting._replace(ground_type=ground_type)
    near = (
        []
        if section.entry.structure.borehole_id
        else basin.index.around(section.point.x, section.point.y, NEIGHBOURS + 1)
    )
    for match in near:
        if match.borehole.id != borehole.id and match.distance_m <= within_m:
            yield Cause.OTHER_BORING, match.borehole, siting


def _with_fines(borehole: Borehole, factor: float) -> Borehole:
    """As if each layer that was never graded had been found so. With more fines, a silt is also found plastic."""
    found = []
    for (top_m, bottom_m), layer in zip(
        pairwise([0.0, *(one.bottom_m for one in borehole.layers)]), borehole.layers, strict=True
    ):
        soil = classify(layer.name)
        graded = any(top_m < one.depth_m <= bottom_m and one[1:5] != (None,) * 4 for one in borehole.samples)
        if soil.is_soil and not soil.plastic and not graded:
            is_plastic = factor > 1 and soil.fc_pct > 50
            found.append(Sample(bottom_m, min(factor * soil.fc_pct, 100.0), ip=PLASTIC_IP if is_plastic else None))
    return replace(borehole, samples=(*borehole.samples, *found))

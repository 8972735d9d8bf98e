"""The terms of a site's TG and FL that the site does not keep. They come from the functions that it used."""

from collections.abc import Iterator
from itertools import groupby

import numpy as np

from kasen_geo.ground.ground_type import _mean_n, _strata
from kasen_geo.ground.liquefaction import slices_to_judge
from kasen_geo.ground.site import Site
from kasen_geo.guideline import practice
from kasen_geo.guideline.h24 import liquefaction as older
from kasen_geo.guideline.r6 import liquefaction as newer
from kasen_geo.guideline.terms import EditionName
from kasen_geo.guideline.unverified import Unverified


def tg_layers(site: Site, unverified: Unverified) -> Iterator[tuple[object, ...]]:
    """Above the bedrock: top, bottom, soil, mean N, Vs, and what gave Vs."""
    bedrock_m = site.ground.bedrock_m
    above = (one for one in _strata(site.profile) if bedrock_m is None or one.top_m < bedrock_m)
    for (measured, layer), group in groupby(above, lambda one: (one.vs_m_s, one.piece and one.piece.layer)):
        parts = list(group)
        where = parts[0].top_m, parts[-1].bottom_m, layer.name if layer else None
        if measured is not None:
            yield *where, None, measured, "measured"
            continue
        n, cohesive = _mean_n(parts)
        if n < 1:
            yield *where, n, practice.vs_below_n1_m_s(n, cohesive, unverified), "soft"
        else:
            n = min(n, practice.bedrock_n(cohesive))
            yield *where, n, practice.vs_from_n_m_s(n, cohesive), "clay" if cohesive else "sand"


def fl_terms(site: Site, edition: EditionName, unverified: Unverified) -> dict[str, np.ndarray]:
    """For each judged slice."""
    soil, profile = site.resistance, site.profile
    form = {EditionName.H24: "older", EditionName.H28: unverified.h28_rl_form}.get(edition, "newer")
    of_sand = (older if form == "older" else newer).na_sand(soil.n1, soil.fc_pct)
    return {
        "at_test_kn_m2": np.array([profile.effective_at_test_kn_m2(one.test_m) for one in slices_to_judge(profile)]),
        "na": np.where(soil.d50_mm < newer.GRAVEL_D50_MM, of_sand, newer.na_gravel(soil.n1, soil.d50_mm)),
        "rl_form": np.full(soil.n.size, form, dtype=object),
    }

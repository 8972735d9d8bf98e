"""The columns that describe a site, be it a boring's or a structure's."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from kasen_geo.ground.liquefaction import Resistance
from kasen_geo.ground.site import Site
from kasen_geo.guideline.terms import GroundType, Motion
from kasen_geo.results.columns import from_columns

SUFFIXES = {motion: motion.lower().replace("-", "_") for motion in Motion}


def ground_columns(site: Site | None, types: Sequence[GroundType]) -> dict[str, object]:
    """`ground_type` is the stiffest type possible. Each motion's liquefaction takes its own worst."""
    results = site.liquefaction if site else {}
    return {
        "ground_type": types[0] if types else None,
        "ground_types": ",".join(types) or None,
        "tg_s": site.ground.tg_s if site else None,
        **{f"pl_{suffix}": results[motion].pl if motion in results else None for motion, suffix in SUFFIXES.items()},
    }


def liquefaction_table(table: str, sites: Sequence[Site], keys: Mapping[str, Sequence[object]]) -> pd.DataFrame:
    """A row for each site, motion and judged slice. `keys` has the columns that identify the sites."""
    blocks = [(at, site.resistance, result) for at, site in enumerate(sites) for result in site.liquefaction.values()]
    sizes = np.array([soil.n.size for _, soil, _ in blocks], dtype=int)

    def each(values: Sequence[object], dtype: type) -> np.ndarray:
        return np.repeat(np.array(values, dtype=dtype), sizes)

    def stacked(arrays: Sequence[np.ndarray]) -> np.ndarray:
        return np.concatenate(arrays) if arrays else np.empty(0)

    columns = {name: each([values[at] for at, _, _ in blocks], object) for name, values in keys.items()}
    columns["motion"] = each([result.shaking.motion.value for *_, result in blocks], object)
    columns["khgl"] = each([result.khgl for *_, result in blocks], float)
    for at, name in enumerate(Resistance._fields):
        columns[name] = stacked([soil[at] for _, soil, _ in blocks])
    for name, field in {"r": "r", "l": "stress_ratio", "fl": "fl", "de": "de"}.items():
        columns[name] = stacked([getattr(result, field) for *_, result in blocks])
    return from_columns(table, columns)

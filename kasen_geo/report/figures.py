"""`kasen figures`: a file for each figure of a run."""

import re
from collections.abc import Callable, Collection, Iterator
from functools import partial
from hashlib import sha256
from pathlib import Path

import pandas as pd

from kasen_geo.formats.output import replacing
from kasen_geo.messages import InputError, Language, Text
from kasen_geo.progress import Progress, Stage, counted
from kasen_geo.report.levees import deformed_section, long_profile
from kasen_geo.results import Results
from kasen_geo.results.stored import read_results
from kasen_geo.structures.levee.drawing import DEFORMED_SECTION


def write_figures(
    source: Path, folder: Path, ids: Collection[str], language: Language, progress: Progress
) -> list[Path]:
    """Of the structures in `ids`, or of all."""
    results = read_results(source)
    known = results["structures"]["id"].tolist()
    if unknown := ", ".join(sorted(set(ids) - set(known))):
        raise InputError(f"there is no structure {unknown}", f"施設 {unknown} がありません").at(source.name)
    stems = file_stems(known)
    wanted = [one for one in _figures(results, language) if not ids or one[0] in ids]
    paths = []
    for key, suffix, draw in counted(wanted, Stage.DRAWING, progress):
        paths.append(folder / f"{stems[key]}_{suffix}.svg")
        with replacing(paths[-1]) as draft:
            draft.write_text(draw(), encoding="utf-8")
    return paths


def file_stems(ids: Collection[str]) -> dict[str, str]:
    """Names that are safe and distinct on every system. An id that is no such name is followed by its hash."""
    stems, taken = {}, set()
    for key in ids:
        stem = re.sub(r"[^\w-]|_", "-", key)[:60]
        if stem != key or stem.casefold() in taken or re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d|-.*", stem):
            stem = f"{stem.lstrip('-')}~{sha256(key.encode()).hexdigest()[:8]}"
        stems[key] = stem
        taken.add(stem.casefold())
    return stems


def _figures(results: Results, language: Language) -> Iterator[tuple[str, str, Callable[[], str]]]:
    reaches = results["levee_reaches"]
    for key, own in reaches.groupby("id", sort=False):
        yield key, "profile", partial(long_profile, own, _name(own.iloc[0]), language)
    rows = (*results["structures"].to_dict("records"), *reaches.to_dict("records"))
    sections = {(row["id"], _reach(row["reach"])): row for row in rows}
    settled = results["settlements"].drop_duplicates(["id", "reach", "motion"])
    amounts_m = {(one.id, _reach(one.reach), one.motion): one.settlement_m for one in settled.itertuples()}
    figures = results["figures"]
    for one in figures[figures["kind"] == DEFORMED_SECTION].itertuples():
        section, number = sections[one.id, _reach(one.reach)], _reach(one.reach)
        where = [Text(f"reach {number}", f"区間{number}").to(language)] * bool(number)
        where += [f"{section['chainage_km']:.3f} km"] if pd.notna(section["chainage_km"]) else []
        amount_m = amounts_m[one.id, number, one.motion]
        settles = Text(f"settlement {amount_m:.2f} m", f"沈下量 {amount_m:.2f} m").to(language)
        title = "  ".join([_name(section), *where, one.motion, settles])
        suffix = f"{number:04}_{one.motion}" if number else one.motion
        yield one.id, suffix, partial(deformed_section, one.data, section, title, language)


def _reach(number: float | None) -> int:
    """0 for a point."""
    return 0 if number is None or pd.isna(number) else int(number)


def _name(row: pd.Series) -> str:
    return f"{row['id']} {row['name']}" if pd.notna(row["name"]) else str(row["id"])

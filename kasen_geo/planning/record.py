"""The file of a planning aid: its layers, and the record of its run."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from kasen_geo.messages import Text
from kasen_geo.pipeline.sections import Section
from kasen_geo.pipeline.study import Study
from kasen_geo.results import Results
from kasen_geo.results.record import record_tables, run_table

NOT_A_CHECK = Text(
    "A planning aid, not a check of the guideline", "計画の参考資料であり、指針に基づく照査ではありません"
)
LAYERS = {
    "priorities": Text("What to fix first", "対策の優先順位"),
    "remedies": Text("What would pass", "照査を満足する対策の目安"),
    "next_borings": Text("Where to drill", "追加調査の候補地点"),
    "inspections": Text("What to inspect", "地震後の点検順位"),
    "changes": Text("Verdicts that changed", "判定の変化"),
}


def aid(
    kind: str, layers: Mapping[str, pd.DataFrame], basin: Study, more: Mapping[str, Sequence[Path]], **facts: str
) -> Results:
    """`more` has the input files that a check does not take."""
    inputs, facts = {**basin.inputs, **more}, _label(kind) | facts
    record = record_tables(basin.checked, basin.survey, basin.problems, basin.options, inputs, basin.facts | facts)
    tables = {**layers, **{name: record[name] for name in ("assumptions", "problems", "run")}}
    return Results(tables, inputs=[path for paths in inputs.values() for path in paths])


def aid_without_study(
    kind: str,
    layers: Mapping[str, pd.DataFrame],
    problems: pd.DataFrame,
    inputs: Mapping[str, Sequence[Path]],
    **facts: str,
) -> Results:
    """One that is made from stored results."""
    tables = {**layers, "problems": problems, "run": run_table(_label(kind) | facts, inputs)}
    return Results(tables, inputs=[path for paths in inputs.values() for path in paths])


def _label(kind: str) -> dict[str, str]:
    return {"aid": kind, "note": NOT_A_CHECK.en, "note_ja": NOT_A_CHECK.ja}


def where(section: Section) -> dict[str, object]:
    """The columns that every layer of an aid starts with."""
    structure = section.entry.structure
    return {
        **dict(zip(("id", "reach"), section.key, strict=True)),
        "name": structure.name,
        "type": structure.type,
        "basin": section.basin,
        "chainage_km": section.chainage_km,
        "length_m": section.length_m,
        "geometry": section.point,
    }

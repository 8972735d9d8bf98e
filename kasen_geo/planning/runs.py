"""One side of a comparison: the tables of a run, by structure and reach.

An earlier release wrote fewer tables and columns. What a file lacks is None, and is not compared.
"""

import json
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

import pandas as pd

from kasen_geo.messages import Kind, Text
from kasen_geo.results import Results
from kasen_geo.results.columns import from_records

Row = dict[str, Any]
NEWER_MOTION = "h24+newer_motion"  # in place of an edition
_NOT_OPTIONS = ("jobs", "unverified")
_LOGS = ("borehole_layers", "borehole_spt", "borehole_samples", "borehole_vs")


class Run:
    def __init__(self, results: Results, name: Text) -> None:
        self.name, self._results = name, results
        self._indices: dict[str, defaultdict[tuple[object, ...], list[Row]]] = {}

    @cached_property
    def sections(self) -> dict[str, list[Row]]:
        """By id: a levee line's reaches, or else the structure itself."""
        return {
            row["id"]: [row | reach for reach in self.where("levee_reaches", id=row["id"]) or ()] or [row]
            for row in _rows(self._results["structures"])
        }

    @cached_property
    def facts(self) -> dict[str, str]:
        return dict(self._results["run"][["key", "value"]].to_numpy())

    @cached_property
    def options(self) -> Row:
        """Those that bear on the results, with the unverified values among them."""
        options: Row = json.loads(self.facts["options"])
        return {name: value for name, value in (options | options["unverified"]).items() if name not in _NOT_OPTIONS}

    @cached_property
    def digests(self) -> list[str]:
        return sorted(value for key, value in self.facts.items() if key.startswith("sha256:"))

    @cached_property
    def formulas(self) -> frozenset[str]:
        return frozenset(self._results.get("formulas", {}).get("formula", ()))

    @property
    def set_aside(self) -> pd.DataFrame:
        return from_records("problems", self.where("problems", kind=Kind.SET_ASIDE) or ())

    def log_of(self, borehole_id: str) -> list[list[Row] | None]:
        return [self.where(table, borehole_id=borehole_id) for table in _LOGS]

    def where(self, table: str, **values: object) -> list[Row] | None:
        """None if the file has no such table."""
        if table not in self._results:
            return None
        if (name := f"{table}:{','.join(values)}") not in self._indices:
            self._indices[name] = defaultdict(list)
            for row in _rows(self._results[table]):
                self._indices[name][tuple(row[column] for column in values)].append(row)
        return self._indices[name][tuple(values.values())]


def _rows(frame: pd.DataFrame) -> Iterable[Row]:
    plain = pd.DataFrame(frame).astype(object)
    rows: list[Any] = plain.where(plain.notna(), None).to_dict("records")
    return rows

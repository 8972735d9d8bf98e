"""The tables that are related to the register."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from kasen_geo.formats.related import Related, Sourced
from kasen_geo.formats.rows import named
from kasen_geo.formats.tables import IsHeader, Table, read_tables
from kasen_geo.messages import InputError, Origin, Problem, Text
from kasen_geo.schema import Row
from kasen_geo.structures.shape import Shape, SurveyPoint, surveyed

SCHEMAS = (SurveyPoint,)


class CrossSection(NamedTuple):
    chainage_km: float | None
    shape: Shape
    origin: Origin


class Members(NamedTuple):
    """By the id of the structure."""

    cross_sections: dict[str, list[CrossSection]]
    spoiled: dict[str | None, Problem]
    problems: list[Problem]


def member_tables(tables: Sequence[Table]) -> list[Table]:
    return [table for schema in SCHEMAS for table in named(schema, tables)]


def tables_of(schema: type[Row], path: Path, is_header: IsHeader) -> list[Table]:
    """A file that is given for one kind of table: those of its name, or else all that it has, under that name."""
    tables = read_tables(path, is_header)
    return named(schema, tables) or [replace(table, role=schema.table_names[0]) for table in tables if table.header]


def read_members(tables: Sequence[Table], ids: Collection[str | None]) -> Members:
    related = Related(tables, "id", ids, Text("structure", "施設"))
    sections = {}
    for key, points in related.read(SurveyPoint).items():
        if key not in related.spoiled:  # without the bad row, its neighbours would be joined into another shape
            sections[key] = _cross_sections(key, points, related)
    return Members(sections, related.spoiled, related.problems)


def _cross_sections(key: str, points: list[Sourced[SurveyPoint]], related: Related) -> list[CrossSection]:
    stations = defaultdict(list)
    for point in points:
        stations[point.row.chainage_km].append(point)
    sections = []
    for chainage_km, own in stations.items():
        try:
            if chainage_km is None and len(stations) > 1:
                raise InputError("the chainage is blank, and other rows have one", "距離標が未記入の行が混在しています")
            shape = surveyed([(point.row.offset_m, point.row.elevation_m) for point in own])
        except InputError as error:
            related.refuse(Problem(own[0].origin, error.text, id=key), key)
        else:
            sections.append(CrossSection(chainage_km, shape, own[0].origin))
    return [] if key in related.spoiled else sorted(sections, key=lambda section: section.chainage_km or 0.0)

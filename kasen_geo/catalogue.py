"""The input schema and the vocabulary as plain data, for templates, pages, and fronts that cannot import the engine."""

from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple

from kasen_geo.formats.boring_tables import SCHEMAS as BORING_SCHEMAS
from kasen_geo.formats.members import SCHEMAS as MEMBER_SCHEMAS
from kasen_geo.formats.polygons import Basin
from kasen_geo.formats.positions import Position
from kasen_geo.formats.rows import base_type
from kasen_geo.formats.styles import LOOKS, SHAPES
from kasen_geo.guideline.terms import LEVEL_2, EditionName, StructureType
from kasen_geo.options import Effort, Options, PgaUnit
from kasen_geo.planning.record import LAYERS as AID_LAYERS
from kasen_geo.planning.record import NOT_A_CHECK
from kasen_geo.schema import Column, Row
from kasen_geo.structures.aspects import ASPECTS
from kasen_geo.structures.members import TABLES
from kasen_geo.structures.register import Structure
from kasen_geo.structures.required import MEMBERS
from kasen_geo.structures.shape import SurveyPoint
from kasen_geo.structures.verdict import LABELS
from kasen_geo.version import FORMAT_VERSION

SCHEMAS: tuple[type[Row], ...] = (Structure, *MEMBER_SCHEMAS, *BORING_SCHEMAS, Basin)
YES_NO = {True: "true", False: "false"}
"""Stored as text. In a Boolean field, QGIS 3.22 saves a value list's "true" as 0."""
USERS: dict[type[Row], tuple[StructureType, ...]] = {
    SurveyPoint: (StructureType.LEVEE, StructureType.SLUICEWAY),
    **dict(TABLES.items()),
}
"""Each table that is related to the register, and the types that use it."""
_TYPES: dict[type, str] = {float: "double", int: "integer"}
_SIGNS = {"exclusiveMinimum": ">", "minimum": ">=", "exclusiveMaximum": "<", "maximum": "<="}


class Field(NamedTuple):
    """All that the schema declares of one column."""

    name: str
    column: Column
    kind: type
    required: bool
    bounds: Mapping[str, float]  # by sign, the lower first

    @property
    def choices(self) -> dict[str, str]:
        """Each value as it is stored, if they are few, with its usual Japanese word: the first that is declared."""
        words = {value: word for word, value in reversed(list(self.column.words.items()))}
        if issubclass(self.kind, Enum):
            return {one.value: words.get(one, one.value) for one in self.kind}
        yes_no = {YES_NO[True]: words.get(True, "はい"), YES_NO[False]: words.get(False, "いいえ")}
        return yes_no if self.kind is bool else {}


def fields_of(schema: type[Row]) -> list[Field]:
    properties, fields = schema.model_json_schema()["properties"], []
    for name, column in schema.columns().items():
        info, limits = schema.model_fields[name], properties[name].get("anyOf", [properties[name]])[0]
        bounds = {sign: limits[key] for key, sign in _SIGNS.items() if key in limits}
        fields.append(Field(name, column, base_type(info.annotation), info.is_required(), bounds))
    return fields


def catalogue() -> dict[str, object]:
    return {
        "format_version": FORMAT_VERSION,
        "tables": {schema.table_names[0]: _table(schema) for schema in SCHEMAS},
        "member_tables": {schema.table_names[0]: USERS[schema] for schema in MEMBER_SCHEMAS},
        "position": {name: [name, one.ja, *one.aliases] for name, one in Position.columns().items()},
        "options": Options().model_dump(exclude={"unverified"}),
        "efforts": list(Effort),
        "editions": list(EditionName),
        "level_2": LEVEL_2,
        "pga_units": list(PgaUnit),
        "aid_layers": AID_LAYERS,
        "not_a_check": NOT_A_CHECK,
        "verdicts": {verdict: {"label": LABELS[verdict], "colour": look.colour} for verdict, look in LOOKS.items()},
        "shapes": SHAPES,
        "members": MEMBERS,
        "aspects": ASPECTS,
    }


def _table(schema: type[Row]) -> dict[str, object]:
    columns = {
        field.name: {
            "ja": field.column.ja,
            "meaning": field.column.meaning,
            "unit": field.column.unit,
            "type": _TYPES.get(field.kind, "string"),
            "required": field.required,
            "bounds": [f"{sign} {limit}" for sign, limit in field.bounds.items()],
            "choices": field.choices,
        }
        for field in fields_of(schema)
    }
    return {"names": schema.table_names, "columns": columns}

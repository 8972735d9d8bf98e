"""The input schema and the vocabulary as plain data, for fronts that cannot import the engine."""

from enum import Enum

from kasen_geo.formats.boring_tables import SCHEMAS
from kasen_geo.formats.members import SCHEMAS as MEMBER_SCHEMAS
from kasen_geo.formats.polygons import Basin
from kasen_geo.formats.positions import Position
from kasen_geo.formats.rows import base_type
from kasen_geo.formats.styles import LOOKS, SHAPES
from kasen_geo.guideline.terms import EditionName
from kasen_geo.options import Effort, Options
from kasen_geo.schema import Row
from kasen_geo.structures.aspects import ASPECTS
from kasen_geo.structures.register import Structure
from kasen_geo.structures.required import MEMBERS
from kasen_geo.structures.verdict import LABELS
from kasen_geo.version import FORMAT_VERSION

_TYPES: dict[type, str] = {float: "double", int: "integer", bool: "boolean"}
_BOUNDS = {"exclusiveMinimum": ">", "minimum": ">=", "exclusiveMaximum": "<", "maximum": "<="}


def catalogue() -> dict[str, object]:
    schemas: tuple[type[Row], ...] = (Structure, *MEMBER_SCHEMAS, *SCHEMAS, Basin)
    return {
        "format_version": FORMAT_VERSION,
        "tables": {schema.table_names[0]: _table(schema) for schema in schemas},
        "member_tables": [schema.table_names[0] for schema in MEMBER_SCHEMAS],
        "position": {name: [name, one.ja, *one.aliases] for name, one in Position.columns().items()},
        "options": Options().model_dump(exclude={"unverified"}),
        "efforts": list(Effort),
        "editions": list(EditionName),
        "verdicts": {verdict: {"label": LABELS[verdict], "colour": look.colour} for verdict, look in LOOKS.items()},
        "shapes": SHAPES,
        "members": MEMBERS,
        "aspects": ASPECTS,
    }


def _table(schema: type[Row]) -> dict[str, object]:
    properties, columns = schema.model_json_schema()["properties"], {}
    for name, column in schema.columns().items():
        field = schema.model_fields[name]
        kind, limits = base_type(field.annotation), properties[name].get("anyOf", [properties[name]])[0]
        # The first word for each value is its usual Japanese name.
        japanese = {value: word for word, value in reversed(list(column.words.items()))}
        columns[name] = {
            "ja": column.ja,
            "meaning": column.meaning,
            "unit": column.unit,
            "type": _TYPES.get(kind, "string"),
            "required": field.is_required(),
            "bounds": [f"{sign} {limits[key]}" for key, sign in _BOUNDS.items() if key in limits],
            "choices": {one.value: japanese.get(one, one.value) for one in kind} if issubclass(kind, Enum) else {},
        }
    return {"names": schema.table_names, "columns": columns}

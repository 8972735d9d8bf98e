"""The schema in Japanese words."""

import tomllib
from importlib.resources import files

from kasen_geo.catalogue import Field
from kasen_geo.schema import Row

MEANINGS: dict[str, dict[str, str]] = tomllib.loads((files(__package__) / "meanings.toml").read_text(encoding="utf-8"))
_SIGNS = {">": "より大きく", ">=": "以上", "<": "未満", "<=": "以下"}
_POWERS = str.maketrans("234", "²³⁴")


def title(schema: type[Row]) -> str:
    return next(name for name in schema.table_names if not name.isascii())


def purpose(table: str) -> str:
    return MEANINGS["tables"].get(table, "")


def meaning(table: str, field: Field) -> str:
    return MEANINGS.get(table, {}).get(field.name) or MEANINGS["shared"].get(field.name) or field.column.meaning


def unit(field: Field) -> str:
    return (field.column.unit or "").replace("degrees", "度").translate(_POWERS)


def header(field: Field, gap: str = " ") -> str:
    return "＊" * field.required + field.column.ja + (f"{gap}({unit(field)})" if unit(field) else "")


def numbers(field: Field) -> str:
    """Those that it takes, as 0より大きく200以下の数値. Nothing, if it takes words."""
    if field.kind not in (int, float):
        return ""
    span = "".join(f"{limit:,.10g}{_SIGNS[sign]}" for sign, limit in field.bounds.items())
    return (span and f"{span}の").replace("大きくの", "大きい") + ("整数" if field.kind is int else "数値")

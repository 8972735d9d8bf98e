"""Writes the reference pages from the schema, each below its mark. `make docs` runs it, and a test holds them to it."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from kasen_geo.catalogue import SCHEMAS, Field, fields_of
from kasen_geo.formats.positions import Position
from kasen_geo.formats.systems import System
from kasen_geo.schema import Row
from kasen_geo.structures.aspects import ASPECTS
from kasen_geo.structures.members import TABLES
from kasen_geo.template import japanese
from kasen_geo.template.forms import BASINS, FORMS

MARK = "<!-- The rest is written by reference.py. -->\n"
_POSITION = [*fields_of(Position), *fields_of(System)]
_MOST_WORDS = 5
_HEAD = ("Column", "Japanese", "Values", "Meaning")
_HEAD_JA = ("見出し", "英語名", "値", "意味")


def pages() -> dict[Path, str]:
    lines = {"columns.md": _columns(), "members.md": _members(), "columns.ja.md": _in_japanese()}
    paths = {Path(__file__).with_name(name): own for name, own in lines.items()}
    return {
        path: path.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "\n".join(own) + "\n"
        for path, own in paths.items()
    }


def _columns() -> Iterator[str]:
    yield from _section("## A position", _HEAD, map(_row, _POSITION))
    for schema in (one for one in SCHEMAS if one not in TABLES):
        yield from _section(f"## {_title(schema)}", _HEAD, map(_row, fields_of(schema)), _other_names(schema))


def _members() -> Iterator[str]:
    for schema in TABLES:
        yield from _section(f"### {_title(schema)}", _HEAD, map(_row, fields_of(schema)[1:]))
    aspects = ((f"`{key}`", en, ja) for key, (en, ja) in ASPECTS.items())
    yield from _section("## Aspects", ("`aspect`", "English", "Japanese"), aspects, "What a check compares.")


def _in_japanese() -> Iterator[str]:
    """In the order of the template."""
    yield from _section("## 位置", _HEAD_JA, (_row_ja("", field) for field in _POSITION))
    for form in (*FORMS.values(), BASINS):
        rows = (_row_ja(form.name, field) for field in form.fields)
        yield from _section(f"## {form.title} `{form.name}`", _HEAD_JA, rows, f"{japanese.purpose(form.name)}。")


def _section(title: str, head: Sequence[str], rows: Iterable[Sequence[str]], note: str = "") -> Iterator[str]:
    yield from ("", title, *(("", note) if note else ()), "", f"| {' | '.join(head)} |", "|---" * len(head) + "|")
    yield from (f"| {' | '.join(row)} |" for row in rows)


def _title(schema: type[Row]) -> str:
    return f"`{schema.table_names[0]}` {japanese.title(schema)}"


def _other_names(schema: type[Row]) -> str:
    names = [f"`{name}`" for name in schema.table_names[1:] if name != japanese.title(schema)]
    return f"The table may also be named {' or '.join(names)}." if names else ""


def _row(field: Field) -> Sequence[str]:
    column, bounds = field.column, [f"{sign} {limit:g}" for sign, limit in field.bounds.items()]
    values = [f"`{value}` {_words(field, value)}" for value in field.choices]
    if field.kind is bool and not column.words:
        values = ["Yes or no" if field.required else "Yes or no; blank is no"]
    elif not values:
        values = ["Text"] if field.kind is str else [*filter(None, [column.unit]), *bounds]
        values += [f"{_words(field, value)} is {value:g}" for value in dict.fromkeys(column.words.values())]
    name = _bold(f"`{field.name}`", field.required)
    return name, ", ".join([column.ja, *column.aliases]), ", ".join(map(str.strip, values)), column.meaning


def _row_ja(table: str, field: Field) -> Sequence[str]:
    values = "、".join(filter(None, [*field.choices.values(), japanese.numbers(field)]))
    values += f"（{unit}）" if (unit := japanese.unit(field)) else ""
    return _bold(field.column.ja, field.required), f"`{field.name}`", values or "文字列", japanese.meaning(table, field)


def _words(field: Field, value: object) -> str:
    words = [
        word for word, meant in field.column.words.items() if str(meant).lower() == str(value).lower() != word.lower()
    ]
    return " / ".join(words if len(words) <= _MOST_WORDS else [*words[:2], "…"])


def _bold(text: str, required: bool) -> str:
    return f"**{text}**" if required else text


if __name__ == "__main__":
    for page, text in pages().items():
        page.write_text(text, encoding="utf-8")

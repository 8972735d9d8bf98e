"""Writes the tables of members.md from the schema. `make docs` runs it, and a test holds the page to it."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from kasen_geo.catalogue import catalogue
from kasen_geo.structures.aspects import ASPECTS
from kasen_geo.structures.members import TABLES

PAGE = Path(__file__).with_name("members.md")
MARK = "<!-- The rest is written by reference.py. -->\n"


def page() -> str:
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "\n".join(_lines()) + "\n"


def _lines() -> Iterator[str]:
    tables: Any = catalogue()["tables"]
    for schema in TABLES:
        name, japanese = schema.table_names[:2]
        yield from ("", f"### `{name}` {japanese}", "", "| Column | Japanese | Values | Meaning |", "|---|---|---|---|")
        for key, column in list(tables[name]["columns"].items())[1:]:
            shown = f"**`{key}`**" if column["required"] else f"`{key}`"
            yield f"| {shown} | {column['ja']} | {_values(column)} | {column['meaning']} |"
    yield from (
        "",
        "## Aspects",
        "",
        "What a check compares.",
        "",
        "| `aspect` | English | Japanese |",
        "|---|---|---|",
    )
    yield from (f"| `{key}` | {en} | {ja} |" for key, (en, ja) in ASPECTS.items())


def _values(column: dict[str, Any]) -> str:
    if column["choices"]:
        return ", ".join(f"`{key}`" + (f" {word}" if word != key else "") for key, word in column["choices"].items())
    bounds = [f"{sign} {float(limit):g}" for sign, limit in map(str.split, column["bounds"])]
    words = {"string": "Text", "boolean": "Yes or no; blank is no"}
    return words.get(column["type"]) or ", ".join(filter(None, [column["unit"], *bounds]))


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

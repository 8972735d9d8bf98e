"""From the cells of a table to typed rows, as their schema declares them."""

import re
from collections.abc import Iterable, Iterator, Mapping
from enum import Enum
from functools import cache
from typing import Annotated, Any, Generic, TypeVar, get_args, get_origin

from pydantic import ValidationError

from kasen_geo.formats.tables import IsHeader, Line, Table
from kasen_geo.formats.text import folded, is_blank, kilometres, number
from kasen_geo.messages import InputError, Text, joined
from kasen_geo.schema import Row
from kasen_geo.validation import explain

R = TypeVar("R", bound=Row)

SHAPEFILE_NAME_BYTES = 10
_UNIT_SPELLINGS = {
    "T.P. m": ("m", "t.p.m", "t.p.+m", "t.p.", "tpm", "tp+m", "tp", "m,t.p.", "mt.p.", "t.p.,m"),
    "1:n": ("n", "割"),
    "degrees": ("deg", "度", "°", "10進", "十進"),
    "m": ("gl-m",),
    "km": ("k",),
    "gal": ("cm/s2", "cm/sec2", "cm/s^2", "cm/s/s"),
    "s": ("sec", "秒"),
    "N/mm2": ("mpa",),
    "kN/m2": ("kpa",),
}
_BOOLEANS = {
    **dict.fromkeys(("true", "yes", "y", "1", "はい", "○", "〇"), True),
    **dict.fromkeys(("false", "no", "n", "0", "いいえ", "×"), False),
}


class Binding(Generic[R]):
    """A schema laid over a table."""

    def __init__(self, model: type[R], table: Table) -> None:
        self.model, self.table = model, table
        self.at: dict[str, int] = {}
        names = _spellings(model, truncated=table.origin.source.lower().endswith(".shp"))
        columns = model.columns()
        self._faults: list[Text] = []
        # Plain headers go first, so that 施設名 is not challenged by 施設名(かな).
        for position, header in sorted(enumerate(table.header), key=lambda item: bool(_split(item[1])[1])):
            stem, bracket = _split(header)
            if (name := names.get(stem)) is None:
                continue
            unit = columns[name].unit
            if name in self.at:
                if unit or not bracket:
                    other = table.header[self.at[name]]
                    en, ja = f"'{other}' and '{header}' are the same column", f"「{other}」と「{header}」は同じ列です"
                    self._faults.append(Text(en, ja))
                continue
            if unit and bracket and bracket not in (folded(unit), *_UNIT_SPELLINGS.get(unit, ())):
                en, ja = f"column '{header}' must be in {unit}", f"列「{header}」は {unit} で記入してください"
                self._faults.append(Text(en, ja))
            self.at[name] = position

    @property
    def missing(self) -> list[str]:
        return [name for name, info in self.model.model_fields.items() if info.is_required() and name not in self.at]

    def require(self) -> None:
        """Raise if the header cannot be used."""
        columns, seen = self.model.columns(), ", ".join(self.table.header)[:200]
        absent = [
            Text(
                f"no column {name} ({columns[name].ja}) among: {seen}",
                f"列「{columns[name].ja}」（{name}）がありません。見出し: {seen}",
            )
            for name in self.missing[:1]
        ]
        if faults := absent + self._faults:
            raise InputError(*joined(faults).at(self.table.label))

    def text(self, line: Line, name: str) -> str | None:
        position = self.at.get(name, len(line.cells))
        return (
            line.cells[position].strip() if position < len(line.cells) and not is_blank(line.cells[position]) else None
        )

    def parse(self, line: Line) -> R:
        if line.fault:
            raise InputError(*line.fault)
        values: dict[str, object] = {}
        for name in self.at:
            if (text := self.text(line, name)) is not None:
                try:
                    values[name] = _value(self.model, name, text)
                except InputError as error:
                    raise error.at(self._header(name)) from None
        try:
            return self.model.model_validate(values)
        except ValidationError as error:
            raise InputError(*explain(error, self._header)) from None

    def _header(self, name: str) -> str:
        return self.table.header[self.at[name]]


def header_test(*models: type[Row]) -> IsHeader:
    known = {spelling for model in models for spelling in _spellings(model, truncated=False)}
    return lambda cell: _split(cell)[0] in known


def named(model: type[Row], tables: Iterable[Table]) -> list[Table]:
    """The tables that bear one of the schema's names."""
    return [one for one in tables if folded(one.role or one.origin.table or "") in map(folded, model.table_names)]


def _split(header: str) -> tuple[str, str]:
    """A header's name, and what follows it in brackets."""
    text = folded(header)
    match = re.fullmatch(r"(.+?)[(\[]([^()\[\]]*)[)\]]", text)
    stem, bracket = match.groups() if match else (text, "")
    return re.sub("[_-]", "", stem), bracket


@cache
def _spellings(model: type[Row], truncated: bool) -> dict[str, str]:
    def forms(header: str) -> Iterator[str]:
        yield header
        if truncated:
            yield from (
                header.encode(code)[:SHAPEFILE_NAME_BYTES].decode(code, "ignore") for code in ("utf-8", "cp932")
            )

    return {
        _split(form)[0]: name
        for name, column in model.columns().items()
        for header in (name, column.ja, *column.aliases)
        for form in forms(header)
    }


def base_type(annotation: Any) -> type:
    """The `float` of `Annotated[float, ...] | None`."""
    while get_origin(annotation) is Annotated or get_args(annotation):
        annotation = get_args(annotation)[0]
    kind: type = annotation
    return kind


@cache
def _reading(model: type[Row], name: str) -> tuple[type, Mapping[str, object]]:
    kind = base_type(model.model_fields[name].annotation)
    words: dict[str, object] = dict(_BOOLEANS) if kind is bool else {}
    if issubclass(kind, Enum):
        words = {member.value: member for member in kind}
    return kind, {folded(word): value for word, value in {**words, **model.columns()[name].words}.items()}


def _value(model: type[Row], name: str, text: str) -> object:
    kind, words = _reading(model, name)
    if kind is str:
        return text
    if words and folded(text) in words:
        return words[folded(text)]
    if kind is float:
        return kilometres(text) if model.columns()[name].unit == "km" else number(text)
    if kind is int:
        if (value := number(text)) is None or not value.is_integer():
            raise InputError(f"'{text[:40]}' is not a whole number", f"「{text[:40]}」は整数ではありません")
        return int(value)
    choices = ", ".join(words)
    raise InputError(f"'{text[:40]}' is not one of {choices}", f"「{text[:40]}」は使えません（使える値: {choices}）")

"""What the engine tells its user: text in both languages, errors, problems with input, and assumptions."""

from collections.abc import Iterable
from enum import StrEnum
from typing import NamedTuple


class Language(StrEnum):
    EN = "en"
    JA = "ja"


class Text(NamedTuple):
    """One message in English and in Japanese."""

    en: str
    ja: str

    def to(self, language: Language) -> str:
        return self.ja if language == Language.JA else self.en

    def at(self, place: "Text | str") -> "Text":
        """The message, led by the file, row or column that it is about."""
        en, ja = (place, place) if isinstance(place, str) else place
        return Text(f"{en}: {self.en}", f"{ja}: {self.ja}")


def joined(texts: Iterable[Text]) -> Text:
    parts = list(texts)
    return Text("; ".join(part.en for part in parts), "。".join(part.ja for part in parts))


class InputError(ValueError):
    """Input that cannot be used. `text` names the cause in both languages."""

    def __init__(self, en: str, ja: str) -> None:
        super().__init__(en, ja)
        self.text = Text(en, ja)

    def __str__(self) -> str:
        return self.text.en

    def at(self, place: Text | str) -> "InputError":
        return InputError(*self.text.at(place))


class Kind(StrEnum):
    """What became of the row or file that a problem is about."""

    SET_ASIDE = "set_aside"
    DUPLICATE = "duplicate"  # set aside in favour of its copy
    WARNING = "warning"  # used, but a part of it is in doubt or was left out
    IGNORED = "ignored"  # not input at all, such as a photograph in a delivery


class Origin(NamedTuple):
    """Where a record was read."""

    source: str  # the file's name, or its path inside `container`
    row: int | None = None
    table: str | None = None
    container: str | None = None  # the zip or folder


class Problem(NamedTuple):
    origin: Origin
    message: Text
    kind: Kind = Kind.SET_ASIDE
    id: str | None = None

    @property
    def located(self) -> Text:
        """The message, led by its file, table and row."""
        source, row, table, _ = self.origin
        place = f"{source} [{table}]" if table else source
        return self.message.at(place if row is None else Text(f"{place}, row {row}", f"{place} {row}行目"))


class Assumption(NamedTuple):
    """A default, an override or an unverified constant that a result rests on."""

    topic: str
    message: Text

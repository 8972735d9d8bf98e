"""How a row of an input table is declared. The readers and the reference page both follow these declarations."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, ClassVar

from pydantic import BaseModel, ConfigDict, Field

TP = "T.P."
LEVEL, BELOW_GROUND = "T.P. m", "GL-m"  # the units of a height and of a depth


def datum_name(text: str) -> str:
    """One spelling for a height datum: A.P. for ap or ＡＰ."""
    name = re.sub(r"[.\s]", "", unicodedata.normalize("NFKC", text)).upper()
    return "".join(f"{letter}." for letter in name) if re.fullmatch("[A-Z]{2,3}", name) else name


@dataclass(frozen=True)
class Column:
    """A field's Japanese header, its meaning, and the other ways in which offices write it."""

    ja: str
    meaning: str
    unit: str | None = None
    aliases: tuple[str, ...] = ()
    words: Mapping[str, object] = field(default_factory=dict, hash=False)
    remarks: str | None = None  # a pattern of what its header may have in brackets, other than a unit


class Row(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    table_names: ClassVar[tuple[str, ...]] = ()

    @classmethod
    @cache
    def columns(cls) -> dict[str, Column]:
        return {
            name: next(item for item in info.metadata if isinstance(item, Column))
            for name, info in cls.model_fields.items()
        }


# The bounds refuse placeholders such as -99.99 and most values in centimetres or millimetres.
Elevation = Annotated[float, Field(gt=-90, lt=3800)]
Chainage = Annotated[float, Field(ge=-20, le=400)]
Depth = Annotated[float, Field(ge=0, le=500)]

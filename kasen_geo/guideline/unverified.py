"""Every value of grade `unverified`, in one place, so that the user can override it."""

import json
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field

from kasen_geo.messages import Assumption, InputError, Text

Share = Annotated[float, Field(ge=0, le=1)]
DeRow = tuple[Share, Share, Share, Share, Share, Share]


class Unverified(BaseModel):
    """Recalled practice that was checked against no source. A result that rests on one of these says so."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    screening_ratio: float = Field(0.75, gt=0, lt=1, description="Most that a crest settles, over the levee's height")
    body_saturated_m: float = Field(1.0, ge=0, description="Saturated thickness from which sandy fill can liquefy")
    body_saturated_ratio: Share = Field(0.2, description="The same, over the levee's height; both must be reached")
    vs_at_n0_m_s: float = Field(50.0, gt=0, le=80, description="Shear-wave velocity of soil with N = 0")
    h28_rl_form: Literal["newer", "older"] = Field("newer", description="RL under H28: as in R6, or as in H24")
    h24_kh10_tail: float = Field(1.59, gt=0, le=10, description="a of a/T^(2/3) in H24 table 5.7.1, type III, T > 2 s")
    de_level_1: tuple[DeRow, DeRow] = Field(
        ((1 / 6, 1 / 3, 2 / 3, 1, 1, 1), (2 / 3, 2 / 3, 1, 1, 1, 1)),
        description="DE at level 1, laid out as the level 2 table",
    )

    @classmethod
    def from_settings(cls, settings: Iterable[str]) -> Self:
        """From NAME=VALUE, where a value is a number, a word, or a table as JSON."""
        values = {}
        for setting in settings:
            name, _, text = (part.strip() for part in setting.partition("="))
            if name not in cls.model_fields:
                names = ", ".join(cls.model_fields)
                raise InputError(f"--set {name}: not one of {names}", f"--set {name}: 使える名前は {names} です")
            try:
                values[name] = json.loads(text)
            except ValueError:
                values[name] = text
        return cls.model_validate(values)

    def note(self, name: str) -> Assumption:
        """What a result that rests on this value says."""
        value = getattr(self, name)
        shown = f"{name} = {value}" if isinstance(value, float | str) else name
        if name in self.model_fields_set:
            text = Text(f"{shown}, as set by the user", f"{shown}（利用者の設定値）")
        else:
            text = Text(
                f"{shown} is unverified: it was not checked against an original source; override it with --set",
                f"{shown} は原典で確認していない値です。--set で変更できます",
            )
        return Assumption(name, text)

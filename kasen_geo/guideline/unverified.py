"""Every value of grade `unverified`, in one place, so that the user can override it."""

import json
from collections.abc import Iterable
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, model_validator

from kasen_geo.messages import Assumption, InputError, Text

Share = Annotated[float, Field(ge=0, le=1)]
DeRow = tuple[Share, Share, Share, Share, Share, Share]


class G1Table(BaseModel):
    """The shear modulus of liquefied soil over its confining stress: a row for each FL, and a column for each RL."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    fl: tuple[PositiveFloat, ...]
    rl: tuple[PositiveFloat, ...]
    ratio: tuple[tuple[PositiveFloat, ...], ...]

    @model_validator(mode="after")
    def _is_a_grid(self) -> Self:
        rising = all(len(axis) > 1 and all(a < b for a, b in pairwise(axis)) for axis in (self.fl, self.rl))
        if not rising or [len(row) for row in self.ratio] != [len(self.rl)] * len(self.fl):
            raise InputError(
                "g1_table needs two or more rising values of fl and of rl, and a row of ratios for each fl",
                "g1_table には昇順で2個以上の fl と rl、および fl ごとの ratio の行が必要です",
            )
        return self


class Unverified(BaseModel):
    """Recalled practice that was checked against no source. A result that rests on one of these says so."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    screening_ratio: float = Field(0.75, gt=0, lt=1, description="Most that a crest settles, over the levee's height")
    body_saturated_m: float = Field(1.0, ge=0, description="Saturated thickness from which sandy fill can liquefy")
    body_saturated_ratio: Share = Field(0.2, description="The same, over the levee's height; both must be reached")
    g1_table: G1Table | None = Field(None, description="G1 of liquefied soil, in place of the fitted chart")
    stiffening: tuple[PositiveFloat, PositiveFloat, PositiveFloat] = Field(
        (1300, 0.5587, 2000), description="a, b and c of gL = (a/G1)^b in % and G2 = c/gL, in kN/m2"
    )
    sand_friction_deg: float = Field(30.0, gt=0, le=50, description="Friction angle of sand that does not liquefy")
    sand_cohesion_kn_m2: float = Field(2.0, ge=0, le=100, description="Its apparent cohesion")
    clay_strength_per_n_kn_m2: float = Field(6.25, gt=0, le=50, description="Undrained strength of clay, over N")
    clay_strength_ratio: Share = Field(0.3, description="Its least, over the effective overburden")
    body_n: float = Field(5.0, gt=0, le=50, description="N of a levee body that was neither logged nor described")
    unseen_n: float = Field(3.0, ge=0, le=50, description="N of the loose sand that stands in for a blind spot")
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

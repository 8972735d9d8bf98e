"""Every value of grade `unverified`, in one place, so that the user can override it."""

import json
from collections.abc import Iterable
from functools import cache
from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, PositiveFloat, model_validator

from kasen_geo.messages import Assumption, InputError, Text

Share = Annotated[float, Field(ge=0, le=1)]
Two = tuple[PositiveFloat, PositiveFloat]
Four = tuple[PositiveFloat, PositiveFloat, PositiveFloat, PositiveFloat]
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
    confinement: Four = Field((3.8, 0.033, 11.2, 0.2), description="The factors in scc, ecc, Edes and ecu")
    confinement_of_rectangle: tuple[Share, Share] = Field((0.2, 0.4), description="alpha and beta; 1 for a circle")
    bar_strain_limit: float = Field(0.05, ge=0.003, le=0.2, description="The strain at which a tension bar is spent")
    cracking_factor: float = Field(0.23, gt=0, le=1, description="Tensile strength in bending, over sck^(2/3)")
    cyclic_shear: tuple[Share, Share] = Field((0.6, 0.8), description="cc of a column, at levels 2-1 and 2-2")
    web_crushing: Two = Field((0.063, 0.133), description="The most mean shear over sck: allowable, and ultimate")
    short_span_shear: Four = Field((6.4, 4.0, 2.5, 1.6), description="cdc of a slab at a/d = 0.5, 1, 1.5 and 2")
    slab_widths: Four = Field(
        (2, 1, 100, 1.5), description="Effective width beyond a pier, over d: sagging and hogging, at levels 1 and 2"
    )
    hinge_length: Four = Field((0.2, 0.1, 0.1, 0.5), description="a to d of Lp = a h - b D, from c D to d D")
    ductility_safety: Four = Field(
        (3.0, 1.5, 2.4, 1.2), description="alpha at levels 2-1 and 2-2: performance 2, then 3"
    )
    residual_factor: float = Field(0.6, gt=0, le=1, description="cR, the share of the plastic displacement that stays")
    cut_off_margin: float = Field(1.2, ge=1, le=3, description="How much stronger a cut-off is than the hinge below it")
    strong_pier: float = Field(1.5, ge=1, description="Pa over kh W, from which a foundation may yield")
    foundation_damping: float = Field(
        2 / 3, gt=0, le=1, description="cD, on the elastic force of a yielding foundation"
    )
    friction_from_n: Two = Field((15, 15), description="a and b of the friction of sand by a foundation, a + sqrt(b N)")
    bearing_size_effect: Share = Field(1 / 3, description="The power by which bearing capacity falls with size")
    shear_spring_ratio: float = Field(
        0.25, gt=0, le=1, description="The ground's spring in shear, over that in bearing"
    )
    earth_lines: tuple[Two, Two, Two, Two] = Field(
        ((0.21, 0.90), (0.24, 1.08), (0.22, 0.81), (0.26, 0.97)),
        description="a and b of level 2 earth pressure: gravel, then sandy soil; on concrete, then on soil",
    )
    buckling: tuple[Share, Share, Annotated[float, Field(gt=0, le=1)]] = Field(
        (0.2, 0.412, 0.5), description="The start and slope of the lateral curve, and an outstand's share of Euler's"
    )
    plain_concrete: tuple[PositiveFloat, PositiveFloat, PositiveFloat] = Field(
        (1 / 4, 1 / 80, 1 / 60), description="Allowable compression, tension and shear of plain concrete, over sck"
    )
    sheet_pile_allowable: Two = Field((180, 235), description="Of SY295 and SY390, before the seismic increase")
    reference_strains: Two = Field(
        (0.0008, 0.0018), description="The strain that halves G: of sand under 100 kN/m2, and of clay"
    )
    soil_damping: tuple[Share, Share] = Field((0.02, 0.2), description="Of soil: at no strain, and what strain adds")
    least_stiffness: float = Field(0.1, gt=0, le=1, description="The least share of its G that strain leaves to soil")
    softest_clay: tuple[Annotated[float, Field(ge=0)], PositiveFloat] = Field(
        (3.0, 1.6), description="The depth in m, and the N, within which clay gives a foundation no resistance"
    )
    uplift_factor: float = Field(1.1, ge=1, le=3, description="The factor of safety against uplift")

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
        return _note(
            name, f"{name} = {value}" if isinstance(value, float | str) else name, name in self.model_fields_set
        )


@cache  # a national run has each a hundred thousand times
def _note(name: str, shown: str, by_the_user: bool) -> Assumption:
    if by_the_user:
        return Assumption(name, Text(f"{shown}, as set by the user", f"{shown}（利用者の設定値）"))
    text = Text(
        f"{shown} is unverified: it was not checked against an original source; override it with --set",
        f"{shown} は原典で確認していない値です。--set で変更できます",
    )
    return Assumption(name, text)

"""The spans of a culvert. Offsets run from the middle of the levee's crest toward the river."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from kasen_geo.messages import Text
from kasen_geo.schema import Column, Elevation
from kasen_geo.structures.members.base import Allowance, Misfit, Offset, by_name, forbid, found, require
from kasen_geo.structures.members.rc_sections import RcSection, Section
from kasen_geo.structures.register import OfStructure

WIDEST_JOINT_M = 0.5


class Joint(StrEnum):
    FLEXIBLE = "flexible"
    COLLAR = "collar"
    ELASTIC = "elastic"


_JOINT_WORDS = dict(zip(("可とう性継手", "カラー継手", "弾性継手"), Joint, strict=True))
_SPRINGS = ("joint_axial_kn_m", "joint_shear_kn_m", "joint_bending_knm_rad")
Stiffness = Annotated[float, Field(ge=0, le=1e9)]


class CulvertSpan(OfStructure):
    table_names = ("culvert_spans", "函渠")

    span: Annotated[str, Column("スパン名", "Its name")]
    section: Annotated[str, Column("断面名", "A hollow one in `rc_sections`, with the bars that run lengthwise")]
    from_m: Annotated[Offset, Column("川裏側端", "Its end on the land side, from the middle of the crest", "m")]
    to_m: Annotated[Offset, Column("川表側端", "Its end on the river side, which is positive", "m")]
    underside_el_m: Annotated[Elevation, Column("函体底面高", "Level of its underside", "T.P. m")]
    piled: Annotated[bool, Column("杭支持", "Whether it stands on piles")] = False
    joint: Annotated[Joint | None, Column("継手形式", "To the next span toward the river", words=_JOINT_WORDS)] = None
    opening_mm: Annotated[Allowance | None, Column("許容開口量", "What the joint allows", "mm")] = None
    step_mm: Annotated[Allowance | None, Column("許容目違い量", "What it allows; a collar needs none", "mm")] = None
    angle_deg: Annotated[float | None, Field(gt=0, le=30), Column("許容折れ角", "What it allows", "degrees")] = None
    joint_axial_kn_m: Annotated[Stiffness | None, Column("継手の軸方向ばね", "Of an elastic joint", "kN/m")] = None
    joint_shear_kn_m: Annotated[Stiffness | None, Column("継手のせん断ばね", "Of an elastic joint", "kN/m")] = None
    joint_bending_knm_rad: Annotated[Stiffness | None, Column("継手の回転ばね", "Of an elastic joint", "kNm/rad")] = (
        None
    )

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.to_m < self.from_m + 1:
            raise Misfit(self, "to_m", "it must be at least 1 m beyond from_m", "川裏側端より1 m以上大きくしてください")
        if self.joint == Joint.ELASTIC:
            require(self, Text("for an elastic joint", "弾性継手で"), *_SPRINGS)
        else:
            forbid(self, Text("unless the joint is elastic", "弾性継手以外で"), *_SPRINGS)
        return self


@dataclass(frozen=True)
class Span:
    row: CulvertSpan
    section: Section

    @property
    def top_el_m(self) -> float:
        return self.row.underside_el_m + self.section.outline.depth_m

    @property
    def axis_el_m(self) -> float:
        return self.row.underside_el_m + self.section.outline.depth_m / 2


def spans_of(rows: Sequence[CulvertSpan], concrete: Mapping[str, Section]) -> tuple[Span, ...]:
    """From the land to the river."""
    ordered = sorted(by_name(rows, "span").values(), key=lambda row: row.from_m)
    for before, after in pairwise(ordered):
        require(before, Text("where another span follows", "次のスパンがある場合"), "joint")
        if not 0 <= round(after.from_m - before.to_m, 6) <= WIDEST_JOINT_M:
            raise Misfit(
                after, "from_m", f"it does not meet span '{before.span}'", f"スパン「{before.span}」と接しません"
            )
        if abs(after.underside_el_m - before.underside_el_m) > 2:
            raise Misfit(after, "underside_el_m", "it is over 2 m off the last span", "隣のスパンとの差が2 mを超えます")
    for last in ordered[-1:]:
        forbid(last, Text("for the span nearest the river", "最も川表側のスパンで"), "joint")
    spans = tuple(Span(row, found(row, "section", concrete, RcSection)) for row in ordered)
    for span in spans:
        if span.section.row.void_depth_m is None:
            raise Misfit(span.row, "section", "a culvert is hollow", "函渠には中空断面を指定してください")
    return spans

"""Piers (堰柱) and the columns on them (門柱): a stack of segments under a deck."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Self

from pydantic import Field, model_validator

from kasen_geo.guideline.terms import Direction
from kasen_geo.mechanics.outline import Outline
from kasen_geo.messages import Text
from kasen_geo.schema import Column, Elevation
from kasen_geo.structures.members.base import (
    DIRECTION_WORDS,
    Extent,
    Misfit,
    Offset,
    Size,
    Weight,
    forbid,
    found,
    require,
)
from kasen_geo.structures.members.culverts import Span
from kasen_geo.structures.members.foundations import Base, Foundation
from kasen_geo.structures.members.leaves import GateLeaf, Leaf
from kasen_geo.structures.members.rc_sections import RcSection, Section
from kasen_geo.structures.members.soil import Friction, Surcharge, UnitWeight
from kasen_geo.structures.register import OfStructure

TALLEST_M = 60.0
SHORTEST_SEGMENT_M = 0.3
_OF_BACKFILL = ("backfill_el_m", "backfill_length_m", "backfill_friction_deg", "backfill_kn_m3", "surcharge_kn_m2")


class Side(StrEnum):
    LEFT = "left"
    RIGHT = "right"


class PierRow(OfStructure):
    table_names = ("piers", "堰柱")

    pier: Annotated[str, Column("堰柱名", "Its name")]
    foundation: Annotated[str | None, Column("基礎名", "In `foundations`; blank if it stands on the culvert")] = None
    along_m: Annotated[
        Offset, Column("水流方向の位置", "Toward the front, from the middle of the slab or of the levee's crest", "m")
    ]
    across_m: Annotated[
        Offset, Column("水流直角方向の位置", "To the right, from the middle of the slab or culvert", "m")
    ]
    deck_weight_kn: Annotated[
        Weight, Column("上部構造重量", "Its share of all above the columns: beams, deck, hoists and house", "kN")
    ]
    deck_el_m: Annotated[
        Elevation,
        Column("上部構造重心高", "Level of the centre of that weight, within 5 m above the top segment", "T.P. m"),
    ]
    gate: Annotated[str, Column("ゲート名", "In `gate_leaves`")]
    leaves: Annotated[
        float, Field(gt=0, le=12), Column("負担門数", "How many it carries: 0.5 at an end, 1 between two")
    ]
    backfill: Annotated[
        Side | None, Column("背面土", "The side on which it holds soil back", words={"左": Side.LEFT, "右": Side.RIGHT})
    ] = None
    backfill_el_m: Annotated[Elevation | None, Column("背面土天端高", "Level of that soil", "T.P. m")] = None
    backfill_length_m: Annotated[
        Extent | None, Column("土圧作用幅", "Along the flow; if blank, the lowest segment's", "m")
    ] = None
    backfill_friction_deg: Friction = None
    backfill_kn_m3: UnitWeight = None
    surcharge_kn_m2: Surcharge = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.backfill:
            require(self, Text("with backfill", "背面土がある場合"), "backfill_el_m")
            require(self, Text("with backfill", "背面土がある場合"), "foundation")
        else:
            forbid(self, Text("with no backfill", "背面土がない場合"), *_OF_BACKFILL)
        return self


class SegmentRow(OfStructure):
    table_names = ("pier_segments", "堰柱区間")

    pier: Annotated[str, Column("堰柱名", "In `piers`")]
    top_el_m: Annotated[Elevation, Column("上端高", "It starts on the segment below, or the slab or culvert", "T.P. m")]
    section: Annotated[str, Column("断面名", "In `rc_sections`, with the bars at its foot")]
    column_count: Annotated[int, Field(ge=1, le=8), Column("柱本数", "Equal ones in a line; 1 if blank")] = 1
    line: Annotated[Direction | None, Column("柱の並び", "The way that line runs", words=DIRECTION_WORDS)] = None
    spacing_m: Annotated[Size | None, Column("柱間隔", "Between their centres", "m")] = None
    beam_section: Annotated[
        str | None, Column("梁断面", "In `rc_sections`: a beam on top, which makes the columns a portal frame")
    ] = None
    load_kn: Annotated[Weight | None, Column("上端の付加重量", "A weight on its top, such as a bridge", "kN")] = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.column_count > 1:
            require(self, Text("for several columns", "柱が複数の場合"), "line", "spacing_m")
        else:
            forbid(self, Text("for a single column", "柱が1本の場合"), "line", "spacing_m", "beam_section")
        return self


@dataclass(frozen=True)
class Segment:
    row: SegmentRow
    number: int  # from 1 at the bottom
    bottom_el_m: float
    section: Section
    beam: Section | None

    @property
    def top_el_m(self) -> float:
        return self.row.top_el_m

    @property
    def name(self) -> str:
        return f"{self.row.pier}/{self.number}"

    def outline(self, direction: Direction) -> Outline:
        """Of one column, with its depth in that direction."""
        return self.section.outline if direction == Direction.ALONG_FLOW else self.section.outline.turned()

    def extent_m(self, direction: Direction) -> float:
        between_m = (self.row.column_count - 1) * (self.row.spacing_m or 0.0) * (self.row.line == direction)
        return self.outline(direction).depth_m + between_m

    def portal_beam(self, direction: Direction) -> Section | None:
        return self.beam if self.row.line == direction else None


@dataclass(frozen=True)
class Pier:
    row: PierRow
    segments: tuple[Segment, ...]
    seat: Base | Span
    leaf: Leaf

    @property
    def bottom_el_m(self) -> float:
        return self.segments[0].bottom_el_m

    def footprint_m(self, direction: Direction) -> tuple[float, float]:
        middle_m = self.row.along_m if direction == Direction.ALONG_FLOW else self.row.across_m
        half_m = self.segments[0].extent_m(direction) / 2
        return middle_m - half_m, middle_m + half_m


def pier_of(
    row: PierRow,
    segments: Sequence[SegmentRow],
    concrete: Mapping[str, Section],
    bases: Mapping[str, Base],
    spans: Sequence[Span],
    leaves: Mapping[str, Leaf],
) -> Pier:
    seat = _span_under(row, spans) if row.foundation is None else found(row, "foundation", bases, Foundation)
    if not segments:
        raise Misfit(row, "pier", "it has no row in pier_segments", "堰柱区間に行がありません")
    bottom_el_m = seat.top_el_m if isinstance(seat, Span) else seat.row.top_el_m
    pier = Pier(row, _stack(segments, bottom_el_m, concrete), seat, found(row, "gate", leaves, GateLeaf))
    _require_room(pier)
    _require_levels(pier)
    return pier


def _span_under(row: PierRow, spans: Sequence[Span]) -> Span:
    if not spans:
        require(row, Text("where there is no culvert", "函渠がない場合"), "foundation")
    if span := next((one for one in spans if one.row.from_m <= row.along_m <= one.row.to_m), None):
        return span
    raise Misfit(row, "along_m", "no span of the culvert is there", "この位置に函渠のスパンがありません")


def _stack(rows: Sequence[SegmentRow], bottom_el_m: float, concrete: Mapping[str, Section]) -> tuple[Segment, ...]:
    stack: list[Segment] = []
    for number, row in enumerate(sorted(rows, key=lambda row: row.top_el_m), 1):
        if not SHORTEST_SEGMENT_M <= (height_m := round(row.top_el_m - bottom_el_m, 6)) <= TALLEST_M:
            en, ja = f"the segment would be {height_m:g} m tall", f"区間の高さが{height_m:g} mになります"
            raise Misfit(row, "top_el_m", en, ja)
        if number < len(rows):
            forbid(row, Text("below the top segment", "最上段以外で"), "beam_section")
        beam = found(row, "beam_section", concrete, RcSection) if row.beam_section else None
        segment = Segment(row, number, bottom_el_m, found(row, "section", concrete, RcSection), beam)
        if row.line and (row.spacing_m or 0.0) < segment.outline(row.line).depth_m + SHORTEST_SEGMENT_M:
            raise Misfit(row, "spacing_m", "it leaves no room between the columns", "柱の間に空きがありません")
        if segment.section.row.hoop:
            require(segment.section.row, Text("for a column with hoops", "帯鉄筋のある柱で"), "width_legs")
        stack.append(segment)
        bottom_el_m = row.top_el_m
    return tuple(stack)


def _require_room(pier: Pier) -> None:
    seat = pier.seat
    for direction, column in zip(Direction, ("along_m", "across_m"), strict=True):
        if isinstance(seat, Base):
            low_m, high_m = -seat.length_m(direction) / 2, seat.length_m(direction) / 2
        elif direction == Direction.ALONG_FLOW:
            low_m, high_m = seat.row.from_m, seat.row.to_m
        else:  # the end of a culvert is often thickened for its columns
            low_m, high_m = -seat.section.outline.width_m / 2 - 0.5, seat.section.outline.width_m / 2 + 0.5
        from_m, to_m = pier.footprint_m(direction)
        if from_m < low_m - 1e-6 or to_m > high_m + 1e-6:
            en, ja = "the pier overhangs what it stands on", "堰柱が床版または函渠からはみ出しています"
            raise Misfit(pier.row, column, en, ja)


def _require_levels(pier: Pier) -> None:
    """A deck or a leaf far above the top segment is the only sign that a segment was left out."""
    row, leaf, top_el_m = pier.row, pier.leaf.row, pier.segments[-1].top_el_m
    if not top_el_m <= row.deck_el_m <= top_el_m + 5:
        en, ja = "it must be from 0 to 5 m above the top segment", "最上段の上端から0～5 m上にしてください"
        raise Misfit(row, "deck_el_m", en, ja)
    if row.backfill_el_m is not None and not pier.bottom_el_m < row.backfill_el_m <= top_el_m:
        raise Misfit(row, "backfill_el_m", "it is not within the height of the pier", "堰柱の高さの範囲外です")
    lowest_m = pier.seat.row.underside_el_m if isinstance(pier.seat, Span) else pier.seat.underside_el_m
    if leaf.sill_el_m < lowest_m:
        raise Misfit(
            leaf, "sill_el_m", f"it is below the foot of pier '{row.pier}'", f"堰柱「{row.pier}」の底面より下です"
        )
    beam = pier.segments[-1].beam
    highest_m = min(top_el_m + beam.outline.depth_m, row.deck_el_m) if beam else top_el_m
    for column in ("sill_el_m", "raised_el_m"):
        if (foot_m := getattr(leaf, column)) is not None and foot_m + leaf.height_m / 2 > highest_m:
            en = f"the leaf is above the top segment of pier '{row.pier}'"
            ja = f"扉体が堰柱「{row.pier}」の最上段より上です"
            raise Misfit(leaf, column, en, ja)

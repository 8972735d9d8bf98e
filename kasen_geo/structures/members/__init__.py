"""The members of a structure: the rows of its related tables, checked against each other and put together."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations
from typing import TypeVar

from kasen_geo.guideline.terms import Direction, StructureType
from kasen_geo.structures.members.base import Misfit, belonging, by_name
from kasen_geo.structures.members.blocks import (
    Block,
    GivenDisplacement,
    block_of,
    displacements_of,
    require_one_each_way,
)
from kasen_geo.structures.members.culverts import CulvertSpan, Span, spans_of
from kasen_geo.structures.members.floodwalls import LiftRow, SheetPile, Wall, WallRow, require_driven, wall_of
from kasen_geo.structures.members.foundations import Base, Foundation, base_of
from kasen_geo.structures.members.leaves import GateLeaf, GirderRow, Leaf, leaf_of
from kasen_geo.structures.members.motions import SiteRecord, Spectrum, SpectrumPoint, spectra_of
from kasen_geo.structures.members.outside import OutsideResult, outside_results_of
from kasen_geo.structures.members.piers import Pier, PierRow, SegmentRow, pier_of
from kasen_geo.structures.members.pumps import (
    CouplingRow,
    DisplacementPoint,
    FrameRow,
    LoadRow,
    MemberRow,
    OfFrame,
    TankRow,
)
from kasen_geo.structures.members.rc_sections import BarLayer, RcSection, sections_of
from kasen_geo.structures.members.steel_sections import SteelSection
from kasen_geo.structures.register import GREATEST_HEIGHT_M, OfStructure, Structure

R = TypeVar("R", bound=OfStructure)

GATES = (StructureType.GATE, StructureType.SLUICEWAY, StructureType.WEIR)
WALL, SHEET_PILE, PUMPS = (StructureType.WALL,), (StructureType.SHEET_PILE,), (StructureType.PUMP_STATION,)
TABLES: dict[type[OfStructure], tuple[StructureType, ...]] = {
    **dict.fromkeys((RcSection, BarLayer, SteelSection, Foundation), GATES + WALL + PUMPS),
    **dict.fromkeys((PierRow, SegmentRow, GateLeaf, GirderRow), GATES),
    CulvertSpan: (StructureType.SLUICEWAY,),
    **dict.fromkeys((WallRow, LiftRow), WALL),
    SheetPile: SHEET_PILE,
    **dict.fromkeys((FrameRow, MemberRow, LoadRow, TankRow, CouplingRow, DisplacementPoint), PUMPS),
    **dict.fromkeys((SpectrumPoint, SiteRecord, OutsideResult), tuple(StructureType)),
}
"""Each table, and the types that use it."""


@dataclass(frozen=True)
class Assembly:
    piers: tuple[Pier, ...] = ()
    leaves: tuple[Leaf, ...] = ()
    spans: tuple[Span, ...] = ()
    spectra: tuple[Spectrum, ...] = ()
    outside: tuple[OutsideResult, ...] = ()
    walls: tuple[Wall, ...] = ()
    sheet_piles: tuple[SheetPile, ...] = ()
    blocks: tuple[Block, ...] = ()
    displacements: tuple[GivenDisplacement, ...] = ()

    @property
    def bases(self) -> list[Base]:
        seats = [pier.seat for pier in self.piers if isinstance(pier.seat, Base)]
        return list(dict.fromkeys([*seats, *(wall.base for wall in self.walls), *(one.base for one in self.blocks)]))


def assemble(
    structure: Structure, rows: Sequence[OfStructure], spectrum_of: Callable[[SiteRecord], Spectrum]
) -> Assembly:
    """Raises `Misfit` at the first row that does not fit."""

    def of(table: type[R]) -> list[R]:
        return [row for row in rows if isinstance(row, table)]

    for row in rows:
        if structure.type not in TABLES[type(row)]:
            en, ja = f"a {structure.type} does not use this table", f"{structure.type} ではこの表を使用しません"
            raise Misfit(row, "id", en, ja)
    by_name([*of(RcSection), *of(SteelSection)], "section")
    concrete, steel = sections_of(of(RcSection), of(BarLayer)), by_name(of(SteelSection), "section")
    bases = {name: base_of(row, concrete, steel) for name, row in by_name(of(Foundation), "foundation").items()}
    spans = spans_of(of(CulvertSpan), concrete)

    leaf_rows, pier_rows = by_name(of(GateLeaf), "gate"), by_name(of(PierRow), "pier")
    girders = belonging(of(GirderRow), "gate", leaf_rows, GateLeaf)
    leaves = {name: leaf_of(row, girders[name], steel) for name, row in leaf_rows.items()}
    segments = belonging(of(SegmentRow), "pier", pier_rows, PierRow)
    piers = tuple(pier_of(row, segments[name], concrete, bases, spans, leaves) for name, row in pier_rows.items())

    wall_rows, frame_rows = by_name(of(WallRow), "wall"), by_name(of(FrameRow), "frame")
    lifts = belonging(of(LiftRow), "wall", wall_rows, WallRow)
    in_frames = belonging(of(OfFrame), "frame", frame_rows, FrameRow)
    by_name(of(WallRow), "foundation")
    for pile in of(SheetPile):
        require_driven(pile, structure)

    assembly = Assembly(
        piers,
        tuple(leaves.values()),
        spans,
        (*spectra_of(of(SpectrumPoint)), *map(spectrum_of, of(SiteRecord))),
        outside_results_of(of(OutsideResult), structure),
        tuple(wall_of(row, lifts[name], concrete, bases, structure) for name, row in wall_rows.items()),
        tuple(by_name(of(SheetPile), "sheet_pile").values()),
        tuple(block_of(row, in_frames[name], concrete, bases, structure) for name, row in frame_rows.items()),
        tuple(displacements_of(of(DisplacementPoint))),
    )
    require_one_each_way(assembly.blocks)
    for base in (one for one in bases.values() if one not in assembly.bases):
        raise Misfit(base.row, "foundation", "no pier, wall or frame stands on it", "この基礎に載る部材がありません")
    for leaf in assembly.leaves:
        carried = any(pier.leaf is leaf for pier in piers)
        if leaf.row.on_culvert and (carried or not spans):
            raise Misfit(
                leaf.row, "on_culvert", "it needs a culvert, and no pier", "函渠があり、堰柱がない場合に限ります"
            )
        if not (carried or leaf.row.on_culvert):
            raise Misfit(leaf.row, "gate", "no pier carries it", "このゲートを支持する堰柱がありません")
    _require_apart(piers)
    _require_near(structure, assembly)
    return assembly


def _require_apart(piers: Sequence[Pier]) -> None:
    for first, second in combinations(piers, 2):
        pairs = [(first.footprint_m(direction), second.footprint_m(direction)) for direction in Direction]
        if first.seat == second.seat and all(max(a[0], b[0]) < min(a[1], b[1]) - 1e-6 for a, b in pairs):
            name = first.row.pier
            raise Misfit(second.row, "across_m", f"it overlaps pier '{name}'", f"堰柱「{name}」と重なります")


def _require_near(structure: Structure, assembly: Assembly) -> None:
    known_m = [level for level in (structure.ground_el_m, structure.water_level_m) if level is not None]
    levels: list[tuple[OfStructure, str]] = [(base.row, "top_el_m") for base in assembly.bases]
    for row, column in (*levels, *((span.row, "underside_el_m") for span in assembly.spans)):
        if any(abs(getattr(row, column) - level_m) > GREATEST_HEIGHT_M for level_m in known_m):
            raise Misfit(row, column, "it is over 30 m from the register's levels", "台帳の標高との差が30 mを超えます")

"""The site of a structure: where its ground surface lies, and how hard it is shaken."""

from dataclasses import replace
from typing import NamedTuple

from kasen_geo.ground.borehole import Borehole
from kasen_geo.ground.site import Site, at_level, sites_at
from kasen_geo.guideline.clause import Grade, clause
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.rounding import decimal, half_up
from kasen_geo.guideline.terms import GroundType, Motion, Shaking, StructureType, Zone
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Assumption, Text
from kasen_geo.structures.members import Assembly
from kasen_geo.structures.members.floodwalls import SheetPile, WallRow
from kasen_geo.structures.members.pumps import FrameRow
from kasen_geo.structures.register import Structure


@clause("H24 I 4.6; R6 V 4.6", grade=Grade.OWN)
def surface_el_m(structure: Structure, members: Assembly) -> float | None:
    """The top of the lowest slab of a gate or weir; the lower ground by a floodwall; else that on the land side."""
    if structure.type in (StructureType.SLUICEWAY, StructureType.PUMP_STATION) and structure.ground_el_m is not None:
        return structure.ground_el_m
    if members.walls or members.sheet_piles:
        return min((m for m in (structure.ground_el_m, structure.river_ground_el_m) if m is not None), default=None)
    return min((base.row.top_el_m for base in members.bases), default=structure.ground_el_m)


class Beside(NamedTuple):
    ground_el_m: float
    in_the_river: bool


class Siting(NamedTuple):
    """All that a site depends on besides its boring."""

    surface_el_m: float | None
    water_el_m: float | None  # that the water table is known to reach
    zone: Zone
    ground_type: GroundType | None
    edition: Edition
    own_peaks: tuple[tuple[Motion, float], ...]  # of the site's own motions, in g
    scale: float = 1.0  # on the design motion, in a scenario

    @clause("H24 I 4.1; H28 II 4.1; R6 V 4.1", grade=Grade.OWN)
    def site(self, borehole: Borehole, unverified: Unverified) -> Site:
        """The site's own motion can raise the coefficient that liquefaction is judged with, and never lowers it."""
        spot, edition = at_level(borehole, self.surface_el_m, self.zone, self.ground_type), self.edition
        if self.surface_el_m is not None and self.water_el_m is not None:
            spot = spot.wet_from(self.surface_el_m - self.water_el_m)
        notes = (Assumption("site_motion", _own_motion(*peak)) for peak in self.own_peaks)
        spot = spot._replace(notes=(*spot.notes, *notes))

        def khgl(shaking: Shaking) -> float:
            own = (peak for motion, peak in self.own_peaks if motion == shaking.motion)
            return decimal(self.scale * max([edition.khgl(shaking), *own]))

        return next(sites_at([spot], replace(edition, khgl=khgl), unverified))


def _own_motion(motion: Motion, peak: float) -> Text:
    return Text(
        f"{motion} is the site's own (H24 I 4.1); at the ground it is {peak:g} g, or the table's if more",
        f"{motion} は地点固有の地震動です（共通編4.1）。地盤面の水平震度は{peak:g}と表の値の大きい方としました",
    )


def siting_of(structure: Structure, members: Assembly | Text, zone: Zone, bank: Beside | None = None) -> Siting:
    """`zone` is that of the position. `bank` asks for the ground on one side of a floodwall."""
    known = members if isinstance(members, Assembly) else Assembly()
    level_m = surface_el_m(structure, known)
    on_the_river = bool(known.walls or known.sheet_piles) and level_m == structure.river_ground_el_m
    in_the_channel = bool(known.piers) and any(base.row.top_el_m == level_m for base in known.bases)
    level_m, in_the_river = bank or (level_m, on_the_river or in_the_channel)
    rows: list[WallRow | SheetPile | FrameRow] = [*known.sheet_piles, *(one.row for one in known.walls)]
    rows += [one.row for one in known.blocks]
    tables_m = [row.groundwater_el_m for row in rows if row.groundwater_el_m is not None]
    if in_the_river and level_m is not None and (water_m := structure.water_level_m) is not None and water_m >= level_m:
        tables_m.append(level_m)
    peaks = tuple((one.motion, half_up(one.ground_coefficient, 2)) for one in known.spectra)
    edition = structure.governing_edition
    return Siting(level_m, max(tables_m, default=None), structure.zone or zone, structure.ground_type, edition, peaks)

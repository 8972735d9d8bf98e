"""The performance that a structure needs, and the checks that this calls for."""

from collections.abc import Iterator

from kasen_geo.ground.site import Site
from kasen_geo.guideline.edition import Requirement, Role
from kasen_geo.guideline.terms import Direction, Motion, Performance
from kasen_geo.messages import Assumption, Text
from kasen_geo.structures.case import Case
from kasen_geo.structures.register import Structure

MEMBERS = {
    "body": "本体",
    "column": "門柱・堰柱",
    "crest": "天端",
    "culvert": "函渠",
    "foundation": "基礎",
    "gate": "ゲート",
    "joint": "継手・目地",
    "sheet_pile": "矢板",
    "slab": "堰柱床版",
}
_IMPORTANCE_UNKNOWN = Text(
    "the importance is not given, so the structure counts as important: performance 2",
    "重要度が未記入のため重要な施設とみなし、耐震性能2としました",
)
_LEVELS_UNKNOWN = Text(
    "the ground or water level is not given, so the land counts as below the water: performance 2",
    "堤内地盤高または照査外水位が未記入のため、堤内地が外水位より低いとみなし、耐震性能2としました",
)


def performance_of(structure: Structure) -> tuple[Performance, tuple[Assumption, ...]]:
    """The performance under level 2. An unknown fact takes the stricter side, and is recorded if that matters."""
    ground_m, water_m = structure.ground_el_m, structure.water_level_m
    low_land = None if ground_m is None or water_m is None else ground_m < water_m
    decide = structure.governing_edition.parts[structure.type].performance
    role = Role(important=structure.important is not False, land_below_water=low_land is not False)
    performance = decide(role)
    notes = []
    if structure.important is None and decide(role._replace(important=False)) != performance:
        notes.append(Assumption("performance", _IMPORTANCE_UNKNOWN))
    if low_land is None and decide(role._replace(land_below_water=False)) != performance:
        notes.append(Assumption("performance", _LEVELS_UNKNOWN))
    return performance, tuple(notes)


def required_checks(case: Case, performance: Performance) -> Iterator[tuple[Requirement, Motion, Direction | None]]:
    site = case.site
    liquefiable = not isinstance(site, Site) or site.resistance.n.size > 0 or bool(site.blind_spots)
    for requirement in case.structure.governing_edition.parts[case.structure.type].requirements:
        if requirement.only_for in (None, performance) and (liquefiable or not requirement.only_if_liquefiable):
            for motion in requirement.motions:
                yield from ((requirement, motion, direction) for direction in requirement.directions)

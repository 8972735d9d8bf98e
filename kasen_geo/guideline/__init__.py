"""河川構造物の耐震性能照査指針 as tables and pure functions, a package for each edition."""

from kasen_geo.guideline import h24, h28, r6
from kasen_geo.guideline.edition import Edition
from kasen_geo.guideline.terms import EditionName, StructureType

EDITIONS: dict[EditionName, Edition] = {edition.name: edition for edition in (h24.EDITION, h28.EDITION, r6.EDITION)}
"""Oldest first."""


def editions_for(structure_type: StructureType) -> list[Edition]:
    """The editions that have a part on this type. The last is the newest, and the default."""
    return [edition for edition in EDITIONS.values() if structure_type in edition.parts]

"""The tables of a template: their order, their columns, and which names come from which."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from kasen_geo.catalogue import USERS, Field, fields_of
from kasen_geo.formats.boring_tables import SCHEMAS as BORING_SCHEMAS
from kasen_geo.formats.boring_tables import BoreholeRow, OfBorehole, Properties
from kasen_geo.formats.polygons import Basin
from kasen_geo.guideline.terms import StructureType
from kasen_geo.schema import Row
from kasen_geo.structures.members import GATES
from kasen_geo.structures.register import Structure
from kasen_geo.structures.shape import SurveyPoint
from kasen_geo.template import japanese

Rows = Mapping[str, Sequence[Mapping[str, object]]]
"""By table. A structure or boring has its `lon` and `lat`."""

REGISTER, GROUND, LEVEE, SHARED = "台帳", "地盤", "堤防", "部材共通"
FLOODWALL, GATE, PUMP, OPTIONAL = "特殊堤", "水門・樋門・堰", "揚排水機場", "必要な場合"
GROUPS = (REGISTER, GROUND, LEVEE, SHARED, FLOODWALL, GATE, PUMP, OPTIONAL)
_ALL = tuple(StructureType)
_USERS: dict[type[Row], tuple[StructureType, ...]] = {**dict.fromkeys((Structure, *BORING_SCHEMAS), _ALL), **USERS}
_FAMILIES = {
    FLOODWALL: {StructureType.WALL, StructureType.SHEET_PILE},
    GATE: set(GATES),
    LEVEE: set(_USERS[SurveyPoint]),
    PUMP: {StructureType.PUMP_STATION},
}
_SELDOM = Structure.model_fields.keys() - {
    *("id", "name", "type", "basin", "bank", "chainage_km", "important"),
    *("crest_el_m", "ground_el_m", "water_level_m", "crest_width_m", "slope", "river_ground_el_m"),
}
_NAMED_IN = {
    "id": "structures",
    "borehole_id": "boreholes",
    **dict.fromkeys(("section", "section_along", "section_across", "beam_section"), "rc_sections"),
    **dict.fromkeys(("girders.section", "stiffener_section", "steel_sections.section"), "steel_sections"),
    "foundation": "foundations",
    "pier": "piers",
    "gate": "gate_leaves",
    "wall": "walls",
    "frame": "frames",
}


class Form(NamedTuple):
    name: str
    title: str
    group: str
    users: Collection[StructureType]
    fields: Sequence[Field]
    located: bool

    @property
    def key(self) -> str:
        return self.fields[0].name

    def source_of(self, field: Field) -> str | None:
        """The other table whose rows this column names."""
        table = _NAMED_IN.get(f"{self.name}.{field.name}") or _NAMED_IN.get(field.name)
        return None if table == self.name else table


def _form(schema: type[Row], users: Collection[StructureType]) -> Form:
    """The usual columns come first: those of the register, and a layer's depth before its inherited properties."""
    late = _SELDOM if schema is Structure else Properties.model_fields.keys() - OfBorehole.model_fields
    fields = sorted(fields_of(schema), key=lambda field: field.name in late)
    located = schema in (Structure, BoreholeRow, Basin)
    return Form(schema.table_names[0], japanese.title(schema), _group(schema, users), users, fields, located)


def _group(schema: type[Row], users: Collection[StructureType]) -> str:
    if users == _ALL:
        return REGISTER if schema is Structure else GROUND if schema in BORING_SCHEMAS else OPTIONAL
    return next((group for group, types in _FAMILIES.items() if types.issuperset(users)), SHARED)


FORMS = {
    form.name: form
    for form in sorted((_form(*pair) for pair in _USERS.items()), key=lambda form: GROUPS.index(form.group))
}
BASINS = _form(Basin, _ALL)  # polygons, which a workbook cannot hold

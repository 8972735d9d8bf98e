"""The input as layers to fill in, with forms, value lists and relations that follow the engine's schema."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsDefaultValue,
    QgsEditorWidgetSetup,
    QgsFieldConstraints,
    QgsGeometry,
    QgsRelation,
    QgsVectorLayer,
    QgsWkbTypes,
)

from .sources import layers_on, open_table, table_of, tables_in
from .staging import write_table
from .words import CATALOGUE, TABLES, table_title, tr, type_label

MARK = "kasen/input"
_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # how a value list spells null
_EARLY = ("name", "soil")  # optional, but they belong at the top of a form with the required columns
_TELLING = ("span", "section", "depth_m", "bottom_m", "offset_m", "period_s", "name")  # what tells rows apart
_GEOMETRIES = {"structures": "Point", "levees": "LineString", "boreholes": "Point", "basins": "MultiPolygon"}
SCHEMAS = {"structures": TABLES["structures"], "levees": TABLES["structures"], **TABLES}
MEMBER_TABLES = tuple(CATALOGUE["member_tables"])
BORING_TABLES = tuple(table for table in TABLES if table.startswith("borehole"))


def fields_of(types: dict[str, str]) -> Any:
    """By way of a memory layer, because Qt 5 and Qt 6 name the types of a field differently."""
    return QgsVectorLayer(
        "None?" + "&".join(f"field={name}:{kind}" for name, kind in types.items()), "", "memory"
    ).fields()


def create(path: Path) -> None:
    """An empty input GeoPackage."""
    crs = QgsCoordinateReferenceSystem("EPSG:6668")
    for table, schema in SCHEMAS.items():
        columns = sorted(schema["columns"].items(), key=lambda item: not item[1]["required"] and item[0] not in _EARLY)
        fields = fields_of({name: column["type"] for name, column in columns})
        write_table(path, table, fields, QgsWkbTypes.parseType(_GEOMETRIES.get(table, "NoGeometry")), crs)
    stamp = [(["format_version", str(CATALOGUE["format_version"])], QgsGeometry())]
    write_table(path, "about", fields_of({"key": "string", "value": "string"}), QgsWkbTypes.Type.NoGeometry, crs, stamp)


def load(path: Path, project: Any, visible: bool = True) -> dict[str, QgsVectorLayer]:
    if layers := {table_of(layer) or "": layer for layer in layers_on(path, project) if layer.customProperty(MARK)}:
        return layers
    group, present = project.layerTreeRoot().insertGroup(0, tr("Input: ", "入力: ") + path.stem), tables_in(path)
    related: Any = None
    for table in (name for name in SCHEMAS if name in present):
        layer = layers[table] = open_table(path, table, table_title(table) + tr(" (input)", "（入力）"))
        layer.setCustomProperty(MARK, table)
        _make_form(layer, table)
        project.addMapLayer(layer, False)
        if table in MEMBER_TABLES and related is None:
            related = group.addGroup(tr("Related tables", "関連する表"))
            related.setExpanded(False)
        (related if table in MEMBER_TABLES else group).addLayer(layer)
    group.setItemVisibilityChecked(visible)
    group.setExpanded(visible)
    owners = {**dict.fromkeys(BORING_TABLES[1:], "boreholes"), **dict.fromkeys(MEMBER_TABLES, "structures")}
    owners["cross_sections"] = "levees"
    for table, owner in (pair for pair in owners.items() if set(pair) <= layers.keys()):
        key = next(iter(SCHEMAS[owner]["columns"]))
        relation = QgsRelation()
        relation.setId(f"kasen_{layers[table].id()}")
        relation.setName(table_title(table))
        relation.setReferencedLayer(layers[owner].id())
        relation.setReferencingLayer(layers[table].id())
        relation.addFieldPair(key, key)
        project.relationManager().addRelation(relation)
    return layers


def _make_form(layer: QgsVectorLayer, table: str) -> None:
    constraint, columns = QgsFieldConstraints.Constraint, SCHEMAS[table]["columns"]
    for at, name in enumerate(layer.fields().names()):
        if name not in columns:
            layer.setEditorWidgetSetup(at, QgsEditorWidgetSetup("Hidden" if name == "fid" else "TextEdit", {}))
            continue
        column = columns[name]
        layer.setFieldAlias(at, tr(name, column["ja"]) + (f" ({column['unit']})" if column["unit"] else ""))
        layer.setEditorWidgetSetup(at, _widget(table, name, column))
        if column["required"]:
            layer.setFieldConstraint(at, constraint.ConstraintNotNull)
        if column["bounds"]:
            within = " AND ".join(f'"{name}" {bound}' for bound in column["bounds"])
            layer.setConstraintExpression(at, f'"{name}" IS NULL OR ({within})', ", ".join(column["bounds"]))
    key = next(iter(columns))
    telling = (name for name in (*_TELLING, *list(columns)[1:2]) if name in columns)
    layer.setDisplayExpression(f'"{key if table in _GEOMETRIES else next(telling, key)}"')
    if table in ("structures", "levees", "boreholes"):
        layer.setFieldConstraint(layer.fields().indexOf(key), constraint.ConstraintUnique)
    if table == "levees":
        layer.setDefaultValueDefinition(layer.fields().indexOf("type"), QgsDefaultValue("'levee'"))
    if table == "basins":
        layer.setOpacity(0.25)


def _widget(table: str, name: str, column: dict[str, Any]) -> QgsEditorWidgetSetup:
    choices = {type_label(value) if name == "type" else tr(value, ja): value for value, ja in column["choices"].items()}
    if (table, name) == ("levees", "type"):
        choices = {type_label("levee"): "levee"}
    if column["type"] == "boolean":  # a check box could not say "unknown", and unticked would mean "not important"
        choices = {tr("Yes", "はい"): "true", tr("No", "いいえ"): "false"}
    if not choices:
        return QgsEditorWidgetSetup("TextEdit", {})
    blank = {} if column["required"] else {tr("(not given)", "（未記入）"): _NULL}
    return QgsEditorWidgetSetup("ValueMap", {"map": [{label: value} for label, value in {**blank, **choices}.items()]})

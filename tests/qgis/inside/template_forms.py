"""Runs in QGIS's Python: fill in the forms of the template with no plugin, and say what they offered.

python3 template_forms.py input.gpkg
"""

import json
import os
import sys

from qgis.core import QgsApplication, QgsVectorLayer, QgsVectorLayerUtils
from qgis.gui import QgsAttributeForm, QgsEditorWidgetWrapper, QgsGui


def widgets_of(form):
    return {one.field().name(): one.widget() for one in form.findChildren(QgsEditorWidgetWrapper)}


def main(path):
    layers = {
        name: QgsVectorLayer(f"{path}|layername={name}", name, "ogr") for name in ("structures", "levees", "bars")
    }
    seen = {"aliases": {name: layer.attributeAliases() for name, layer in layers.items()}}
    for name, column in (("structures", "type"), ("levees", "type"), ("bars", "place")):
        seen[name] = [
            next(iter(one)) for one in layers[name].fields().field(column).editorWidgetSetup().config()["map"]
        ]
    bar = next(layers["bars"].getFeatures())
    for cover_mm in (120, 0.12):
        bar["cover_mm"] = cover_mm
        seen[cover_mm] = QgsVectorLayerUtils.validateAttribute(layers["bars"], bar, bar.fieldNameIndex("cover_mm"))[0]
    register = layers["structures"]
    register.startEditing()
    for feature, word in zip(list(register.getFeatures()), (None, "重要", "一般", "（未記入）")):  # noqa: B905
        form = QgsAttributeForm(register, feature)
        widgets = widgets_of(form)
        widgets["name"].setText("改名")
        if word:
            widgets["important"].setCurrentText(word)
        assert form.save()
    assert register.commitChanges()
    print(json.dumps(seen), flush=True)


if __name__ == "__main__":
    application = QgsApplication([], True)
    application.initQgis()
    QgsGui.editorWidgetRegistry().initEditors()
    main(sys.argv[1])
    os._exit(0)  # QGIS can crash while Python tears its objects down

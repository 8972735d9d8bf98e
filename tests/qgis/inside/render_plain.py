"""Runs in QGIS's Python: open files with no plugin, draw them to a PNG, and say what each feature looks like.

python3 render_plain.py [plan.gpkg ...] results.gpkg map.png
"""

import json
import os
import sys
from collections import Counter

from qgis.core import (
    QgsApplication,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsMapRendererSequentialJob,
    QgsMapSettings,
    QgsProject,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor

AIDS = ("priorities", "next_borings", "remedies", "inspections", "changes")
RESULTS = ("structures", "levee_reaches", "boreholes", "basins", "zones")


def draw(layers, extent, size, labels):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[0].crs())
    settings.setOutputSize(size)
    settings.setOutputDpi(120)
    settings.setExtent(extent)
    settings.setFlag(QgsMapSettings.Flag.DrawLabeling, labels)
    context = QgsExpressionContext()
    context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))  # the labels ask for the scale
    settings.setExpressionContext(context)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def colours_of(layer, feature):
    """Draw one feature alone, and count its pixels by colour."""
    layer.setSubsetString(f"fid = {feature.id()}")
    side = 90 if layer.name() in AIDS else 40
    image = draw([layer], feature.geometry().boundingBox().buffered(0.0005), QSize(side, side), labels=False)
    pixels = Counter(image.pixel(x, y) for x in range(side) for y in range(side))
    return {QColor(pixel).name(): count for pixel, count in pixels.items()}


def main(*paths):
    *files, picture = paths
    found = (QgsVectorLayer(f"{path}|layername={name}", name, "ogr") for name in (*AIDS, *RESULTS) for path in files)
    layers = {layer.name(): layer for layer in found if layer.isValid()}
    QgsProject.instance().addMapLayers(layers.values())
    extent = layers.get("basins", next(iter(layers.values()))).extent().buffered(0.002)
    draw(list(layers.values()), extent, QSize(1500, 900), labels=True).save(picture)
    report = {"renderers": {name: layer.renderer().type() for name, layer in layers.items()}}
    report["legends"] = {name: [one.label() for one in layer.renderer().categories()] for name, layer in layers.items()}
    for name in layers.keys() & {*AIDS, *RESULTS[:2]}:
        features = list(layers[name].getFeatures())
        keys = [feature.id() if name in AIDS else feature["verdict"] for feature in features]
        report[name] = [(keys[at], colours_of(layers[name], feature)) for at, feature in enumerate(features)]
    print(json.dumps(report), flush=True)


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    os._exit(0)  # QGIS can crash while Python tears its objects down

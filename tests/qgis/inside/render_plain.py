"""Runs in QGIS's Python: open a results file with no plugin, draw it to a PNG, and say what each structure looks like.

python3 render_plain.py results.gpkg map.png
"""

import json
import os
import sys
from collections import Counter

from qgis.core import QgsApplication, QgsMapRendererSequentialJob, QgsMapSettings, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QSize
from qgis.PyQt.QtGui import QColor


def draw(layers, extent, size, labels):
    settings = QgsMapSettings()
    settings.setLayers(layers)
    settings.setDestinationCrs(layers[0].crs())
    settings.setOutputSize(size)
    settings.setOutputDpi(120)
    settings.setExtent(extent)
    settings.setFlag(QgsMapSettings.Flag.DrawLabeling, labels)
    job = QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    return job.renderedImage()


def colours_of(layer, feature):
    """Draw one feature alone, and count its pixels by colour."""
    layer.setSubsetString(f"fid = {feature.id()}")
    image = draw([layer], feature.geometry().boundingBox().buffered(0.0005), QSize(40, 40), labels=False)
    pixels = Counter(image.pixel(x, y) for x in range(40) for y in range(40))
    return {QColor(pixel).name(): count for pixel, count in pixels.items()}


def main(path, picture):
    names = ["structures", "levee_reaches", "boreholes", "basins", "zones"]
    layers = {name: QgsVectorLayer(f"{path}|layername={name}", name, "ogr") for name in names}
    QgsProject.instance().addMapLayers(layers.values())
    draw(list(layers.values()), layers["basins"].extent().buffered(0.002), QSize(1500, 900), labels=True).save(picture)
    report = {"renderers": {name: layer.renderer().type() for name, layer in layers.items()}}
    report["legend"] = [category.label() for category in layers["structures"].renderer().categories()]
    for name in names[:2]:
        features = list(layers[name].getFeatures())
        report[name] = [(feature["verdict"], colours_of(layers[name], feature)) for feature in features]
    print(json.dumps(report), flush=True)


if __name__ == "__main__":
    application = QgsApplication([], False)
    application.initQgis()
    main(*sys.argv[1:])
    os._exit(0)  # QGIS can crash while Python tears its objects down

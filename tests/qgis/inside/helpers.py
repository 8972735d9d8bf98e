import os
import sqlite3
import time
from collections import Counter
from contextlib import closing
from pathlib import Path

from qgis import processing, utils
from qgis.core import QgsApplication, QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEvent, QEventLoop, QTimer
from qgis.utils import iface

DATA = Path(os.environ.get("KASEN_TEST_DATA", ""))
DEMO = Path(os.environ["KASEN_TEST_DEMO"])  # without the members, which take time to check
WHOLE_DEMO = DEMO.with_name("with members.gpkg")
COLOURS = {"ng": "#d55e00", "review": "#f0e442", "incomplete": "#bbbbbb", "ok": "#0072b2"}
PROJECT = QgsProject.instance()


def plugin():
    return utils.plugins["kasen"]


def pause(seconds=0.05):
    loop = QEventLoop()
    QTimer.singleShot(int(seconds * 1000), loop.quit)
    loop.exec()


def wait_until(condition, seconds=180):
    end = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < end, f"timed out; the message bar says {messages()}"
        pause()


def settle():
    pause(0.3)
    wait_until(lambda: not QgsApplication.taskManager().countActiveTasks() and not iface.mapCanvas().isDrawing())
    pause(0.3)


def messages():
    return [f"{item.title()} {item.text()}" for item in iface.messageBar().items()]


def tidy(project):
    settle()
    for designer in iface.openLayoutDesigners():
        designer.close()
    # The scenarios never return to the main loop, which would delete the closed windows before their layouts go.
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    for layer in project.mapLayers().values():
        layer.rollBack()
    project.clear()
    iface.messageBar().clearWidgets()


def add(source, name="layer", provider="ogr"):
    layer = QgsVectorLayer(str(source), name, provider)
    assert layer.isValid(), source
    return PROJECT.addMapLayer(layer)


def append(layer, wkt=None, **values):
    feature = QgsFeature(layer.fields())
    for name, value in values.items():
        feature[name] = value
    if wkt:
        feature.setGeometry(QgsGeometry.fromWkt(wkt))
    assert layer.isEditable() or layer.startEditing()
    assert layer.addFeature(feature)
    return feature.id()


def check(folder, **parameters):
    """Screening alone, unless the scenario asks for the analyses."""
    return processing.run("kasen:check", {"OUTPUT": str(folder / "results.gpkg"), "ANALYSIS": 2, **parameters})


def sql(path, text):
    with closing(sqlite3.connect(path)) as database:
        return database.execute(text).fetchall()


def demo_ids(*tables):
    return sorted(
        key for table in tables or ("structures", "levees") for (key,) in sql(DEMO, f"SELECT id FROM {table}")
    )


def demo_size():
    return len(demo_ids())


def counts_in(path):
    """How many structures have each verdict, worst first."""
    found = Counter(verdicts({"OUTPUT": path}).values())
    return [found[verdict] for verdict in COLOURS]


def verdicts(outputs):
    return dict(sql(outputs["OUTPUT"], "SELECT id, verdict FROM structures"))


def error_of(function):
    try:
        function()
    except Exception as error:
        return str(error)
    raise AssertionError("no error")


def colours_in(image, points=None):
    """How many pixels have each verdict's colour."""
    points = points or [(x, y) for x in range(0, image.width(), 2) for y in range(0, image.height(), 2)]
    pixels = Counter(image.pixelColor(x, y).name() for x, y in points)
    return {verdict: pixels[colour] for verdict, colour in COLOURS.items() if pixels[colour]}


def map_image():
    iface.mapCanvas().refresh()
    settle()
    return iface.mapCanvas().grab().toImage()


def cells(table):
    model = table.model()
    return [
        [model.index(row, column).data() for column in range(model.columnCount())] for row in range(model.rowCount())
    ]


def workers():
    """The engine's processes that are children of this QGIS."""
    found = []
    for status in Path("/proc").glob("[0-9]*/stat"):
        try:
            if int(status.read_text().rpartition(")")[2].split()[1]) == os.getpid():
                found += [status.parent.name] * (b"kasen_geo.worker" in status.with_name("cmdline").read_bytes())
        except OSError:
            continue
    return found


def is_open(path):
    return any(os.path.realpath(link) == str(path) for link in Path("/proc/self/fd").iterdir())

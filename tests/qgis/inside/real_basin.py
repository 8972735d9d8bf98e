"""The real borings, in a Japanese QGIS."""

import json

from helpers import DATA, cells, check, colours_in, map_image, plugin, settle, verdicts
from qgis.core import QgsLayoutExporter, QgsProject
from qgis.utils import iface


def scenario_the_real_borings(folder):
    outputs = check(
        folder,
        STRUCTURES=str(DATA / "ledgers/kuzuryu.csv"),
        BOREHOLES=str(DATA / "boreholes/kuzuryu-plain.zip"),
    )
    dock, canvas = plugin().dock, iface.mapCanvas()
    image = map_image()
    at = {
        one["id"]: canvas.getCoordinateTransform().transform(one.geometry().asPoint())
        for one in dock.layers["structures"].getFeatures()
    }
    around = [(x, y) for x in range(-4, 5) for y in range(-4, 5)]
    alone = {key: point for key, point in at.items() if sum(point.distance(other) < 18 for other in at.values()) == 1}
    pixels = {
        key: colours_in(image, [(round(point.x()) + x, round(point.y()) + y) for x, y in around])
        for key, point in alone.items()
    }
    (folder / "seen.json").write_text(json.dumps({"verdicts": verdicts(outputs), "pixels": pixels}))

    assert (plugin().actions["demo"].text(), dock.layers["structures"].name()) == ("デモを開く", "施設")
    dock.tabs.setCurrentWidget(dock.problems)
    dock.problems.selectRow(0)
    assert "使用できません" in cells(dock.problems)[0][3]
    assert [one["borehole_id"] for one in dock.layers["boreholes"].selectedFeatures()] == [dock.problems.rows[0]["id"]]
    dock.tabs.setCurrentWidget(dock.structures)
    dock.structures.selectRow(3)
    assert cells(dock.details.checks)[0][0] == "要検討"
    assert "変形解析" in dock.details.heading.text()
    dock.zoom_to_all()
    settle()
    iface.mainWindow().grab().save(str(folder / "window.png"))
    plugin().actions["layout"].trigger()
    QgsLayoutExporter(QgsProject.instance().layoutManager().layouts()[0]).renderPageToImage(0, dpi=100).save(
        str(folder / "layout.png")
    )

"""QGIS with no plugin draws the results in the colours that docs/results.md gives."""

import json
from pathlib import Path

import pytest

from kasen_geo import Options, assess
from tests.demos import write_without_members

RENDER = Path(__file__).with_name("inside") / "render_plain.py"
COLOURS = {"ng": "#d55e00", "review": "#f0e442", "incomplete": "#bbbbbb", "ok": "#0072b2"}


def drawn_as(pixels):
    return (
        max(COLOURS, key=lambda verdict: pixels.get(COLOURS[verdict], 0)) if pixels.keys() & COLOURS.values() else None
    )


def test_the_demo(qgis_python, tmp_path):
    results = assess(write_without_members(tmp_path / "input.gpkg"), options=Options(analysis="none"))
    results.write(tmp_path / "結果 1.gpkg", language="ja")
    seen = json.loads(qgis_python(RENDER, tmp_path / "結果 1.gpkg", tmp_path / "map.png"))
    assert set(seen["renderers"].values()) == {"categorizedSymbol"}
    assert seen["legend"] == ["NG", "要検討", "入力不足", "OK"]
    for layer in ("structures", "levee_reaches"):
        assert {(verdict, drawn_as(pixels)) for verdict, pixels in seen[layer]} == {(one, one) for one in COLOURS}
    areas = {pixels[COLOURS["incomplete"]] for verdict, pixels in seen["structures"] if verdict == "incomplete"}
    assert len(areas) >= 4  # four types, four shapes


@pytest.mark.xdist_group("screened_kuzuryu")
def test_the_real_basin(qgis_python, screened_kuzuryu, tmp_path):
    screened_kuzuryu.write(tmp_path / "r.gpkg")
    seen = json.loads(qgis_python(RENDER, tmp_path / "r.gpkg", tmp_path / "map.png"))
    assert [drawn_as(pixels) for _, pixels in seen["structures"]] == screened_kuzuryu["structures"]["verdict"].tolist()

import ast
import re
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "kasen_geo"
LAYERS = ["mechanics", "guideline", "ground", "structures", "spatial", "formats"]
UPPER = ["pipeline", "results", "planning", "report", "demo", "template", "cli", "service"]
FILES_AND_FRAMES = re.compile(r"(pandas|geopandas|pyogrio|shapely|lxml|pathlib|os|io|qgis)\b")


def imports(layer):
    nodes = [node for path in (PACKAGE / layer).rglob("*.py") for node in ast.walk(ast.parse(path.read_bytes()))]
    plain = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return plain + [
        f"{node.module}.{alias.name}" for node in nodes if isinstance(node, ast.ImportFrom) for alias in node.names
    ]


@pytest.mark.parametrize("layer", LAYERS)
def test_a_layer_imports_none_above_it(layer):
    above = tuple(f"kasen_geo.{name}." for name in [*LAYERS[LAYERS.index(layer) + 1 :], *UPPER])
    assert imports(layer)
    assert [name for name in imports(layer) if name.startswith(above)] == []


@pytest.mark.parametrize("layer", LAYERS[:4])
def test_the_calculations_touch_no_file_or_frame(layer):
    assert [name for name in imports(layer) if FILES_AND_FRAMES.match(name)] == []

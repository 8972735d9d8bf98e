import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

QGIS_PYTHON = os.environ.get("KASEN_QGIS_PYTHON", "/usr/bin/python3")


@pytest.fixture(scope="session")
def in_qgis(need):
    """Run a script beside this file in QGIS's own Python, and return the JSON on its last line."""
    env = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "PROJ", "GDAL"))}
    env["QT_QPA_PLATFORM"] = "offscreen"

    def python(*arguments):
        return subprocess.run(
            [QGIS_PYTHON, *arguments], env=env, capture_output=True, encoding="utf-8", timeout=300, check=False
        )

    need(shutil.which(QGIS_PYTHON) and python("-c", "import qgis.core").returncode == 0, "needs QGIS (python3-qgis)")

    def run(script, *arguments):
        done = python(Path(__file__).with_name(script), *arguments)
        assert done.returncode == 0, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return run

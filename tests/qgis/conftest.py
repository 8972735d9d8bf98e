"""The files in inside/ run in QGIS's own Python, which has neither pytest nor the engine."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from kasen_geo import Options
from qgis_plugin.build import build

QGIS_PYTHON = os.environ.get("KASEN_QGIS_PYTHON", "/usr/bin/python3")


@pytest.fixture(scope="session")
def outside(need):
    """Run a program of the system's QGIS, away from this virtual environment and from the user's profiles."""
    with tempfile.TemporaryDirectory() as home:
        env = {key: value for key, value in os.environ.items() if not key.startswith(("PYTHON", "PROJ", "GDAL", "QT_"))}
        env |= {
            "PATH": f"{Path(QGIS_PYTHON).parent}{os.pathsep}{env['PATH']}",
            "LC_ALL": "C.UTF-8",
            "XDG_RUNTIME_DIR": home,
        }
        env |= {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": home, "KASEN_PYTHON": sys.executable}

        def run(*command, **more):
            merged = {key: str(value) for key, value in (env | more).items() if value is not None}
            return subprocess.run(
                command, env=merged, capture_output=True, encoding="utf-8", errors="replace", timeout=900
            )

        need(shutil.which(QGIS_PYTHON) and run(QGIS_PYTHON, "-c", "import qgis.core").returncode == 0, "needs QGIS")
        yield run


@pytest.fixture(scope="session")
def qgis_python(outside):
    def run(*arguments):
        done = outside(QGIS_PYTHON, *arguments)
        assert done.returncode == 0, done.stderr
        return done.stdout.splitlines()[-1]

    return run


@pytest.fixture(scope="session")
def screened_kuzuryu(main_job):
    return main_job(options=Options(analysis="none"))


@pytest.fixture(scope="session")
def plugin_zip(tmp_path_factory):
    return build(tmp_path_factory.mktemp("dist"))

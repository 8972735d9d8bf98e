import os
from functools import partial
from importlib import import_module
from pathlib import Path

import pytest
from hypothesis import settings

import kasen_geo

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as in the workers, and before numpy loads

settings.register_profile("seeded", derandomize=True, database=None, deadline=None, max_examples=100)
settings.load_profile("seeded")

SHARED = Path(__file__).parents[2] / "shared"
LONGEST_FIRST = ("qgis", "tests", "pipeline", "structures")  # by folder; the quick ones then fill the gaps at the end


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file stays with one worker, which makes its fixtures once, unless its tests name groups of their own."""
    rank = {folder: at for at, folder in enumerate(LONGEST_FIRST)}
    items.sort(key=lambda item: rank.get(item.path.parent.name, len(rank)))
    for item in items:
        if not item.get_closest_marker("xdist_group"):
            item.add_marker(pytest.mark.xdist_group(f"{item.path.parent.name}.{item.path.stem}"))


@pytest.fixture(scope="session")
def need():
    """Skip for want of something that a fresh machine lacks. CI installs it all, so there the test fails instead."""

    def check(present, reason):
        if not present:
            (pytest.fail if os.environ.get("KASEN_TEST_EVERYTHING") else pytest.skip)(reason)

    return check


@pytest.fixture(scope="session")
def shared(need):
    need(SHARED.is_dir(), "needs the real data and the guideline's text in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def main_job(shared):
    """On real borings."""
    data = shared / "data"
    return partial(kasen_geo.assess, data / "ledgers/kuzuryu.csv", boreholes=data / "boreholes/kuzuryu-plain.zip")


@pytest.fixture(scope="session")
def opensees(need):
    try:
        return import_module("openseespy.opensees")
    except (ImportError, RuntimeError) as error:
        need(False, f"needs OpenSeesPy: {error}")

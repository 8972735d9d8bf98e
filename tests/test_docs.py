"""The reference pages name everything that the code offers, and their example runs."""

import re
from pathlib import Path

import pytest
import typer

import kasen_geo
from docs import reference
from kasen_geo.cli import app
from kasen_geo.formats.boring_tables import SCHEMAS
from kasen_geo.ground.soils import SOILS
from kasen_geo.planning.causes import Cause
from kasen_geo.planning.changes import Change
from kasen_geo.planning.inspections import Urgency
from kasen_geo.planning.record import LAYERS
from kasen_geo.results.columns import COLUMNS
from kasen_geo.structures.aspects import ASPECTS
from kasen_geo.structures.register import Structure
from kasen_geo.structures.shape import SurveyPoint
from tests.demos import write_without_members

DOCS = Path(__file__).parents[1] / "docs"
COMMANDS = typer.main.get_command(app).commands
FLAGS = {one.opts[0] for command in COMMANDS.values() for one in command.params if one.opts[0].startswith("-")}
INPUT_COLUMNS = {name for schema in (Structure, *SCHEMAS, SurveyPoint) for name in schema.model_fields}


def names_in(*tables):
    return {*tables, *(name.removesuffix("_ja") for table in tables for name in COLUMNS[table])} - INPUT_COLUMNS


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("usage", {*COMMANDS, *FLAGS, *kasen_geo.__all__, *kasen_geo.Options.model_fields}),
        ("columns", INPUT_COLUMNS),
        ("results", names_in(*COLUMNS.keys() - LAYERS.keys())),
        ("planning", names_in("priorities", "remedies", "next_borings")),
        ("scenario", {*names_in("inspections"), *Urgency}),
        ("compare", {*names_in("changes"), *Change, *Cause}),
        ("members", set(ASPECTS)),
        ("methods", {*SOILS, *kasen_geo.Unverified.model_fields}),
    ],
)
def test_pages_are_complete(page, names):
    code = " ".join(re.findall(r"`([^`]+)`", (DOCS / f"{page}.md").read_text(encoding="utf-8").replace("```", "")))
    assert names - set(re.findall(r"[\w-]+", code)) == set()


def test_the_reference_pages_are_current():
    stale = [path.name for path, text in reference.pages().items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run make docs"


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_without_members(Path("demo/input.gpkg"), "levees WHERE id IN ('L-01', 'R-03')")
    exec(re.search(r"```python\n(.*?)```", (DOCS / "usage.md").read_text(encoding="utf-8"), re.S)[1])
    assert Path("results.gpkg").is_file()


def test_every_link_leads_somewhere():
    def anchors(page):
        titles = re.findall(r"^#+ (.+)", page.read_text(encoding="utf-8"), re.M)
        return {"", *(re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles)}

    pages, broken = [DOCS.parent / "README.md", *DOCS.glob("*.md")], []
    for page in pages:
        for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")
    assert broken == []
    assert [page.name for page in pages[1:] if f"docs/{page.name}" not in pages[0].read_text(encoding="utf-8")] == []

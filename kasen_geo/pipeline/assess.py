"""The main job: a study of a basin, as the tables of its results."""

from collections.abc import Iterable
from pathlib import Path

from kasen_geo.formats.borings import read_borings
from kasen_geo.formats.polygons import read_zone_map
from kasen_geo.formats.reading import Reading
from kasen_geo.guideline import EDITIONS
from kasen_geo.guideline.terms import EditionName
from kasen_geo.messages import Text
from kasen_geo.options import Options
from kasen_geo.pipeline.study import (
    Inputs,
    PathLike,
    Study,
    collecting_seldom,
    first_of,
    nothing_usable,
    paths_of,
    study,
)
from kasen_geo.pipeline.survey import survey_of
from kasen_geo.progress import Progress, silent
from kasen_geo.results import Results
from kasen_geo.results.boreholes import borehole_tables
from kasen_geo.results.record import record_tables
from kasen_geo.results.structures import structure_tables
from kasen_geo.results.summaries import summary_tables

_DEFAULTS = Options()


@collecting_seldom()
def assess(
    structures: PathLike | Iterable[PathLike],
    *,
    boreholes: PathLike | Iterable[PathLike] = (),
    basins: PathLike | None = None,
    regions: PathLike | None = None,
    members: PathLike | Iterable[PathLike] = (),
    records: PathLike | Iterable[PathLike] = (),
    dem: PathLike | None = None,
    subsidence: PathLike | None = None,
    options: Options = _DEFAULTS,
    progress: Progress = silent,
    cache: PathLike | None = None,
    scheduler: str | None = None,
) -> Results:
    """Check every structure of a register. It may come as several files, which may hold borings and basins too.

    A bad row or boring file goes into the `problems` table. Input that cannot be used at all raises `InputError`.
    Analyses are kept in the folder `cache`, and run on the Dask cluster at `scheduler`, if these are given.
    """
    files = Inputs(boreholes=boreholes, basins=basins, regions=regions, members=members, records=records, dem=dem)
    basin = study(
        structures,
        files | Inputs(subsidence=subsidence, options=options, progress=progress, cache=cache, scheduler=scheduler),
    )
    return results_of(basin)


def results_of(basin: Study) -> Results:
    tables = {
        **structure_tables(basin.checked, basin.options.unverified),
        **summary_tables(basin.checked, basin.basins_set_aside, basin.outlines, basin.zone_map),
        **borehole_tables(basin.survey),
        **record_tables(basin.checked, basin.survey, basin.problems, basin.options, basin.inputs, basin.facts),
    }
    return Results(tables, inputs=[path for paths in basin.inputs.values() for path in paths])


@collecting_seldom()
def assess_boreholes(
    boreholes: PathLike | Iterable[PathLike],
    *,
    edition: str = "r6",
    regions: PathLike | None = None,
    options: Options = _DEFAULTS,
    progress: Progress = silent,
) -> Results:
    """Ground type and liquefaction of every boring, under edition `h24`, `h28` or `r6`."""
    inputs = paths_of(boreholes=boreholes, regions=regions)
    rules, zone_map = EDITIONS[EditionName(edition)], read_zone_map(Path(regions) if regions else None)
    reading = Reading(options.datums, options.crs)
    survey = survey_of(
        read_borings(inputs["boreholes"], options.crs, progress, reading), zone_map, rules, options, progress
    )
    if not survey.borings:
        raise nothing_usable(Text("no boring could be read", "読み込めるボーリングがありません"), survey.problems)
    problems = [*survey.problems, *reading.problems(first_of(inputs))]
    tables = {**borehole_tables(survey), **record_tables([], survey, problems, options, inputs, {})}
    return Results(tables, inputs=[path for paths in inputs.values() for path in paths])

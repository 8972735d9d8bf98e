"""The main job: read the input, locate it, assess each site, check each structure, and tabulate."""

import gc
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from kasen_geo.formats.boring_tables import SCHEMAS, boring_tables, read_boring_tables
from kasen_geo.formats.borings import read_borings
from kasen_geo.formats.headers import header_test
from kasen_geo.formats.members import SCHEMAS as MEMBER_SCHEMAS
from kasen_geo.formats.members import member_tables, read_member_file, read_members
from kasen_geo.formats.polygons import Basin, read_basins, read_zone_map
from kasen_geo.formats.positions import Position
from kasen_geo.formats.rasters import Dem, Grid
from kasen_geo.formats.reading import Reading
from kasen_geo.formats.records import RecordShelf
from kasen_geo.formats.register import Register, read_register, register_tables
from kasen_geo.formats.rows import named
from kasen_geo.formats.sources import printable
from kasen_geo.formats.tables import Table, read_tables
from kasen_geo.guideline import EDITIONS
from kasen_geo.guideline.terms import EditionName
from kasen_geo.messages import InputError, Kind, Origin, Problem, Text, joined
from kasen_geo.options import Options
from kasen_geo.pipeline.sections import check_stations
from kasen_geo.pipeline.settings import Rasters, settings_at, unused_surveys
from kasen_geo.pipeline.stations import stations_of
from kasen_geo.pipeline.survey import survey_of, swapped_axes
from kasen_geo.progress import Progress, silent
from kasen_geo.results import Results
from kasen_geo.results.boreholes import borehole_tables
from kasen_geo.results.record import record_tables
from kasen_geo.results.structures import structure_tables
from kasen_geo.results.summaries import summary_tables
from kasen_geo.spatial.borehole_join import BoreholeIndex
from kasen_geo.structures.register import Structure

PathLike = str | os.PathLike[str]
_DEFAULTS = Options()


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """A run makes millions of small records that all stay alive. Searching them for cycles took a fifth of its time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


@_collecting_seldom()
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
) -> Results:
    """Check every structure of a register. It may come as several files, which may hold borings and basins too.

    A bad row or boring file goes into the `problems` table. Input that cannot be used at all raises `InputError`.
    """
    inputs = _inputs(
        structures=structures,
        boreholes=boreholes,
        basins=basins,
        regions=regions,
        members=members,
        records=records,
        dem=dem,
        subsidence=subsidence,
    )
    rasters = _rasters(dem, subsidence, options)
    is_header = header_test(Structure, Position, Basin, *SCHEMAS, *MEMBER_SCHEMAS)
    reading = Reading(options.datums, options.crs)
    files = [read_tables(path, is_header, reading) for path in inputs["structures"]]
    tables = [table for file in files for table in file]
    own_borings = boring_tables(tables)
    tables += [table for path in inputs["members"] for table in read_member_file(path, reading)]
    own_members = member_tables(tables)
    candidates = ([table for table in file if table not in own_members] for file in files)
    own_register = [table for file in candidates for table in register_tables(file)]
    own_basins = [] if basins else named(Basin, tables)
    register = read_register(own_register, options.crs)
    related = read_members(own_members, register, RecordShelf(inputs["records"]))
    outlines, basin_problems = read_basins(
        *((_basin_tables(Path(basins), reading), None) if basins else (own_basins, options.crs))
    )
    zone_map = read_zone_map(Path(regions) if regions else None)

    already = {path.resolve() for path in inputs["structures"] if own_borings}
    others = [path for path in inputs["boreholes"] if path.resolve() not in already]
    borings = [
        *(read_boring_tables(own_borings, options.crs) if own_borings else ()),
        *read_borings(others, None, progress, reading),
    ]
    survey = survey_of(borings, zone_map, EDITIONS[EditionName.R6], options, progress)
    index = BoreholeIndex([one.borehole for one in survey.borings], survey.aliases)
    by_entry = list(stations_of(register, zone_map, related.cross_sections, options.spacing_m))
    stations = [station for own in by_entry for station in own]
    settings = list(settings_at(stations, related, rasters, options.subsidence_m))
    checked = check_stations(by_entry, settings, index, outlines, options, progress)
    if not checked:
        error = _nothing_usable(Text("no structure can be checked", "照査できる施設がありません"), register.problems)
        raise error.at(", ".join(path.name for path in inputs["structures"]))

    unread = _unread(tables, [*own_register, *own_members, *own_borings, *own_basins])
    problems = [*register.problems, *related.problems, *unused_surveys(related, settings), *unread, *basin_problems]
    problems += [*(rasters.dem.problems if rasters.dem else ()), *survey.problems]
    problems += [*swapped_axes(register, index, options.borehole_radius_m), *reading.problems(_first(inputs))]
    return Results(
        {
            **structure_tables(checked, options.unverified),
            **summary_tables(checked, register.basins_set_aside, outlines, zone_map),
            **borehole_tables(survey),
            **record_tables(checked, survey, problems, options, inputs, _systems(register)),
        },
        inputs=[path for paths in inputs.values() for path in paths],
    )


@_collecting_seldom()
def assess_boreholes(
    boreholes: PathLike | Iterable[PathLike],
    *,
    edition: str = "r6",
    regions: PathLike | None = None,
    options: Options = _DEFAULTS,
    progress: Progress = silent,
) -> Results:
    """Ground type and liquefaction of every boring, under edition `h24`, `h28` or `r6`."""
    inputs = _inputs(boreholes=boreholes, regions=regions)
    rules, zone_map = EDITIONS[EditionName(edition)], read_zone_map(Path(regions) if regions else None)
    reading = Reading(options.datums, options.crs)
    survey = survey_of(
        read_borings(inputs["boreholes"], options.crs, progress, reading), zone_map, rules, options, progress
    )
    if not survey.borings:
        raise _nothing_usable(Text("no boring could be read", "読み込めるボーリングがありません"), survey.problems)
    problems = [*survey.problems, *reading.problems(_first(inputs))]
    tables = {**borehole_tables(survey), **record_tables([], survey, problems, options, inputs, {})}
    return Results(tables, inputs=[path for paths in inputs.values() for path in paths])


def _inputs(**given: PathLike | Iterable[PathLike] | None) -> dict[str, list[Path]]:
    return {
        role: [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(path) for path in paths or ()]
        for role, paths in given.items()
    }


def _first(inputs: dict[str, list[Path]]) -> Origin:
    return Origin(printable(next(path for paths in inputs.values() for path in paths).name))


def _rasters(dem: PathLike | None, subsidence: PathLike | None, options: Options) -> Rasters:
    if subsidence and options.subsidence_m is not None:
        raise InputError(
            "give the subsidence as a number or as a raster, not both",
            "広域地盤沈降量は数値かラスタの一方で指定してください",
        )
    return Rasters(Dem(Path(dem)) if dem else None, Grid(Path(subsidence)) if subsidence else None)


def _basin_tables(path: Path, reading: Reading) -> list[Table]:
    tables = read_tables(path, header_test(Basin), reading)
    return named(Basin, tables) or [table for table in tables if table.has_geometry] or tables


def _systems(register: Register) -> dict[str, str]:
    return {f"crs:{table}": crs for table, crs in register.crs.items()}


def _unread(tables: Sequence[Table], read: Sequence[Table]) -> Iterator[Problem]:
    message = Text(
        "this table is not read: it has neither the columns of a register nor the name of a table in use",
        "この表は読み込みません。施設台帳の列がなく、使用する表の名前でもありません",
    )
    for table in tables:
        if table.lines and table not in read:
            yield Problem(table.origin, message, Kind.IGNORED)


def _nothing_usable(summary: Text, problems: Sequence[Problem]) -> InputError:
    first = sorted(problems, key=lambda problem: problem.kind != Kind.SET_ASIDE)[:3]
    return InputError(*joined([summary, *(problem.located for problem in first)]))

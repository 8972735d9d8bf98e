"""A basin that has been read, located and checked: what its results and the planning aids are made from."""

import gc
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import NamedTuple, TypedDict, cast

from kasen_geo.formats.boring_tables import SCHEMAS, boring_tables, read_boring_tables
from kasen_geo.formats.borings import read_borings
from kasen_geo.formats.headers import header_test
from kasen_geo.formats.members import SCHEMAS as MEMBER_SCHEMAS
from kasen_geo.formats.members import Members, member_tables, read_member_file, read_members
from kasen_geo.formats.polygons import Basin, read_basins, read_zone_map
from kasen_geo.formats.positions import Position
from kasen_geo.formats.rasters import Dem, Grid
from kasen_geo.formats.reading import Reading
from kasen_geo.formats.records import RecordShelf
from kasen_geo.formats.register import Register, read_register, register_tables
from kasen_geo.formats.rows import named
from kasen_geo.formats.sources import printable
from kasen_geo.formats.tables import Table, read_tables
from kasen_geo.ground.borehole import Borehole
from kasen_geo.ground.site import Site
from kasen_geo.guideline import EDITIONS
from kasen_geo.guideline.terms import EditionName
from kasen_geo.messages import InputError, Kind, Origin, Problem, Text, joined
from kasen_geo.options import Options
from kasen_geo.pipeline.runner import Runner
from kasen_geo.pipeline.sections import Checked, Section, check_stations
from kasen_geo.pipeline.settings import Rasters, settings_at, unused_surveys
from kasen_geo.pipeline.stations import stations_of
from kasen_geo.pipeline.survey import Survey, survey_of, swapped_axes
from kasen_geo.progress import Progress, silent
from kasen_geo.spatial.basins import Basins
from kasen_geo.spatial.borehole_join import BoreholeIndex
from kasen_geo.spatial.zones import ZoneMap
from kasen_geo.structures.register import Structure
from kasen_geo.structures.siting import Siting

PathLike = str | os.PathLike[str]
FILES = ("boreholes", "basins", "regions", "members", "records", "dem", "subsidence")


class Inputs(TypedDict, total=False):
    """The keyword arguments of `assess`."""

    boreholes: PathLike | Iterable[PathLike]
    basins: PathLike | None
    regions: PathLike | None
    members: PathLike | Iterable[PathLike]
    records: PathLike | Iterable[PathLike]
    dem: PathLike | None
    subsidence: PathLike | None
    options: Options
    progress: Progress
    cache: PathLike | None
    scheduler: str | None


@dataclass(frozen=True)
class Study:
    inputs: dict[str, list[Path]]  # by their role
    options: Options
    checked: list[Checked]
    survey: Survey
    index: BoreholeIndex
    zone_map: ZoneMap
    outlines: Basins
    basins_set_aside: Sequence[str | None]
    dem: Dem | None
    problems: list[Problem]
    systems: dict[str, str]  # of coordinates, by table
    runner: Runner

    @cached_property
    def sections(self) -> list[Section]:
        return [section for one in self.checked for section in one.sections]

    @cached_property
    def site_at(self) -> Callable[[Borehole, Siting], Site]:
        """For a section that is tried on other ground. Its neighbours get the same site, and so share an analysis."""
        unverified = self.options.unverified
        return cache(lambda borehole, siting: siting.site(borehole, unverified))

    @property
    def facts(self) -> dict[str, str]:
        """For the record of the run."""
        analyses = {"analyses_computed": str(self.runner.computed), "analyses_reused": str(self.runner.reused)}
        return {**{f"crs:{table}": crs for table, crs in self.systems.items()}, **analyses}


class _Read(NamedTuple):
    register: Register
    related: Members
    outlines: Basins
    zone_map: ZoneMap
    survey: Survey
    problems: list[Problem]


@contextmanager
def collecting_seldom() -> Iterator[None]:
    """A run makes millions of small records that all stay alive. Searching them for cycles took a fifth of its time."""
    thresholds = gc.get_threshold()
    gc.set_threshold(1_000_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def study(structures: PathLike | Iterable[PathLike], given: Inputs, as_of: EditionName | None = None) -> Study:
    """Raises `InputError` for input that cannot be used at all. `as_of` overrides the edition of every structure."""
    if unknown := given.keys() - Inputs.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    options, progress, folder = given.get("options") or Options(), given.get("progress", silent), given.get("cache")
    inputs = paths_of(structures=structures, **{role: cast("PathLike | None", given.get(role)) for role in FILES})
    rasters = _rasters(given.get("dem"), given.get("subsidence"), options)
    runner = Runner(options.jobs, given.get("scheduler"), Path(folder) if folder else None, progress)
    reading = Reading(options.datums, options.crs)
    register, related, outlines, zone_map, survey, unread = _read(inputs, reading, options, progress, as_of)

    index = BoreholeIndex([one.borehole for one in survey.borings], survey.aliases)
    by_entry = list(stations_of(register, zone_map, related.cross_sections, options.spacing_m))
    settings = list(settings_at([one for own in by_entry for one in own], related, rasters, options.subsidence_m))
    checked = check_stations(by_entry, settings, index, outlines, options, runner, progress)
    if not checked:
        error = nothing_usable(Text("no structure can be checked", "照査できる施設がありません"), register.problems)
        raise error.at(", ".join(path.name for path in inputs["structures"]))

    problems = [*register.problems, *related.problems, *unused_surveys(related, settings), *unread]
    problems += [*(rasters.dem.problems if rasters.dem else ()), *survey.problems]
    problems += [*swapped_axes(register, index, options.borehole_radius_m), *reading.problems(first_of(inputs))]
    return Study(
        inputs,
        options,
        checked,
        survey,
        index,
        zone_map,
        outlines,
        register.basins_set_aside,
        rasters.dem,
        problems,
        register.crs,
        runner,
    )


def _read(
    inputs: dict[str, list[Path]], reading: Reading, options: Options, progress: Progress, as_of: EditionName | None
) -> _Read:
    """The cells of the files are let go at its end, before the checks need the memory."""
    is_header = header_test(Structure, Position, Basin, *SCHEMAS, *MEMBER_SCHEMAS)
    files = [read_tables(path, is_header, reading) for path in inputs["structures"]]
    tables = [table for file in files for table in file]
    own_borings = boring_tables(tables)
    tables += [table for path in inputs["members"] for table in read_member_file(path, reading)]
    own_members = member_tables(tables)
    candidates = ([table for table in file if table not in own_members] for file in files)
    own_register = [table for file in candidates for table in register_tables(file)]
    own_basins = [] if inputs["basins"] else named(Basin, tables)
    register = read_register(own_register, options.crs)
    if as_of:
        register.entries = [
            one._replace(structure=one.structure.model_copy(update={"edition": as_of})) for one in register.entries
        ]
    related = read_members(own_members, register, RecordShelf(inputs["records"]))
    outlines, basin_problems = read_basins(
        *((_basin_tables(inputs["basins"][0], reading), None) if inputs["basins"] else (own_basins, options.crs))
    )
    zone_map = read_zone_map(next(iter(inputs["regions"]), None))

    already = {path.resolve() for path in inputs["structures"] if own_borings}
    others = [path for path in inputs["boreholes"] if path.resolve() not in already]
    borings = [
        *(read_boring_tables(own_borings, options.crs) if own_borings else ()),
        *read_borings(others, None, progress, reading),
    ]
    survey = survey_of(borings, zone_map, EDITIONS[EditionName.R6], options, progress)
    unread = _unread(tables, [*own_register, *own_members, *own_borings, *own_basins])
    return _Read(register, related, outlines, zone_map, survey, [*unread, *basin_problems])


def paths_of(**given: PathLike | Iterable[PathLike] | None) -> dict[str, list[Path]]:
    listed = {role: [paths] if isinstance(paths, str | os.PathLike) else paths or () for role, paths in given.items()}
    return {role: [Path(path) for path in paths if path] for role, paths in listed.items()}


def first_of(inputs: dict[str, list[Path]]) -> Origin:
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


def _unread(tables: Sequence[Table], read: Sequence[Table]) -> Iterator[Problem]:
    message = Text(
        "this table is not read: it has neither the columns of a register nor the name of a table in use",
        "この表は読み込みません。施設台帳の列がなく、使用する表の名前でもありません",
    )
    for table in tables:
        if table.lines and table not in read:
            yield Problem(table.origin, message, Kind.IGNORED)


def nothing_usable(summary: Text, problems: Sequence[Problem]) -> InputError:
    first = sorted(problems, key=lambda problem: problem.kind != Kind.SET_ASIDE)[:3]
    return InputError(*joined([summary, *(problem.located for problem in first)]))

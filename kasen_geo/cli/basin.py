"""What the subcommands that study a basin have in common: the options of `kasen check`, and the way they end."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, signature
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from kasen_geo.cli.options import Crs, Datums, Jobs, Regions, Settings, said
from kasen_geo.cli.terminal import Terminal, terminal
from kasen_geo.formats.output import require_suffix
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import InputError, Language, Text
from kasen_geo.options import Effort, Options
from kasen_geo.progress import Progress

if TYPE_CHECKING:
    from kasen_geo.pipeline.study import Inputs
    from kasen_geo.results import Results

Register = Annotated[Path, typer.Argument(help="CSV, xlsx, GeoPackage, shapefile, GeoJSON")]


def _option(en: str, ja: str, *names: str, metavar: str | None = None) -> Any:
    return typer.Option(*names, metavar=metavar, help=said(en, ja))


@dataclass(frozen=True)
class Given:
    boreholes: Annotated[
        list[Path] | None, _option("File, folder or zip; repeatable", "ファイル、フォルダ、zip（複数可）")
    ] = None
    basins: Annotated[Path | None, _option("Basin polygons", "流域のポリゴン")] = None
    members: Annotated[
        list[Path] | None, _option("Tables related to the register; repeatable", "台帳に関連する表のファイル（複数可）")
    ] = None
    records: Annotated[
        list[Path] | None,
        _option("Acceleration records: file or folder; repeatable", "地震波形のファイルやフォルダ（複数可）"),
    ] = None
    dem: Annotated[Path | None, _option("GeoTIFF, VRT or GSI's tiles", "GeoTIFF、VRT、基盤地図情報の標高データ")] = None
    subsidence: Annotated[str | None, _option("Wide-area subsidence", "広域地盤沈降量", metavar="METRES|RASTER")] = None
    analysis: Annotated[Effort, _option("Which levee sections are analysed", "変形解析を行う断面")] = Effort.NEEDED
    borehole_radius: Annotated[float, _option("Furthest boring in metres", "ボーリングの探索半径（m）")] = (
        Options().borehole_radius_m
    )
    spacing: Annotated[float, _option("Longest levee reach in metres", "堤防の区間長の上限（m）")] = Options().spacing_m
    regions: Regions = None
    crs: Crs = None
    datums: Datums = None
    settings: Settings = None
    jobs: Jobs = None
    scheduler: Annotated[
        str | None, _option("Analyse on this Dask cluster", "解析に用いるDaskのスケジューラ", metavar="ADDRESS")
    ] = None
    cache: Annotated[Path | None, _option("Keep finished analyses here", "解析結果を保存するフォルダ")] = None
    no_cache: Annotated[bool, _option("Analyse everything afresh", "保存した解析結果を使わない", "--no-cache")] = False

    def inputs(self, progress: Progress) -> "Inputs":
        from kasen_geo.pipeline.cache import usual_folder

        if self.cache and self.no_cache:
            raise InputError("give --cache or --no-cache, not both", "--cache と --no-cache は同時に指定できません")
        subsidence_m, raster = _number_or_path(self.subsidence)
        options = Options(
            crs=self.crs,
            datums=self.datums or (),
            subsidence_m=subsidence_m,
            analysis=self.analysis,
            jobs=self.jobs,
            borehole_radius_m=self.borehole_radius,
            spacing_m=self.spacing,
            unverified=Unverified.from_settings(self.settings or ()),
        )
        return {
            "boreholes": self.boreholes or (),
            "basins": self.basins,
            "regions": self.regions,
            "members": self.members or (),
            "records": self.records or (),
            "dem": self.dem,
            "subsidence": raster,
            "options": options,
            "progress": progress,
            "cache": None if self.no_cache else self.cache or usual_folder(),
            "scheduler": self.scheduler,
        }


def studies_a_basin(command: Callable[..., None]) -> Callable[..., None]:
    """Typer reads a command's options from its signature, so the parameter `given` is spread into its fields."""
    shared, own = signature(Given).parameters, signature(command).parameters
    spread = [one for name in own for one in (shared.values() if name == "given" else [own[name]])]

    @wraps(command, assigned=("__name__", "__doc__"))
    def run(**arguments: Any) -> None:
        given = Given(**{name: arguments.pop(name) for name in shared})
        command(given=given, **arguments)

    vars(run)["__signature__"] = signature(command).replace(
        parameters=[one.replace(kind=Parameter.KEYWORD_ONLY) for one in spread]
    )
    run.__annotations__ = {one.name: one.annotation for one in spread}
    return run


def deliver(job: Callable[..., "Results"], given: Given, output: Path, strict: bool, language: Language | None) -> None:
    """`job` takes the keywords of `assess`."""
    with terminal(language) as screen:
        require_suffix(output, ".gpkg")
        with screen.progress() as progress:
            results = job(**given.inputs(progress))
        finish(screen, results, output, strict)


def finish(screen: Terminal, results: "Results", output: Path, strict: bool) -> None:
    results.write(output, language=screen.language)
    screen.summary(results)
    screen.say(Text(f"Wrote {output}", f"{output} を出力しました"))
    raise typer.Exit(int(strict and results.set_aside > 0))


def _number_or_path(text: str | None) -> tuple[float | None, Path | None]:
    try:
        return None if text is None else float(text), None
    except ValueError:
        return None, Path(text or "")

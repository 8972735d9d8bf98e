"""The `kasen` command. Each subcommand imports the engine only when it runs, so that help comes at once."""

import atexit
import gc
import json
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import kasen_geo
from kasen_geo.cli import calculators, compare, plan, scenario, serve, template
from kasen_geo.cli.basin import Given, Register, deliver, finish, studies_a_basin
from kasen_geo.cli.options import (
    Crs,
    Datums,
    Edition,
    Folder,
    Ids,
    Jobs,
    Json,
    Lang,
    Output,
    Regions,
    Settings,
    Stored,
    Strict,
    said,
)
from kasen_geo.cli.terminal import terminal
from kasen_geo.formats.output import require_suffix
from kasen_geo.guideline.terms import EditionName
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import InputError, Kind, Text
from kasen_geo.options import Options

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)


def _show_version(wanted: bool) -> None:
    if wanted:
        typer.echo(f"kasen-geo {kasen_geo.__version__}")
        raise typer.Exit


@app.callback(help=said("Seismic checks of river structures.", "河川構造物の耐震性能を流域単位で照査します。"))
def main(
    context: typer.Context,
    lang: Lang = None,
    version: Annotated[bool, typer.Option("--version", callback=_show_version, is_eager=True)] = False,
) -> None:
    context.obj = lang
    # The libraries are no garbage, and searching them for it slows both the start and the exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@app.command(help=said("Check every structure of a register.", "施設台帳のすべての施設を照査します。"))
@studies_a_basin
def check(
    context: typer.Context,
    structures: Register,
    output: Output,
    given: Given,
    strict: Strict = False,
    lang: Lang = None,
) -> None:
    job = partial(kasen_geo.assess, structures)
    deliver(job, given, output, strict, lang or context.obj)


@app.command(help=said("Ground type and liquefaction of borings.", "ボーリングの地盤種別と液状化を判定します。"))
def boreholes(
    context: typer.Context,
    paths: Annotated[list[Path], typer.Argument(help=said("Files, folders or zips", "ファイル、フォルダ、zip"))],
    output: Output,
    edition: Edition = EditionName.R6,
    regions: Regions = None,
    crs: Crs = None,
    datums: Datums = None,
    settings: Settings = None,
    strict: Strict = False,
    lang: Lang = None,
) -> None:
    with terminal(lang or context.obj) as screen:
        require_suffix(output, ".gpkg")
        options = Options(crs=crs, datums=datums or (), unverified=Unverified.from_settings(settings or ()))
        with screen.progress() as progress:
            results = kasen_geo.assess_boreholes(
                paths, edition=edition, regions=regions, options=options, progress=progress
            )
        finish(screen, results, output, strict)


@app.command(help=said("Write an invented basin and check it.", "架空の流域を作成して照査します。"))
def demo(
    context: typer.Context,
    output: Folder = Path("demo"),
    lang: Lang = None,
) -> None:
    from kasen_geo.demo import write_input

    with terminal(lang or context.obj) as screen:
        write_input(output / "input.gpkg")
        screen.say(
            Text(
                f"Wrote {output / 'input.gpkg'}: invented data",
                f"{output / 'input.gpkg'} を作成しました（架空のデータ）",
            )
        )
        finish(screen, kasen_geo.assess(output / "input.gpkg"), output / "results.gpkg", strict=False)


@app.command(help=said("Write the summary, the calculations and the workbook.", "総括表、計算書、一覧表を出力します。"))
def report(
    context: typer.Context,
    results: Stored,
    output: Folder,
    aids: Annotated[
        list[Path] | None,
        typer.Option(
            help=said("A file of plan, scenario or compare; repeatable", "plan、scenario、compare の出力（複数可）")
        ),
    ] = None,
    ids: Ids = None,
    jobs: Jobs = None,
    lang: Lang = None,
) -> None:
    with terminal(lang or context.obj) as screen:
        with screen.progress() as progress:
            pages = kasen_geo.write_report(
                results, output, aids=aids or (), ids=ids or (), language=screen.language, jobs=jobs, progress=progress
            )
        index, count = pages[None], len(pages) - 1
        screen.say(Text(f"Wrote {index} and {count} calculations", f"{index} と{count}件の計算書を出力しました"))


@app.command(help=said("Draw long profiles, sections and sketches.", "縦断図、変形図、断面図などを描きます。"))
def figures(context: typer.Context, results: Stored, output: Folder, ids: Ids = None, lang: Lang = None) -> None:
    from kasen_geo.report.figures import write_figures

    with terminal(lang or context.obj) as screen:
        with screen.progress() as progress:
            count = len(write_figures(results, output, ids or (), screen.language, progress))
        screen.say(Text(f"Wrote {count} figures to {output}", f"{output} に{count}枚の図を出力しました"))


@app.command(help=said("Regional factors of a point, or of a file of points.", "地点の地域別補正係数を求めます。"))
def zone(
    context: typer.Context,
    points: Annotated[Path | None, typer.Argument(help="CSV, xlsx, GeoPackage, shapefile, GeoJSON")] = None,
    output: Annotated[Path | None, typer.Option("-o", "--output", help=".csv, .gpkg")] = None,
    lon: Annotated[float | None, typer.Option(help=said("Longitude (JGD2011)", "経度（JGD2011）"))] = None,
    lat: Annotated[float | None, typer.Option(help=said("Latitude (JGD2011)", "緯度（JGD2011）"))] = None,
    regions: Regions = None,
    crs: Crs = None,
    as_json: Json = False,
    strict: Strict = False,
    lang: Lang = None,
) -> None:
    from kasen_geo.pipeline.zoning import zone_file, zone_of_point

    with terminal(lang or context.obj) as screen:
        if lon is not None and lat is not None and not (points or output or crs):
            found = zone_of_point(lon, lat, regions, screen.language)
            if as_json:
                typer.echo(json.dumps(found))
            else:
                screen.say("\n".join(f"{name:18} {value}" for name, value in found.items() if value is not None))
        elif points and output and lon is None and lat is None and not as_json:
            count, problems = zone_file(points, output, regions, crs, screen.language)
            screen.problems([problem.located for problem in problems])
            screen.say(Text(f"Wrote {output}: {count} rows", f"{output} に{count}行を出力しました"))
            raise typer.Exit(int(strict and any(problem.kind == Kind.SET_ASIDE for problem in problems)))
        else:
            raise InputError(
                "give either --lon and --lat [--json], or a file of points and -o [--crs]",
                "--lon と --lat [--json]、または地点のファイルと -o [--crs] のどちらかを指定してください",
            )


app.add_typer(plan.app)
app.add_typer(scenario.app)
app.add_typer(compare.app)
app.add_typer(template.app)
app.add_typer(calculators.app)
app.add_typer(serve.app)

"""The subcommand that says what to inspect after an earthquake."""

from enum import StrEnum
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import kasen_geo
from kasen_geo.cli.basin import Given, Register, deliver, studies_a_basin
from kasen_geo.cli.options import Lang, Output, Strict, said
from kasen_geo.guideline.terms import Motion
from kasen_geo.options import PgaUnit

app = typer.Typer()


class Level2(StrEnum):
    PLATE_BOUNDARY = Motion.L2_1
    INLAND = Motion.L2_2


@app.command(help=said("What to inspect first after an earthquake.", "地震後の点検の優先順位を求めます。"))
@studies_a_basin
def scenario(
    context: typer.Context,
    structures: Register,
    pga: Annotated[Path, typer.Option(help=said("Raster of peak ground acceleration", "地表面最大加速度のラスタ"))],
    output: Output,
    given: Given,
    motion: Annotated[
        Level2,
        typer.Option(case_sensitive=False, help=said("Plate boundary or inland", "プレート境界型か内陸直下型か")),
    ] = Level2.PLATE_BOUNDARY,
    pga_unit: Annotated[
        PgaUnit, typer.Option(case_sensitive=False, help=said("Unit of the raster", "ラスタの単位"))
    ] = PgaUnit.GAL,
    strict: Strict = False,
    lang: Lang = None,
) -> None:
    job = partial(kasen_geo.scenario, structures, pga=pga, motion=motion, pga_unit=pga_unit)
    deliver(job, given, output, strict, lang or context.obj)

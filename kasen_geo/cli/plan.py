"""The subcommand that says what to fix first, and where to drill."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import kasen_geo
from kasen_geo.cli.basin import Given, Register, deliver, studies_a_basin
from kasen_geo.cli.options import Lang, Output, Strict, said

app = typer.Typer()


@app.command(help=said("What to fix first, and where to drill.", "対策の優先順位と追加調査の候補地点を求めます。"))
@studies_a_basin
def plan(
    context: typer.Context,
    structures: Register,
    output: Output,
    given: Given,
    population: Annotated[
        Path | None, typer.Option(help=said("People by cell or grid square", "人口のラスタやメッシュの表"))
    ] = None,
    strict: Strict = False,
    lang: Lang = None,
) -> None:
    job = partial(kasen_geo.plan, structures, population=population)
    deliver(job, given, output, strict, lang or context.obj)

"""The subcommand that says which verdicts changed, and why."""

from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import kasen_geo
from kasen_geo.cli.basin import Given, deliver, studies_a_basin
from kasen_geo.cli.options import Lang, Output, Strict, said
from kasen_geo.guideline.terms import EditionName

app = typer.Typer()


@app.command(help=said("Which verdicts changed, and why.", "判定が変わった施設とその要因を求めます。"))
@studies_a_basin
def compare(
    context: typer.Context,
    before: Annotated[
        Path,
        typer.Argument(help=said("Results; or with --editions, a register", "照査結果（--editions では施設台帳）")),
    ],
    output: Output,
    given: Given,
    after: Annotated[Path | None, typer.Argument(help=said("Later results", "後の照査結果"))] = None,
    editions: Annotated[
        tuple[EditionName, EditionName] | None,
        typer.Option(
            case_sensitive=False,
            metavar="BEFORE AFTER",
            help=said("Two of h24, h28 and r6", "比較する指針の版（h24、h28、r6のうち2つ）"),
        ),
    ] = None,
    strict: Strict = False,
    lang: Lang = None,
) -> None:
    job = partial(kasen_geo.compare, before, after, editions=editions)
    deliver(job, given, output, strict, lang or context.obj)

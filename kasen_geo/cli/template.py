"""The subcommand that writes an input file to fill in."""

from pathlib import Path
from typing import Annotated

import typer

from kasen_geo.cli.options import Lang, said
from kasen_geo.cli.terminal import terminal
from kasen_geo.messages import Text

app = typer.Typer()


@app.command(help=said("Write a workbook or GeoPackage to fill in.", "記入用のExcelブックやGeoPackageを作成します。"))
def template(
    context: typer.Context,
    output: Annotated[Path, typer.Option("-o", "--output", help=".xlsx, .gpkg")],
    empty: Annotated[bool, typer.Option("--empty", help=said("Leave the examples out", "記入例を入れない"))] = False,
    lang: Lang = None,
) -> None:
    from kasen_geo.template import write_template

    with terminal(lang or context.obj) as screen:
        write_template(output, empty)
        en, ja = ("", "") if empty else (": its examples are invented", "（記入例は架空のデータです）")
        screen.say(Text(f"Wrote {output}{en}", f"{output} を作成しました{ja}"))

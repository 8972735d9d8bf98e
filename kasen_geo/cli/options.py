"""The options that several subcommands share."""

from pathlib import Path
from typing import Annotated

import typer

from kasen_geo.cli.terminal import default_language
from kasen_geo.guideline.terms import EditionName
from kasen_geo.messages import Language, Text


def said(en: str, ja: str) -> str:
    return Text(en, ja).to(default_language())


Lang = Annotated[
    Language | None,
    typer.Option("--lang", help=said("Language; by default the locale's", "言語（既定はロケールの言語）")),
]
Output = Annotated[Path, typer.Option("-o", "--output", help=said("The GeoPackage to write", "出力するGeoPackage"))]
Folder = Annotated[Path, typer.Option("-o", "--output", help=said("The folder to write to", "出力先フォルダ"))]
Stored = Annotated[Path, typer.Argument(help=said("The results of kasen check", "kasen check の結果"))]
Ids = Annotated[
    list[str] | None, typer.Option("--id", help=said("Only this structure; repeatable", "対象の施設番号（複数可）"))
]
Jobs = Annotated[int | None, typer.Option(help=said("Processes; by default one a core", "プロセス数（既定はコア数）"))]
Regions = Annotated[
    Path | None, typer.Option(help=said("Official N03 municipal outlines", "国土数値情報の行政区域データ（N03）"))
]
Crs = Annotated[
    str | None, typer.Option(help=said("The input's coordinate system, as EPSG:6674", "入力の座標系（例: EPSG:6674）"))
]
Datums = Annotated[
    list[str] | None,
    typer.Option(
        "--datum",
        metavar="NAME=METRES",
        help=said("T.P. height of another datum's zero; repeatable", "T.P.以外の基準面の零点のT.P.標高（複数可）"),
    ),
]
Strict = Annotated[
    bool,
    typer.Option(
        "--strict", help=said("Exit with 1 if anything was set aside", "除外した行やファイルがあれば終了コード1")
    ),
]
Json = Annotated[bool, typer.Option("--json", help=said("Print JSON", "JSONで出力"))]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help=said("Override an unverified value", "未確認の値を変更")),
]
Edition = Annotated[EditionName, typer.Option(case_sensitive=False, help=said("Edition of the guideline", "指針の版"))]

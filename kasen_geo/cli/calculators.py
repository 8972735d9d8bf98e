"""The subcommands that work out a design value and print it."""

import json
from pathlib import Path
from typing import Annotated

import typer
from pydantic import BaseModel, ConfigDict, Field

from kasen_geo.cli.options import Edition, Json, Lang, Settings, said
from kasen_geo.cli.terminal import terminal
from kasen_geo.guideline.lookup import NAMES, motions_of
from kasen_geo.guideline.railway import design_coefficient
from kasen_geo.guideline.terms import GroundType, Response, Zone
from kasen_geo.guideline.unverified import Unverified

app = typer.Typer()


class _OldDesign(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    zone_coefficient: float = Field(gt=0, le=0.5)
    ground_factor: float = Field(gt=0, le=2)
    importance_factor: float = Field(gt=0, le=2)
    height: float = Field(ge=0, le=200)


@app.command(help=said("Design spectra and seismic coefficients.", "加速度応答スペクトルと水平震度を求めます。"))
def motion(
    context: typer.Context,
    edition: Edition,
    zone: Annotated[Zone, typer.Option(case_sensitive=False, help=said("Zone", "地域区分"))],
    ground_type: Annotated[GroundType, typer.Option(case_sensitive=False, help=said("Ground type", "地盤種別"))],
    period: Annotated[float, typer.Option(help=said("Natural period in seconds", "固有周期（s）"))],
    damping: Annotated[float, typer.Option(help=said("Damping ratio (H24, R6)", "減衰定数（H24、R6）"))] = 0.05,
    cs: Annotated[float, typer.Option(help=said("Structure factor (H24)", "構造物特性補正係数（H24）"))] = 1.0,
    depth: Annotated[float, typer.Option(help=said("Depth in metres, for cU (R6)", "cUを求める深さ（m、R6）"))] = 0.0,
    settings: Settings = None,
    as_json: Json = False,
    lang: Lang = None,
) -> None:
    with terminal(lang or context.obj) as screen:
        response = Response(period_s=period, damping=damping, cs=cs, depth_m=depth)
        unverified = Unverified.from_settings(settings or ())
        motions, note = motions_of(edition, zone, ground_type, response, unverified)
        if as_json:
            typer.echo(json.dumps(motions))
        else:
            rows = [[key, *("-" if v is None else f"{v:g}" for v in row.values())] for key, row in motions.items()]
            screen.table(["", "S (gal)", *NAMES[1:]], rows)
        if note:
            screen.warn(note)


@app.command(
    help=said("The response spectrum of a record, as CSV.", "地震波形の加速度応答スペクトルをCSVで出力します。")
)
def spectrum(
    context: typer.Context,
    record: Annotated[
        Path, typer.Argument(help=said("K-NET ASCII, or CSV of time and gal", "K-NET形式、または時刻とgalのCSV"))
    ],
    damping: Annotated[float, typer.Option(help=said("Damping ratio", "減衰定数"))] = 0.05,
    lang: Lang = None,
) -> None:
    from kasen_geo.formats.records import read_record

    with terminal(lang or context.obj):
        response = Response(period_s=1.0, damping=damping)
        rows = zip(*read_record(record).spectrum_gal(response.damping), strict=True)
        typer.echo("\n".join(["period_s,acceleration_gal", *(f"{period:g},{gal:.6g}" for period, gal in rows)]))


@app.command(
    help=said(
        "The railway guide's design coefficient, for old designs.", "旧設計と比べるための鉄道指針の設計震度です。"
    )
)
def railway(
    context: typer.Context,
    zone_coefficient: Annotated[float, typer.Option(help=said("As 0.2", "地域別震度（例: 0.2）"))],
    ground_factor: Annotated[float, typer.Option(help=said("As 1.2", "地盤種別係数（例: 1.2）"))],
    importance_factor: Annotated[float, typer.Option(help=said("As 1.2", "重要度係数（例: 1.2）"))],
    height: Annotated[float, typer.Option(help=said("Metres over which it rises", "割増しを行う高さ（m）"))] = 0.0,
    lang: Lang = None,
) -> None:
    with terminal(lang or context.obj):
        given = _OldDesign(
            zone_coefficient=zone_coefficient,
            ground_factor=ground_factor,
            importance_factor=importance_factor,
            height=height,
        )
        typer.echo(f"{design_coefficient(*given.model_dump().values()):.3f}")

"""Borings as related tables of a workbook or GeoPackage. `kasen boreholes` writes the same tables."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import Annotated, Self, TypeVar

from pydantic import Field, model_validator

from kasen_geo.formats.positions import Locator
from kasen_geo.formats.related import Related, report_unread
from kasen_geo.formats.rows import Binding, named
from kasen_geo.formats.tables import Table
from kasen_geo.ground.borehole import REFUSAL_N, Borehole, Layer, Sample, Spt, VsInterval
from kasen_geo.messages import InputError, Origin, Problem, Text
from kasen_geo.schema import BELOW_GROUND, Column, Depth, Elevation, Row

Bottom = Annotated[Depth, Column("下端深度", "Depth of the bottom", BELOW_GROUND)]
_AGE_WORDS = {"沖積層": True, "沖積": True, "洪積層": False, "洪積": False, "不明": None}
_N_WORDS = {"自沈": 0.0, **dict.fromkeys(("貫入不能", "50以上", ">50", "50<", "≧50"), REFUSAL_N)}


class OfBorehole(Row):
    borehole_id: Annotated[str, Column("ボーリング番号", "The boring's id", aliases=("id",))]


class BoreholeRow(OfBorehole):
    table_names = ("boreholes", "ボーリング")

    name: Annotated[str | None, Column("ボーリング名", "The name on the log")] = None
    elevation_m: Annotated[Elevation | None, Column("孔口標高", "Level of the top of the hole", "T.P. m")] = None
    water_depth_m: Annotated[
        float | None,
        Field(gt=-90, le=2000),
        Column("孔内水位", "Depth of the water; negative above the ground", BELOW_GROUND),
    ] = None
    inclination_deg: Annotated[float | None, Column("掘進角度", "Angle from the vertical", "degrees")] = None


class Properties(OfBorehole):
    fc_pct: Annotated[float | None, Field(ge=0, le=100), Column("細粒分含有率", "FC", "%", ("fc",))] = None
    d50_mm: Annotated[float | None, Field(gt=0, le=300), Column("平均粒径", "D50", "mm", ("d50",))] = None
    d10_mm: Annotated[float | None, Field(gt=0, le=300), Column("有効径", "D10", "mm", ("d10",))] = None
    ip: Annotated[float | None, Field(ge=0, le=1000), Column("塑性指数", "Ip; NP is 0", words={"NP": 0.0})] = None
    unit_weight_kn_m3: Annotated[
        float | None, Field(gt=9.8, le=30), Column("単位体積重量", "Wet unit weight", "kN/m3")
    ] = None

    def sample_at(self, depth_m: float) -> Sample:
        return Sample(depth_m, self.fc_pct, self.d50_mm, self.d10_mm, self.ip, self.unit_weight_kn_m3)


class LayerRow(Properties):
    table_names = ("borehole_layers", "layers", "土質区分")

    bottom_m: Bottom
    soil: Annotated[str | None, Column("土質名", "The soil's Japanese name", aliases=("soil_name",))] = None
    alluvial: Annotated[
        bool | None, Column("沖積層", "False for older ground; unknown counts as alluvial", words=_AGE_WORDS)
    ] = None


class SptRow(OfBorehole):
    table_names = ("borehole_spt", "spt", "N値")

    depth_m: Annotated[Depth, Column("深度", "Depth of the middle of the drive", BELOW_GROUND)]
    n: Annotated[
        float | None, Field(ge=0), Column("N値", "Blows for 30 cm; blank if the record is lost", words=_N_WORDS)
    ] = None


class SampleRow(Properties):
    table_names = ("borehole_samples", "samples", "土質試験")

    depth_m: Annotated[Depth, Column("深度", "Depth of the middle of the sample", BELOW_GROUND)]


class VsRow(OfBorehole):
    table_names = ("borehole_vs", "vs", "S波速度")

    top_m: Annotated[Depth, Column("上端深度", "Depth of the top", BELOW_GROUND)]
    bottom_m: Bottom
    vs_m_s: Annotated[float, Column("S波速度", "Measured shear-wave velocity", "m/s", ("vs",))]

    @property
    def interval(self) -> VsInterval:
        return VsInterval(self.top_m, self.bottom_m, self.vs_m_s)

    @model_validator(mode="after")
    def _plausible(self) -> Self:
        self.interval.require_plausible()
        return self


SCHEMAS = (BoreholeRow, LayerRow, SptRow, SampleRow, VsRow)
R = TypeVar("R", bound=OfBorehole)


def boring_tables(tables: Sequence[Table]) -> list[Table]:
    return [table for schema in SCHEMAS for table in named(schema, tables)]


def read_boring_tables(tables: Sequence[Table], crs: str | None) -> Iterator[Borehole | Problem]:
    """A bad row sets its whole boring aside, for without it a neighbouring layer or test would take its place."""
    if not (points := named(BoreholeRow, tables)):
        error = InputError(
            "there is no table named boreholes (ボーリング)", "「ボーリング」（boreholes）という名前の表がありません"
        )
        raise error.at(tables[0].origin.source) if tables else error
    bindings = [Binding(BoreholeRow, table) for table in points]
    ids = {binding.text(line, "borehole_id") for binding in bindings for line in binding.table.lines}
    related = Related(tables, "borehole_id", ids, Text("boring", "ボーリング"))

    def read(schema: type[R]) -> defaultdict[str, list[R]]:
        return defaultdict(list, {key: [one.row for one in own] for key, own in related.read(schema).items()})

    layers, tests, samples, velocities = read(LayerRow), read(SptRow), read(SampleRow), read(VsRow)
    yield from related.problems
    for binding in bindings:
        binding.require()
        locator = Locator(binding.table, crs)
        report_unread(binding, locator.binding)
        yield from locator.problems
        keys = [binding.text(line, "borehole_id") for line in binding.table.lines]
        repeated = {key for key, count in Counter(keys).items() if count > 1}
        for line, key in zip(binding.table.lines, keys, strict=True):
            origin = binding.table.origin._replace(row=line.number)
            try:
                row, point = binding.parse(line), locator.point(line)
                if key in repeated:
                    raise InputError(f"id {key} is on several rows", f"ボーリング番号 {key} が重複しています")
                if key in related.spoiled:
                    raise InputError("a row of one of its tables is bad", "関連する表の行に誤りがあります")
                key = row.borehole_id
                yield _borehole(row, origin, point.x, point.y, layers[key], tests[key], samples[key], velocities[key])
            except InputError as error:
                yield Problem(origin, error.text, id=key)


def _borehole(
    row: BoreholeRow,
    origin: Origin,
    lon: float,
    lat: float,
    layers: list[LayerRow],
    tests: list[SptRow],
    samples: list[SampleRow],
    velocities: list[VsRow],
) -> Borehole:
    layers = sorted(layers, key=lambda layer: layer.bottom_m)
    tops_m = [0.0, *(layer.bottom_m for layer in layers)]
    of_layers = (layer.sample_at((top_m + layer.bottom_m) / 2) for top_m, layer in zip(tops_m, layers, strict=False))
    return Borehole(
        row.borehole_id,
        row.name or row.borehole_id,
        origin,
        lon,
        lat,
        row.elevation_m,
        row.water_depth_m if (row.water_depth_m or 0.0) <= tops_m[-1] else None,  # as in XML, where 99.99 is none
        layers=tuple(Layer(layer.bottom_m, layer.soil or "", layer.alluvial) for layer in layers),
        tests=tuple(Spt(test.depth_m, test.n) for test in tests),
        samples=(
            *(sample.sample_at(sample.depth_m) for sample in samples),
            *(sample for sample in of_layers if sample != Sample(sample.depth_m)),
        ),
        velocities=tuple(velocity.interval for velocity in velocities),
        inclination_deg=row.inclination_deg,
    )

"""The design motion, as `kasen motion` gives it, of one site or of every row of a batch."""

from collections.abc import Iterator, Mapping
from typing import Annotated

from pydantic import BeforeValidator, Field, ValidationError

from kasen_geo.formats.headers import header_test
from kasen_geo.formats.layout import Line
from kasen_geo.formats.rows import Binding
from kasen_geo.guideline.factors import FACTORS
from kasen_geo.guideline.lookup import NAMES, Motions, motions_of
from kasen_geo.guideline.terms import EditionName, GroundType, Motion, Response, Zone
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import InputError, Kind, Language, Problem, Text, joined
from kasen_geo.schema import Column, Row
from kasen_geo.service.batches import Added, Answer, Batch
from kasen_geo.service.replies import explained
from kasen_geo.structures.register import Structure

Upper = BeforeValidator(lambda value: str(value).upper())
Lower = BeforeValidator(lambda value: str(value).lower())
_COLUMNS = {(one, name): f"{name}_{one}".lower().replace("-", "_") for one in Motion for name in NAMES}
_OF_REGISTER = Structure.columns()


class Question(Row):
    """The parameters of one request, or the columns of a batch."""

    edition: Annotated[EditionName, Lower, _OF_REGISTER["edition"]]
    zone: Annotated[Zone, Upper, _OF_REGISTER["zone"]]
    ground_type: Annotated[GroundType, Upper, _OF_REGISTER["ground_type"]]
    period: Annotated[float, Column("固有周期", "", "s")] = Field(description="Natural period in seconds")
    damping: Annotated[float, Column("減衰定数", "")] = Field(0.05, description="Damping ratio (H24, R6)")
    cs: Annotated[float, Column("構造物特性補正係数", "")] = Field(1.0, description="Structure factor (H24)")
    depth: Annotated[float, Column("深さ", "", "m")] = Field(0.0, description="Depth in metres, for cU (R6)")

    def answer(self, unverified: Unverified) -> tuple[Motions, Text | None]:
        response = Response(period_s=self.period, damping=self.damping, cs=self.cs, depth_m=self.depth)
        return motions_of(self.edition, self.zone, self.ground_type, response, unverified)


def with_motions(
    batch: Batch, defaults: Mapping[str, object], crs: str | None, unverified: Unverified, language: Language
) -> Answer:
    """A row that is at fault gains no value, and the reason as its note."""
    binding = Binding(Question, table := batch.table(header_test(Question)))
    _require_columns(binding, defaults)
    zones, problems = _zones(batch, binding, crs, language)
    added, faults = [], []
    for line, zone in zip(table.lines, zones, strict=True):
        try:
            motions, note = _answer(binding, line, {**defaults, "zone": zone.get("zone")}, unverified)
        except InputError as error:
            motions, note = {}, error.text
            faults.append(Problem(table.origin._replace(row=line.number), note))
        values = {column: motions[one][name] if motions else None for (one, name), column in _COLUMNS.items()}
        added.append({**zone, **values, "motion_note": note and note.to(language)})
    if len(faults) == len(added):
        raise InputError(*faults[0].located)
    remarks = (one for one in (*problems, *table.reading.problems(table.origin)) if one.kind != Kind.SET_ASIDE)
    return Answer(batch.extended(added), [*faults, *dict.fromkeys(remarks), *_assumed(binding, defaults)])


def _assumed(binding: Binding[Question], defaults: Mapping[str, object]) -> Iterator[Problem]:
    """A column under a header that is not known must not leave a default in its place unseen."""
    unset = (name for name in ("damping", "cs", "depth") if name not in (*binding.at, *defaults))
    if listed := ", ".join(f"{name} = {Question.model_fields[name].default:g}" for name in unset):
        text = Text(
            f"no column or parameter gives these: {listed}", f"列にもパラメータにもないため {listed} としました"
        )
        yield Problem(binding.table.origin, text, Kind.WARNING)


def _require_columns(binding: Binding[Question], defaults: Mapping[str, object]) -> None:
    table, faults = binding.table, list(binding.columns.faults)
    if not table.lines:
        faults.append(Text("it has no rows", "行がありません"))
    for name in (name for name in binding.missing if name not in ("zone", *defaults)):
        ja = Question.columns()[name].ja
        faults.append(
            Text(f"give {name} as a column or a parameter", f"{name}（{ja}）を列かパラメータで指定してください")
        )
    if (at := binding.at.get("damping")) is not None and {"%", "％"} & {*table.header[at]}:
        faults.append(table.about(Text("give a ratio, as 0.05", "百分率ではなく 0.05 のように記入してください"), at))
    if faults:
        raise InputError(*joined(faults).at(table.label))


def _zones(
    batch: Batch, binding: Binding[Question], crs: str | None, language: Language
) -> tuple[Added, list[Problem]]:
    """The columns of `kasen zone`, if any row needs them. As in a register, a row's own zone overrides its position."""
    lines = binding.table.lines
    stated = [binding.text(line, "zone") is not None for line in lines]
    if all(has_zone or line.fault for has_zone, line in zip(stated, lines, strict=True)):
        return [{}] * len(lines), []
    try:
        found, problems = batch.zones(crs, language)
    except InputError as error:
        if not any(stated):
            raise
        return [{"zone_note": None if has_zone else error.text.to(language)} for has_zone in stated], []

    def own(line: Line) -> dict[str, object]:
        try:
            zone = binding.value(line, "zone")
        except InputError:  # which its `motion_note` will tell
            return dict.fromkeys(found[0])
        return dict.fromkeys(found[0]) | {"zone": zone, **FACTORS[zone]._asdict()}

    rows = zip(lines, stated, found, strict=True)
    return [own(line) if has_zone else located for line, has_zone, located in rows], problems


def _answer(
    binding: Binding[Question], line: Line, defaults: Mapping[str, object], unverified: Unverified
) -> tuple[Motions, Text | None]:
    if line.fault:
        raise InputError(*line.fault)
    layers = (defaults, {name: binding.value(line, name) for name in binding.at})
    values = {name: value for layer in layers for name, value in layer.items() if value is not None}
    try:
        return Question.model_validate(values).answer(unverified)
    except ValidationError as error:
        raise InputError(*explained(error)) from None

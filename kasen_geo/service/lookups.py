"""The routes of zones and motions."""

import asyncio
import json
from collections.abc import Callable, Sequence
from typing import Annotated, Any

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import JSONResponse
from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import to_json
from starlette.concurrency import run_in_threadpool

from kasen_geo.guideline.terms import EditionName, GroundType
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Kind, Language, Text
from kasen_geo.service.batches import FORMATS, Answer, Batch, Csv, GeoJson
from kasen_geo.service.bodies import chunks, media_type
from kasen_geo.service.gazetteer import Gazetteer
from kasen_geo.service.motions import Lower, Question, Upper, with_motions
from kasen_geo.service.references import plain_crs
from kasen_geo.service.replies import Refusal, language_of

router = APIRouter(tags=["Lookups"])

_ENGINE = asyncio.Lock()  # GEOS builds the index of an outline on first use, so threads cannot share one
_BATCH = {"requestBody": {"required": True, "content": {Csv.media_type: {}, GeoJson.media_type: {}}}}
_MOST_NOTES = 5  # a client refuses a header that is too long


class _Query(BaseModel):
    """A parameter that is misspelt must not leave a default in its place."""

    model_config = ConfigDict(allow_inf_nan=False, extra="forbid")

    lang: Language | None = Field(None, description="Of notes and errors; by default that of Accept-Language")


class _Point(_Query):
    lon: float = Field(description="Longitude (JGD2011)")
    lat: float = Field(description="Latitude (JGD2011)")


class _Points(_Query):
    crs: str | None = Field(None, description="Of the positions, as EPSG:6674")


class _Overrides(_Query):
    set: list[str] = Field([], description="NAME=VALUE, to override an unverified value; repeatable")


class _Motion(_Overrides, Question):
    pass


class _Motions(_Points, _Overrides):
    edition: Annotated[EditionName, Lower] | None = Field(None, description="For rows that give none")
    ground_type: Annotated[GroundType, Upper] | None = Field(None, description="Likewise")
    period: float | None = Field(None, description="Likewise")
    damping: float | None = Field(None, description="Likewise")
    cs: float | None = Field(None, description="Likewise")
    depth: float | None = Field(None, description="Likewise")


def _parameters(model: type[BaseModel]) -> dict[str, Any]:
    """For OpenAPI, of a route that reads its own query."""
    schema = model.model_json_schema(ref_template="#/components/schemas/{model}")
    described = schema["properties"].items()
    return {
        "parameters": [
            {"name": name, "in": "query", "required": name in schema["required"], "schema": one}
            for name, one in described
        ]
    }


@router.get("/health", status_code=204)
async def health() -> Response:
    """Nothing, while the service is up."""
    return Response(status_code=204)


@router.get("/zone", openapi_extra=_parameters(_Point))
async def zone(request: Request) -> Response:
    """The municipality, zone and factors of a point: what `kasen zone --json` prints."""
    point = _Point.model_validate(dict(request.query_params))  # FastAPI would take longer over it than the lookup does
    gazetteer: Gazetteer = request.app.state.gazetteer
    if (place := gazetteer.plain(point.lon, point.lat)) is None:
        async with _ENGINE:  # and not in a thread, which would wait for the interpreter at every array operation
            place = gazetteer.by_rule(point.lon, point.lat)
    found = {"lon": point.lon, "lat": point.lat, **gazetteer.record(place, language_of(request))}
    return Response(to_json(found), media_type=JSONResponse.media_type)


@router.post("/zone", openapi_extra=_BATCH, response_class=Response)
async def zone_batch(request: Request, query: Annotated[_Points, Query()]) -> Response:
    """Every row with its zone, or with the reason that it has none. The header `Kasen-Set-Aside` counts those."""
    crs, language = plain_crs(query.crs) if query.crs else None, language_of(request)
    return await _batch(request, lambda batch: batch.zoned(crs, language))


@router.get("/motion")
async def motion(request: Request, query: Annotated[_Motion, Query()]) -> JSONResponse:
    """What `kasen motion --json` prints. The header `Kasen-Notes` tells if it rests on an unverified value."""
    motions, note = query.answer(Unverified.from_settings(query.set))
    return JSONResponse(motions, headers=_notes(request, [note] if note else []))


@router.post("/motion", openapi_extra=_BATCH, response_class=Response)
async def motion_batch(request: Request, query: Annotated[_Motions, Query()]) -> Response:
    """Every row with its motions. The columns are the parameters of `GET /motion`; with no `zone`, a position."""
    crs, language = plain_crs(query.crs) if query.crs else None, language_of(request)
    unverified = Unverified.from_settings(query.set)
    defaults = query.model_dump(include=set(Question.model_fields), exclude_none=True)
    return await _batch(request, lambda batch: with_motions(batch, defaults, crs, unverified, language))


async def _batch(request: Request, work: Callable[[Batch], Answer]) -> Response:
    limits = request.app.state.settings.limits
    if (form := FORMATS.get(media_type(request))) is None:
        kinds = Csv.media_type, GeoJson.media_type
        raise Refusal(415, f"send {' or '.join(kinds)}", f"{' か '.join(kinds)} で送信してください")
    given = b"".join([chunk async for chunk in chunks(request, limits.batch_mb)])
    async with _ENGINE:
        content, problems = await run_in_threadpool(lambda: work(form(given, limits.batch_rows)))
    notes = [one.located for one in problems if one.kind != Kind.SET_ASIDE]
    headers = {"Kasen-Set-Aside": str(len(problems) - len(notes)), **_notes(request, notes)}
    return Response(content, media_type=form.media_type, headers=headers)


def _notes(request: Request, notes: Sequence[Text]) -> dict[str, str]:
    """What the command would print beside its answer, as JSON, because a header holds only ASCII."""
    if (more := len(notes) - _MOST_NOTES) > 0:
        notes = [*notes[:_MOST_NOTES], Text(f"... and {more} more", f"ほか{more}件")]
    return {"Kasen-Notes": json.dumps([note.to(language_of(request)) for note in notes])} if notes else {}

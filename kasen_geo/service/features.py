"""OGC API - Features, part 1."""

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from typing import Annotated, Any, Literal, NamedTuple

import shapely
from fastapi import APIRouter, Path, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from kasen_geo.messages import InputError, Language, Text
from kasen_geo.service.jobs import product
from kasen_geo.service.layers import Box, Feature, Layer, Stored
from kasen_geo.service.replies import Refusal, language_of
from kasen_geo.service.store import RESULTS, Status
from kasen_geo.spatial.zones import CREDIT

router = APIRouter(tags=["OGC API - Features"])

USUAL_LIMIT, LARGEST_LIMIT = 100, 10_000
JSON, GEOJSON = "application/json", "application/geo+json"
CRS84 = "http://www.opengis.net/def/crs/OGC/1.3/CRS84"
TABLES = {
    "structures": Text("Structures", "施設"),
    "levee_reaches": Text("Levee reaches", "堤防の区間"),
    "boreholes": Text("Borings", "ボーリング"),
    "basins": Text("Basins", "水系"),
    "checks": Text("Checks", "照査項目"),
    "assumptions": Text("Assumptions", "仮定"),
    "problems": Text("Problems with the input", "入力の問題"),
}
_ZONES = Text("Zones", "地域区分")
_OF_ZONES = Text(
    f"Each municipality's own zone. Near a boundary the larger factors apply: ask /zone. {CREDIT}",
    f"市区町村ごとの地域区分です。境界付近では大きい方の係数をとるため、/zone で確認してください。{CREDIT}",
)


class Plain(BaseModel):
    """The standard has a parameter that is unknown refused."""

    model_config = ConfigDict(extra="forbid")

    f: Literal["json"] | None = Field(None, description="JSON, whatever the client accepts")
    lang: Language | None = Field(None, description="Of titles and errors")


class _Selection(Plain):
    bbox: str | None = Field(None, description="West, south, east, north")
    limit: int = Field(USUAL_LIMIT, ge=1, description=f"A larger one than {LARGEST_LIMIT} counts as that")
    offset: int = Field(0, ge=0, description="How many to pass over")
    datetime: str | None = Field(None, description="No feature has a time, so every one matches")
    id: str | None = Field(None, description="Only the rows of this structure")
    properties: str | None = Field(None, description="Only these columns, with commas between")


class _Collection(NamedTuple):
    id: str
    title: Text
    description: Text
    layer: Layer


def link(request: Request, rel: str, path: str, media_type: str = JSON) -> dict[str, str]:
    return {"rel": rel, "type": media_type, "href": f"{request.base_url}{path}"}


@router.get("/conformance")
def conformance(_: Annotated[Plain, Query()]) -> dict[str, list[str]]:
    """The classes of the standard that are met."""
    return {
        "conformsTo": [f"http://www.opengis.net/spec/ogcapi-features-1/1.0/conf/{one}" for one in ("core", "geojson")]
    }


@router.get("/collections")
def list_collections(request: Request, _: Annotated[Plain, Query()]) -> dict[str, Any]:
    """`zones`, and `JOB-TABLE` for the results of each job that is done."""
    done = [job for job in reversed(request.app.state.queue.jobs()) if job.status == Status.DONE]
    described = []
    for name in ("zones", *(f"{job.id}-{table}" for job in done for table in TABLES)):
        with suppress(Refusal):  # deleted meanwhile
            described.append(_described(request, _find(request, name)))
    return {"links": [link(request, "self", "collections")], "collections": described}


@router.get("/collections/{collection}")
def read_collection(request: Request, collection: str, _: Annotated[Plain, Query()]) -> dict[str, Any]:
    """Its title and extent."""
    return _described(request, _find(request, collection))


@router.get("/collections/{collection}/items", response_class=Response)
def list_features(request: Request, collection: str, query: Annotated[_Selection, Query()]) -> Response:
    """A page of GeoJSON, with `numberMatched` and a `next` link."""
    layer = _find(request, collection).layer
    columns = layer.columns if query.properties is None else query.properties.split(",")
    for name in (*columns, *["id"] * (query.id is not None)):
        if name not in layer.columns:
            raise InputError(f"the collection has no column '{name}'", f"列「{name}」はありません")
    if query.datetime is not None:
        _require_time(query.datetime)
    matched = layer.matching([] if query.bbox is None else _boxes(query.bbox), query.id)
    limit = min(query.limit, LARGEST_LIMIT)
    page = layer.features(matched[query.offset : query.offset + limit])
    offsets = {"self": query.offset} | ({"next": query.offset + limit} if query.offset + limit < len(matched) else {})
    links = [
        {"rel": rel, "type": GEOJSON, "href": str(request.url.include_query_params(offset=offset, limit=limit))}
        for rel, offset in offsets.items()
    ]
    head = {"type": "FeatureCollection", "numberMatched": len(matched), "numberReturned": len(page), "links": links}
    return Response(_with(head, "features", f"[{','.join(_text(one, columns) for one in page)}]"), media_type=GEOJSON)


@router.get("/collections/{collection}/items/{feature}", response_class=Response)
def read_feature(
    request: Request, collection: str, feature: Annotated[str, Path()], _: Annotated[Plain, Query()]
) -> Response:
    """One feature, by the number that is its GeoJSON `id`."""
    layer, home = _find(request, collection).layer, f"collections/{collection}"
    if not (found := layer.features([int(feature)]) if re.fullmatch("[0-9]{1,15}", feature) else []):
        raise Refusal(404, f"there is no feature {feature}", f"地物 {feature} はありません")
    links = [link(request, "self", f"{home}/items/{feature}", GEOJSON), link(request, "collection", home)]
    return Response(_text(found[0], layer.columns, links=links), media_type=GEOJSON)


def _find(request: Request, name: str) -> _Collection:
    if name == "zones":
        return _Collection(name, _ZONES, _OF_ZONES, request.app.state.municipalities)
    queue, (key, _, table) = request.app.state.queue, name.partition("-")
    if table not in TABLES or (job := queue.job(key)).status != Status.DONE:
        raise Refusal(404, f"there is no collection {name}", f"コレクション {name} はありません")
    when = f"{job.created.astimezone():%Y-%m-%d %H:%M}"
    description = Text(f"Results of the job of {when}", f"{when} のジョブの結果")
    return _Collection(name, TABLES[table].at(job.name), description, Stored(product(queue, key, RESULTS), table))


def _described(request: Request, collection: _Collection) -> dict[str, Any]:
    language, home, extent = language_of(request), f"collections/{collection.id}", collection.layer.extent
    return {
        "id": collection.id,
        "title": collection.title.to(language),
        "description": collection.description.to(language),
        "itemType": "feature",
        **({"extent": {"spatial": {"bbox": [extent], "crs": CRS84}}} if extent else {}),
        "links": [link(request, "self", home), link(request, "items", f"{home}/items", GEOJSON)],
    }


def _boxes(bbox: str) -> list[Box]:
    """Two, if it spans the antimeridian. Of six numbers, the heights are passed over."""
    with suppress(ValueError):
        numbers = [float(text) for text in bbox.split(",")]
        west, south, east, north = numbers[:2] + numbers[3:5] if len(numbers) == 6 else numbers
        if south <= north and all(abs(number) < 1e9 for number in numbers):
            return (
                [(west, south, east, north)]
                if west <= east
                else [(west, south, 180, north), (-180, south, east, north)]
            )
    raise InputError("give west,south,east,north in degrees", "西,南,東,北 を度で指定してください").at("bbox")


def _require_time(text: str) -> None:
    with suppress(ValueError):
        if text.count("/") <= 1 and [
            datetime.fromisoformat(end.upper()) for end in text.split("/") if end not in ("", "..")
        ]:
            return
    raise InputError("not a time or an interval of RFC 3339", "RFC 3339 の日時または期間ではありません").at("datetime")


def _text(feature: Feature, columns: Sequence[str], **more: object) -> str:
    head = {"type": "Feature", "id": feature.id, "properties": {name: feature.properties[name] for name in columns}}
    return _with(head | more, "geometry", shapely.to_geojson(feature.geometry) or "null")


def _with(members: dict[str, Any], name: str, encoded: str) -> str:
    """A JSON object, with one more member that is JSON already. GEOS writes a geometry without holding up Python."""
    return f'{json.dumps(members, ensure_ascii=False, default=str)[:-1]}, "{name}": {encoded}}}'

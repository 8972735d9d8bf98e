"""The landing page, which a browser gets as the page, and the reference of the routes."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import jinja2
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse, JSONResponse

from kasen_geo.formats.styles import INK, LOOKS, SHAPES
from kasen_geo.guideline.terms import Direction, Zone
from kasen_geo.messages import Kind, Language, Text
from kasen_geo.options import Options
from kasen_geo.progress import STAGE_LABELS
from kasen_geo.report.words import Words
from kasen_geo.service.features import Plain, link
from kasen_geo.service.inputs import ROLES
from kasen_geo.service.replies import language_of
from kasen_geo.service.settings import Limits
from kasen_geo.spatial.zones import CREDIT
from kasen_geo.version import __version__

router = APIRouter(tags=["OGC API - Features"])

STATIC = Path(__file__).with_name("static")
TILES = "https://cyberjapandata.gsi.go.jp"
_POLICY = f"default-src 'self'; img-src 'self' data: {TILES}; base-uri 'none'; form-action 'none'"
_LAND = ("#EADFCD", "#F8F3E9", "#C9DAC4", "#E6EFE1", "#FFFFFF")  # by zone, and paler than any verdict
_OPENAPI = "application/vnd.oai.openapi+json;version=3.1"
_TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader(__package__), autoescape=True, trim_blocks=True, undefined=jinja2.StrictUndefined
)
_TEMPLATES.policies["json.dumps_kwargs"] = {}  # verdicts and kinds keep their order


@router.get("/", response_class=JSONResponse)
def landing_page(request: Request, query: Annotated[Plain, Query()]) -> Response:
    """The page for a browser, and links for any other client."""
    if not query.f and "text/html" in request.headers.get("accept", ""):
        words = Words(language_of(request))
        vocabulary = _vocabulary(words, request.app.state.settings.limits)
        return _page("index.html", t=words, vocabulary=vocabulary, usual=Options(), credit=CREDIT)
    about = Text("Seismic checks of river structures", "河川構造物の耐震性能照査").to(language_of(request))
    links = [
        link(request, "self", "?f=json"),
        link(request, "alternate", "", "text/html"),
        link(request, "service-desc", "openapi.json", _OPENAPI),
        link(request, "service-doc", "docs", "text/html"),
        link(request, "conformance", "conformance"),
        link(request, "data", "collections"),
    ]
    return JSONResponse({"title": "kasen-geo", "description": about, "links": links}, headers={"Vary": "Accept"})


@router.get("/docs", include_in_schema=False)
def docs(request: Request) -> Response:
    """FastAPI's own page loads its script from the internet."""
    return _page("docs.html", t=Words(Language.EN), api=request.app.openapi())


def _page(name: str, **values: object) -> Response:
    text = _TEMPLATES.get_template(name).render(version=__version__, **values)
    return HTMLResponse(text, headers={"Content-Security-Policy": _POLICY, "Vary": "Accept, Accept-Language"})


def _vocabulary(words: Words, limits: Limits) -> Mapping[str, Any]:
    """The product's own labels and looks, for the script."""
    return {
        "verdicts": [
            {"key": key, "label": words.label("verdict", key), "meaning": words.label("verdict_meaning", key)}
            | look._asdict()
            for key, look in LOOKS.items()
        ],
        "types": {key: {"label": words.label("type", key), "shape": shape} for key, shape in SHAPES.items()},
        "directions": {key: words.label("direction", key) for key in Direction},
        "kinds": {key: words.label("kind", key) for key in Kind},
        "stages": {key: label.to(words.language) for key, label in STAGE_LABELS.items()},
        "roles": [{"key": key, "label": role.label.to(words.language)} for key, role in ROLES.items()],
        "limits": limits.model_dump(),
        "ink": INK,
        "zones": dict(zip(Zone, _LAND, strict=True)),
        "tiles": f"{TILES}/xyz/pale",
    }

"""Who is let in."""

import httpx
import pyogrio
import pytest

from tests.service.servers import TOGETHER, Server, refusal, serve

pytestmark = TOGETHER

TOKEN = "invented-token-for-tests"
ZONE = "/zone?lon=136.2&lat=36.1"


@pytest.fixture(scope="module")
def guarded(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("guarded"), token=TOKEN) as running:
        yield running


def test_it_listens_on_loopback_alone(server):
    listening = [one.laddr.ip for one in server.process.net_connections() if one.status == "LISTEN"]
    assert listening == ["127.0.0.1"]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "office.invalid"])
def test_any_other_address_needs_a_token(host, tmp_path, monkeypatch):
    monkeypatch.setattr("kasen_geo.service.app.serve", lambda *_: pytest.fail("it would listen"))
    status, said = serve("--host", host, "--data", tmp_path)
    assert status == 2
    assert "a token is needed" in said


def test_a_short_token_is_refused(tmp_path):
    status, said = serve("--token", "short", "--port", 0, "--data", tmp_path)
    assert status == 2
    assert "16 or more" in said


def test_every_route_needs_the_token(guarded):
    paths = guarded.get("/openapi.json").json()["paths"]
    routes = [(method, path) for path in paths for method in paths[path]]
    routes += [("get", path) for path in ("/docs", "/openapi.json", "/static/main.js", f"/health?token={TOKEN}")]
    with httpx.Client(base_url=guarded.url, trust_env=False) as stranger:
        replies = [stranger.request(*route) for route in routes]
    assert {(one.status_code, one.headers["www-authenticate"].split()[0]) for one in replies} == {(401, "Basic")}


@pytest.mark.parametrize("offer", [f"Bearer {TOKEN}x", f"Bearer {TOKEN[:-1]}", "Bearer", "Basic !", TOKEN])
def test_a_wrong_token_is_refused(guarded, offer):
    assert guarded.get(ZONE, headers={"Authorization": offer}).status_code == 401


def test_the_token_is_a_bearer_or_a_password(guarded):
    assert guarded.get(ZONE, headers={"Host": "office.invalid:8000"}).json()["zone"] == "A2"
    assert guarded.get(ZONE, auth=("anyone", TOKEN)).json()["zone"] == "A2"
    source = f"OAPIF:{guarded.url}/collections/zones"
    assert pyogrio.read_info(source, USERPWD=f"anyone:{TOKEN}")["geometry_type"] == "MultiPolygon"


def test_a_job_is_not_told_the_token(guarded):
    job = guarded.submit()
    assert TOKEN not in str(guarded.runner().environ())
    guarded.delete(job)


@pytest.mark.parametrize(
    ("headers", "cause"),
    [
        ({"Host": "site.invalid"}, "only as localhost"),
        ({"Origin": "http://site.invalid"}, "another web site"),
        ({"Origin": "null"}, "another web site"),
        ({"Sec-Fetch-Site": "cross-site"}, "another web site"),
    ],
)
def test_another_web_site_cannot_use_a_browser_to_reach_it(server, headers, cause):
    for reply in (server.get("/jobs", headers=headers), server.post("/jobs", headers=headers)):
        assert reply.status_code == 403
        assert cause in refusal(reply)[1]


def test_another_web_site_may_link_to_the_page(server):
    assert server.get("/", headers={"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}).status_code == 200

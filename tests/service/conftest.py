import pytest

from kasen_geo import Options, assess
from tests.builders import write
from tests.service.servers import BORINGS, REGISTER, Server


@pytest.fixture(scope="session")
def server(tmp_path_factory):
    limits = "--max-upload", "2", "--max-batch", "50", "--max-queue", "2"
    with Server(tmp_path_factory.mktemp("data"), "--jobs", "2", *limits) as running:
        yield running


@pytest.fixture(autouse=True)
def _idle_afterwards(server):
    """A test that fails must not leave its job in the way of the next."""
    yield
    for job in server.get("/jobs").json():
        if job["status"] in ("queued", "running"):
            server.delete(f"/jobs/{job['id']}")


@pytest.fixture(scope="session")
def given(tmp_path_factory):
    """The register and the borings, as files."""
    folder = tmp_path_factory.mktemp("given")
    return [write(folder / name, content) for name, content in {"台帳.csv": REGISTER, **BORINGS}.items()]


@pytest.fixture(scope="session")
def expected(given):
    """What the engine makes of them with no service in between."""
    return assess(given[0], boreholes=given[1:], options=Options(analysis="none", subsidence_m=0.1))


@pytest.fixture(scope="session")
def done(server):
    """The id of their job."""
    job = server.ended(server.submit(report="true", lang="ja", subsidence_m="0.1"))
    assert job["status"] == "done", job
    return job["id"]

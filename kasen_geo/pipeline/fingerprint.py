"""Hashes that are equal exactly when two analyses would be: of the engine's code, and of a case."""

from dataclasses import fields, is_dataclass
from enum import Enum
from functools import cache, lru_cache
from hashlib import sha256
from pathlib import Path

import numpy as np
from pydantic import BaseModel

from kasen_geo.ground.site import Site
from kasen_geo.guideline.unverified import Unverified
from kasen_geo.messages import Origin
from kasen_geo.structures.case import Case
from kasen_geo.version import __version__

_COMPUTING = ("*.py", "mechanics/**/*.py", "guideline/**/*.py", "ground/**/*.py", "structures/**/*.py")


@cache
def of_engine() -> str:
    """Its version, and all its code that computes: two builds can bear one version."""
    package, digest = Path(__file__).parents[1], sha256(__version__.encode())
    names = sorted(path.relative_to(package).as_posix() for pattern in _COMPUTING for path in package.glob(pattern))
    for name in names:
        digest.update(name.encode() + (package / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:16]


def of_case(case: Case) -> str:
    return sha256(_spelt(case).encode(errors="surrogatepass")).hexdigest()


def _spelt(value: object) -> str:
    """A kind of value that is not known is refused, since what it holds would be overlooked."""
    match value:
        case Site():
            return _of_site(value)
        case Origin():  # a boring is the same wherever it was read
            return ""
        case None | bool() | int() | str() | Enum():
            return repr(value)
        case float():
            return float(value).hex()
        case np.ndarray() if value.dtype != object:
            return f"{value.dtype}{value.shape}{value.tobytes().hex()}"
        case BaseModel():  # the results say whether the user set an unverified value
            chosen = sorted(value.model_fields_set) if isinstance(value, Unverified) else []
            return _listed(value, [*(item for _, item in value), *chosen])
        case tuple() | list():
            return _listed(value, list(value))
        case frozenset():
            return _listed(value, sorted(value))
        case dict():
            return _listed(value, list(value.items()))
    return _of_record(value)


def _of_record(value: object) -> str:
    if not is_dataclass(value):
        raise TypeError(f"a case cannot hold a {type(value).__name__}")
    return _listed(value, [getattr(value, field.name) for field in fields(value)])


@lru_cache(maxsize=64)
def _of_site(site: Site) -> str:
    return sha256(_of_record(site).encode(errors="surrogatepass")).hexdigest()


def _listed(whole: object, parts: list[object]) -> str:
    return f"{type(whole).__name__}({','.join(map(_spelt, parts))})"

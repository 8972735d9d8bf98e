"""Seismic checks of a river basin's structures to 河川構造物の耐震性能照査指針.

The names in `__all__` are the public ones.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from kasen_geo.version import __version__

if TYPE_CHECKING:
    from kasen_geo.guideline.unverified import Unverified
    from kasen_geo.messages import InputError
    from kasen_geo.options import Options
    from kasen_geo.pipeline.assess import assess, assess_boreholes
    from kasen_geo.planning.compare import compare
    from kasen_geo.planning.plan import plan
    from kasen_geo.planning.scenario import scenario
    from kasen_geo.report.pages import write_report
    from kasen_geo.results import Results

__all__ = [
    "InputError",
    "Options",
    "Results",
    "Unverified",
    "__version__",
    "assess",
    "assess_boreholes",
    "compare",
    "plan",
    "scenario",
    "write_report",
]

_HOMES = {
    "InputError": "messages",
    "Options": "options",
    "Results": "results",
    "Unverified": "guideline.unverified",
    "assess": "pipeline.assess",
    "assess_boreholes": "pipeline.assess",
    "compare": "planning.compare",
    "plan": "planning.plan",
    "scenario": "planning.scenario",
    "write_report": "report.pages",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Import on first use, so that `kasen --help` and `kasen motion` do not wait for GDAL."""
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)

"""What every figure shares: its look, and the way from matplotlib to SVG."""

import io
import re
import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager
from matplotlib.figure import Figure

from kasen_geo.formats.styles import INK

WATER = "#0072B2"
_JAPANESE_FONTS = ("Yu Gothic", "Meiryo", "Hiragino Sans", "Noto Sans CJK JP", "IPAexGothic")


@cache
def _style() -> dict[Any, Any]:
    present = {font.name for font in font_manager.fontManager.ttflist}
    return {
        "font.family": [*(name for name in _JAPANESE_FONTS if name in present), "sans-serif"],
        "font.size": 9,
        "text.color": INK,
        "text.parse_math": False,  # a name is text, whatever signs it has
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.titlesize": 10,
        "axes.titlelocation": "left",
        "axes.formatter.useoffset": False,
        "legend.frameon": False,
        "svg.fonttype": "none",  # the viewer's fonts then show what this machine's lack
        "svg.hashsalt": "kasen",
    }


def svg(draw: Callable[[Figure], None], width_in: float = 9.0, height_in: float = 4.0) -> str:
    with matplotlib.rc_context(_style()), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        figure, text = Figure(figsize=(width_in, height_in), layout="constrained"), io.StringIO()
        draw(figure)
        figure.savefig(text, format="svg", metadata={"Date": None, "Creator": None, "Format": None, "Type": None})
    return re.sub(r"[\x00-\x08\x0b\x0c\x0e-\x1f]", "", text.getvalue()[text.getvalue().index("<svg") :])

"""Text and numbers as Japanese offices write them."""

import codecs
import re
import unicodedata
from math import isfinite

from kasen_geo.messages import InputError

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_MINUS = str.maketrans("−‐‑–▲△", "------")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+|\d{1,3}(,\d{3})+\.\d+)([eE][+-]?\d+)?")
_CHAINAGE = re.compile(r"(-?)(\d+\.?\d*)km?(?:(\+\d+|\d{3})(\.\d+)?m?)?")
_DASHES = frozenset(("", "-", "--", "―", "—", "ー", "−", "‐", "–", "－"))


def decode(data: bytes) -> str:
    """Text in the encoding that it really has. A declaration is only a hint: many files say Shift_JIS and are UTF-8."""
    head = data[:100]
    if marked := next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None):
        candidates = [marked]
    elif b"\0" in head:
        candidates = ["utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"]
    elif b"iso-2022-jp" in head.lower():
        candidates = ["iso2022_jp", "utf-8", "cp932"]
    else:
        candidates = ["utf-8", "euc_jp", "cp932"] if b"euc-jp" in head.lower() else ["utf-8", "cp932", "euc_jp"]
    for encoding in candidates:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError(
        "the text is not in UTF-8, UTF-16, Shift_JIS or EUC-JP",
        "文字コードが UTF-8、UTF-16、Shift_JIS、EUC-JP のいずれでもありません",
    )


def folded(text: str) -> str:
    """For comparing: one width, one case, no spaces."""
    return "".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").replace("\ufeff", "").casefold().split())


def is_blank(text: str) -> bool:
    return text.strip() in _DASHES


def number(text: str | None) -> float | None:
    """The number in a cell or element, or None if it is blank. 1,234 could be either of two numbers, so it is none."""
    if not text:
        return None
    try:
        if isfinite(value := float(text)) and "_" not in text:
            return value
    except ValueError:
        if is_blank(text):
            return None
        plain = unicodedata.normalize("NFKC", text).strip().translate(_MINUS)
        if _NUMBER.fullmatch(plain) and isfinite(value := float(plain.replace(",", ""))):
            return value
    raise InputError(f"'{text[:40]}' is not a number", f"「{text[:40]}」は数値ではありません")


def kilometres(text: str) -> float | None:
    """A chainage, as 12.4, 12.4k, 12k400 or 12.2k+200. 12k4 could be 12.4 or 12.004, so it is no number."""
    if not (match := _CHAINAGE.fullmatch(folded(text).translate(_MINUS))):
        return number(text)
    sign, km, metres, fraction = match.groups(default="")
    offset_km = float(metres + fraction or 0) / 1000
    return round(float(sign + km) + (-offset_km if sign and not metres.startswith("+") else offset_km), 9)

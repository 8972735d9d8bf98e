"""Pydantic's findings, in both languages."""

from collections.abc import Callable

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from kasen_geo.messages import InputError, Text, joined

_WORDING = {
    "missing": Text("a value is required", "値が必要です"),
    "finite_number": Text("{input} is not a number", "{input} は数値ではありません"),
    "float_parsing": Text("'{input}' is not a number", "「{input}」は数値ではありません"),
    "greater_than": Text("{input:g} must be above {gt:g}", "{input:g} は範囲外です（{gt:g}より大きい値）"),
    "greater_than_equal": Text("{input:g} must be at least {ge:g}", "{input:g} は範囲外です（{ge:g}以上）"),
    "less_than": Text("{input:g} must be below {lt:g}", "{input:g} は範囲外です（{lt:g}未満）"),
    "less_than_equal": Text("{input:g} must be at most {le:g}", "{input:g} は範囲外です（{le:g}以下）"),
}


def explain(error: ValidationError, label: Callable[[str], str]) -> Text:
    """`label` gives the name by which the user knows a field."""
    return joined(text.at(label(field)) if field else text for field, text in findings(error))


def findings(error: ValidationError) -> list[tuple[str | None, Text]]:
    """Each with its field, unless it is worded in full."""
    return [_worded(finding) for finding in error.errors()]


def _worded(finding: ErrorDetails) -> tuple[str | None, Text]:
    context = finding.get("ctx", {})
    if isinstance(cause := context.get("error"), InputError):
        return None, cause.text
    if wording := _WORDING.get(finding["type"]):
        value = float(finding["input"]) if "than" in finding["type"] else finding["input"]
        text = Text(*(one.format(input=value, **context) for one in wording))
    else:
        text = Text(finding["msg"], f"値が正しくありません（{finding['msg']}）")
    return str(finding["loc"][0]), text

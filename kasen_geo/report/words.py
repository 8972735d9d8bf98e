"""The report's vocabulary, in one language. What this release has no word for is shown as it is stored."""

import tomllib
from collections.abc import Mapping, Sequence
from functools import cache
from importlib.resources import files
from string import digits
from typing import NamedTuple

from kasen_geo.formats.aid_styles import LEGENDS
from kasen_geo.messages import Language, Text
from kasen_geo.structures.aspects import ASPECTS
from kasen_geo.structures.required import MEMBERS
from kasen_geo.structures.verdict import LABELS, Step

_Tables = Mapping[str, Mapping[str, Sequence[str]]]


class Meaning(NamedTuple):
    name: str
    rule: str  # how it is found, where its line has no formula
    formula: str | None  # the end of the name that the results' `formulas` give it


@cache
def _legend(name: str) -> _Tables:
    return tomllib.loads(files(__package__).joinpath("legend", f"{name}.toml").read_text(encoding="utf-8"))


@cache
def _labels() -> _Tables:
    members = {name: (name.replace("_", " ").capitalize(), ja) for name, ja in MEMBERS.items()}
    verdicts = {verdict.value: label for verdict, label in LABELS.items()}
    signs = {layer: {key: sign.label for key, sign in legend.signs.items()} for layer, legend in LEGENDS.items()}
    own: _Tables = {"aspect": ASPECTS, "member": members, "verdict": verdicts}
    return {**_legend("labels"), **_legend("sources"), **signs, **own}


class Words(NamedTuple):
    language: Language

    def __call__(self, en: str, ja: str) -> str:
        return Text(en, ja).to(self.language)

    def label(self, kind: str, key: object) -> str:
        en, ja = _labels()[kind].get(str(key), ("" if key is None else str(key),) * 2)
        return self(en, ja)

    def japanese(self, kind: str, key: str, english: str) -> str:
        """For what the engine itself describes in English."""
        return self(english, str(_labels()[kind].get(key, english)))

    def meaning(self, step: Step, contexts: Sequence[str | None]) -> Meaning:
        """A symbol can mean several things. The first context that has it decides."""
        tables = (_legend("symbols").get(context or "", {}) for context in (*contexts, "any"))
        symbol = step.symbol
        keys = [*[f"{symbol} ="] * bool(step.formula), f"{symbol} {step.unit}", symbol, symbol.rstrip(digits) + "#"]
        en, ja, *formula = next((table[key] for table in tables for key in keys if key in table), ("", ""))
        name, _, rule = self(en, ja).partition(": ")
        return Meaning(name, rule, formula[0] if formula else None)

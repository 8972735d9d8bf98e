"""What the user states about the files of one run, and what is noticed in reading them."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from kasen_geo.messages import InputError, Kind, Origin, Problem, Text
from kasen_geo.schema import TP


@dataclass
class Reading:
    offsets_m: Mapping[str, float] = field(default_factory=dict)  # the T.P. height of each other datum's zero
    crs: str | None = None  # of a file in plane coordinates that names no system
    _noticed: dict[Problem, None] = field(default_factory=dict)
    _converted: dict[tuple[Origin, str], None] = field(default_factory=dict)

    def notice(self, origin: Origin, message: Text, kind: Kind) -> None:
        self._noticed[Problem(origin, message, kind)] = None

    def require_offset(self, datum: str) -> None:
        if datum != TP and datum not in self.offsets_m:
            raise InputError(
                f"heights must be in T.P. m, and this is on {datum}; give the T.P. height of that datum's zero, "
                f"as --datum {datum}=METRES",
                f"高さがT.P.ではなく{datum}です。--datum {datum}=値 で、その零点のT.P.標高（m）を指定してください",
            )

    def on_tp(self, height_m: float, datum: str, table: Origin) -> float:
        if datum == TP:
            return height_m
        self.require_offset(datum)
        self._converted[table, datum] = None
        return round(height_m + self.offsets_m[datum], 9)

    def problems(self, main: Origin) -> list[Problem]:
        """Each conversion is among them, for the engineer to confirm. An idle offset is put down to `main`."""
        problems = list(self._noticed)
        for table, datum in self._converted:
            rule = f"T.P. = {datum} {self.offsets_m[datum]:+} m"
            message = Text(
                f"heights on {datum} were converted: {rule}. A height for which no datum is named is taken as T.P.",
                f"{datum}の高さを {rule} で換算しました。基準面の記載がない高さはT.P.とみなします",
            )
            problems.append(Problem(table, message, Kind.WARNING))
        for datum in sorted(self.offsets_m.keys() - {datum for _, datum in self._converted}):
            message = Text(
                f"the offset of {datum} was not used, as no cell, header or title puts a height on that datum",
                f"{datum}と記載された高さがないため、その換算値は使用していません",
            )
            problems.append(Problem(main, message, Kind.WARNING))
        return problems

"""The formulas of FL as they are printed, and one slice worked through them with its stored values."""

from math import inf
from typing import NamedTuple

from kasen_geo.guideline.r6.liquefaction import GRAVEL_D50_MM
from kasen_geo.guideline.terms import Motion
from kasen_geo.report.rows import Row
from kasen_geo.structures.verdict import Step


class Branch(NamedTuple):
    formula: str
    where: str = ""
    below: float = inf  # the first branch whose bound is not reached applies


_STRONG = "0.0882 * sqrt(N_a / 1.7) + 1.6e-6 * (N_a - 14) ** 4.5"
_N1 = Branch("170 * N / (sigma_vb + 70)")
_NA_GRAVEL = Branch("(1 - 0.36 * log10(D_50 / 2)) * N_1", "D50 ≥ 2 mm")
_NA = {
    "newer": (
        Branch("N_1", "FC < 10", 10),
        Branch("(FC + 20) / 30 * (N_1 + 2.47) - 2.47", "10 ≤ FC < 40", 40),
        Branch("(FC - 16) / 12 * (N_1 + 2.47) - 2.47", "FC ≥ 40"),
    ),
    "older": (
        Branch("N_1", "FC < 10", 10),
        Branch("(FC + 40) / 50 * N_1 + (FC - 10) / 18", "10 ≤ FC < 60", 60),
        Branch("(FC / 20 - 1) * N_1 + (FC - 10) / 18", "FC ≥ 60"),
    ),
}
_RL = {
    "newer": (Branch("0.0882 * sqrt((0.85 * N_a + 2.1) / 1.7)", "Na < 14", 14), Branch(_STRONG, "Na ≥ 14")),
    "older": (Branch("0.0882 * sqrt(N_a / 1.7)", "Na < 14", 14), Branch(_STRONG, "Na ≥ 14")),
}
_R = (
    Branch("R_L", "L1, L2-1; L2-2, RL ≤ 0.1", 0.1),
    Branch("(3.3 * R_L + 0.67) * R_L", "L2-2, 0.1 < RL ≤ 0.4", 0.4),
    Branch("2 * R_L", "L2-2, RL > 0.4"),
)
_L, _FL = Branch("(1 - 0.015 * z) * k_hgL * sigma_v / sigma_ve"), Branch("R / L")


def formulas(form: str) -> dict[str, tuple[Branch, ...]]:
    return {"N_1": (_N1,), "N_a": (*_NA[form], _NA_GRAVEL), "R_L": _RL[form], "R": _R, "L": (_L,), "F_L": (_FL,)}


def steps_of(piece: Row) -> list[Step]:
    """`piece` is a row of `site_liquefaction`."""

    def pick(branches: tuple[Branch, ...], value: float) -> str:
        return next(branch.formula for branch in branches if value < branch.below)

    form, is_gravel = piece["rl_form"], piece["d50_mm"] >= GRAVEL_D50_MM
    return [
        *(Step("z", piece["depth_m"], "m"), Step("N", piece["n"]), Step("k_hgL", piece["khgl"])),
        Step("D_50", piece["d50_mm"], "mm") if is_gravel else Step("FC", piece["fc_pct"], "%"),
        *(Step("sigma_v", piece["total_kn_m2"], "kN/m2"), Step("sigma_ve", piece["effective_kn_m2"], "kN/m2")),
        Step("sigma_vb", piece["at_test_kn_m2"], "kN/m2"),
        Step("N_1", piece["n1"], "", _N1.formula),
        Step("N_a", piece["na"], "", _NA_GRAVEL.formula if is_gravel else pick(_NA[form], piece["fc_pct"])),
        Step("R_L", piece["rl"], "", pick(_RL[form], piece["na"])),
        Step("R", piece["r"], "", pick(_R, piece["rl"] if piece["motion"] == Motion.L2_2 else 0.0)),
        *(Step("L", piece["l"], "", _L.formula), Step("F_L", piece["fl"], "", _FL.formula)),
    ]

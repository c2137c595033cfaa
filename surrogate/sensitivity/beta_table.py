"""Shen et al.'s Table 4 derived again from the surrogate, and extended to other decks and single studs."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Annotated

import numpy as np
import pandas as pd
from pydantic import Field, SkipValidation, ValidationInfo, field_validator

from surrogate import bundled
from surrogate.output.plots.studies import beta_figure
from surrogate.rules import beta, ec4
from surrogate.sensitivity import findings, points, variables
from surrogate.sensitivity.part import Context, Part, Section, held_text
from surrogate.sensitivity.variables import Setting, Varied

# Shen et al., sections 2 and 4. They print neither the rib's taper nor the studs' offset.
_STUDS: dict[str, Setting] = {
    "d_mm": 19.0,
    "f_c_mpa": 30.0,
    "f_c_basis": "cube",
    "f_u_mpa": 450.0,
    "s_y_mm": 100.0,
}
_SHEN = _STUDS | {"t_mm": 1.0, "deck_f_y_mpa": 280.0}
_H_P_MM = 50.0
_EMBEDMENT_MM = 45.0
# The k_t P_s that their FE results imply: divided by their β, 13 of the 15 come close to this.
SHEN_REFERENCE_KN = 0.8 * float(ec4.shank_n(19.0, 450.0)) / 1000
_SET_BY_THE_TABLE = ("h_p_mm", "b_0_mm", "n_r", "position", "stiffener", "h_sc_mm", "e_mm", "ribs")
_ENDS = {"": "pred_q_m_kn", "_lo": "pred_q_lo_kn", "_hi": "pred_q_hi_kn"}

Steps = Annotated[tuple[SkipValidation[float], ...], Field(min_length=1, max_length=8)]


class BetaTable(Part):
    """A study file's ``[beta_table]``."""

    h_p_mm: Steps = (50.0, 60.0, 80.0)
    b_0_mm: Steps = beta.TABLE_B_0_MM
    n_r: Steps = (2, 1)
    embedment_mm: Annotated[float, Field(strict=True, gt=0, le=400)] = _EMBEDMENT_MM

    @field_validator("h_p_mm", "b_0_mm", "n_r")
    @classmethod
    def _are_possible(cls, given: tuple[object, ...], info: ValidationInfo) -> tuple[float, ...]:
        return tuple(dict.fromkeys(variables.checked_number(str(info.field_name), value) for value in given))

    @field_validator("connection")
    @classmethod
    def _leaves_the_table_its_axes(cls, given: dict[str, Setting]) -> dict[str, Setting]:
        for name in given.keys() - variables.overridden(given, dict.fromkeys(_SET_BY_THE_TABLE, 0)).keys():
            raise ValueError(f"{name} is set by the table itself")
        return given

    def run(self, context: Context) -> Section:
        shen, warnings = _derive(_SHEN, [2], [_H_P_MM], beta.TABLE_B_0_MM, _EMBEDMENT_MM, context)
        shen = _beside_the_paper(shen, context)
        fixed = variables.overridden(_SHEN, self.connection)
        extended, more = _derive(fixed, self.n_r, self.h_p_mm, self.b_0_mm, self.embedment_mm, context)
        warnings += [f"extended table: {warning}" for warning in more]

        def shown() -> dict[str, object]:
            return {
                "held": held_text(fixed),
                "shen_reference_kn": SHEN_REFERENCE_KN,
                "ec4_kn": shen["ec4_kn"].iloc[0],
                "shen": _beside_printed(shen),
                "embedment_mm": self.embedment_mm,
                "extended": _as_printed(extended),
            }

        return Section(
            title=self.title or "Table 4 from the surrogate",
            finding=findings.of_beta(shen),
            tables={"": shen, "_extended": extended},
            warnings=warnings,
            template="beta_table.html",
            shown=shown,
            figures={"beta": lambda: beta_figure(shen)},
        )


def _derive(
    fixed: Mapping[str, Varied],
    n_r: Sequence[float],
    h_p_mm: Sequence[float],
    b_0_mm: Sequence[float],
    embedment_mm: float,
    context: Context,
) -> tuple[pd.DataFrame, list[str]]:
    """Solve Shen's Q_m = β k_t P_s for β in each case, with the predicted Q_m and EN 1994's capped k_t."""
    cases = pd.DataFrame(
        product(n_r, h_p_mm, b_0_mm, beta.TABLE), columns=["n_r", "h_p_mm", "b_0_mm", "case"]
    )
    varied = {name: cases[name].to_numpy() for name in ("n_r", "h_p_mm", "b_0_mm")} | {
        "h_sc_mm": cases["h_p_mm"].to_numpy() + embedment_mm,
        "position": cases["case"].str[0].to_numpy(),
        "stiffener": np.where(cases["case"].str.endswith("r"), "yes", "no"),
    }
    table, warnings = points.evaluate(variables.overridden(fixed, varied), context, ["ec4"])
    factors = {f"beta{end}": table[column] / table["ec4_kn"] for end, column in _ENDS.items()}
    inputs = [name for name in table.columns if name in variables.NAMES]
    kept = [*inputs, *_ENDS.values(), "in_domain", "ec4_kn", "ec4_in_range"]
    return cases[["case"]].join(table[kept]).assign(**factors, notes=table["notes"]), warnings


def _beside_the_paper(table: pd.DataFrame, context: Context) -> pd.DataFrame:
    published = pd.read_csv(bundled.PUBLISHED_FE)
    their_kn = published[published["study"].str.startswith("Shen")].set_index("specimen")["q_m_kn"]
    cases = list(zip(table["case"], table["b_0_mm"], strict=True))
    fe_kn = their_kn[[f"SC-{b_0:g}{case}" for case, b_0 in cases]].to_numpy()
    solid = variables.connections(_STUDS | {"h_sc_mm": _H_P_MM + _EMBEDMENT_MM, "n_r": 2})
    added = {f"beta_shen_scale{end}": table[column] / SHEN_REFERENCE_KN for end, column in _ENDS.items()}
    return table.drop(columns="notes").assign(
        **added,
        beta_printed=[beta.TABLE[case][beta.TABLE_B_0_MM.index(b_0)] for case, b_0 in cases],
        shen_fe_kn=fe_kn,
        q_over_solid=table["pred_q_m_kn"] / context.predictor.resistance(solid).q_m_kn[0],
        shen_q_over_solid=fe_kn / their_kn["SS"],
        notes=table["notes"],
    )


def _beside_printed(shen: pd.DataFrame) -> pd.DataFrame:
    shown = {
        "Case": shen["case"],
        "b_{0} (mm)": shen["b_0_mm"].astype(int),
        "Printed β": shen["beta_printed"].map("{:.2f}".format),
        "β, Shen's scale": _with_interval(shen, "beta_shen_scale"),
        "β, EN 1994's scale": _with_interval(shen, "beta"),
        "Q_{m} (kN)": shen["pred_q_m_kn"].map("{:.1f}".format),
        "Shen's FE (kN)": shen["shen_fe_kn"].map("{:.1f}".format),
        "Q_{m} / solid": shen["q_over_solid"].map("{:.2f}".format),
        "Shen's Q_{m} / solid": shen["shen_q_over_solid"].map("{:.2f}".format),
    }
    return pd.DataFrame(shown)


def _with_interval(table: pd.DataFrame, name: str) -> list[str]:
    rows = table[[name, f"{name}_lo", f"{name}_hi", "in_domain"]].itertuples(index=False)
    return [
        "impossible"
        if pd.isna(value)
        else f"{value:.2f} [{low:.2f},\u00a0{high:.2f}]{'' if inside else ' *'}"
        for value, low, high, inside in rows
    ]


def _as_printed(table: pd.DataFrame) -> pd.DataFrame:
    """A row per deck and a column per position, like the paper's table."""
    cells = np.reshape(_with_interval(table, "beta"), (-1, len(beta.TABLE)))
    decks = table[["n_r", "h_p_mm", "b_0_mm"]].iloc[:: len(beta.TABLE)].reset_index(drop=True)
    decks = decks.set_axis(["Studs", "h_{p} (mm)", "b_{0} (mm)"], axis=1)
    return decks.map("{:g}".format).join(pd.DataFrame(cells, columns=list(beta.TABLE)))

"""Design values: the codes' resistances beside the surrogate's characteristic and design ones."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from surrogate.design import predicted, reliability
from surrogate.design.codes import CODES, check_gamma_v
from surrogate.design.reliability import CHARACTERISTIC_INDEX, DESIGN_INDEX, Array, Scatter
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.inputs.defaults import MEAN_OVER_SPECIFIED_MPA, defaults_note
from surrogate.inputs.fields import INPUT_COLUMNS, LIMITS
from surrogate.model.predictor import Predictor
from surrogate.rules import RULES, aisc22
from surrogate.rules.rule import GAMMA_V, Reason, RuleResult, texts_at

# EN 1992 puts the 5 % fractile of concrete 8 MPa below its mean. The stud's scatter is an assumption.
CONCRETE_SD_MPA = MEAN_OVER_SPECIFIED_MPA / CHARACTERISTIC_INDEX
STUD_COV = 0.05
CAVEAT = "pred_q_rk_kn and pred_q_rd_kn are research values, whose tail rests on an assumed distribution"
_STEP = 0.05  # of a strength's logarithm, to find how Q_m follows it
_PREDICTED = ("pred_q_m_kn", "pred_q_rk_kn", "pred_q_rd_kn", "prob_below_ec4_rd", "prob_ductile_ec4")


class Derivation(NamedTuple):
    """The steps from each connection's prediction to its characteristic and design resistances."""

    scatter: Scatter
    concrete_cov: Array
    concrete_power: Array  # Q_m goes with f_c to this power
    stud_power: Array  # and with f_u to this one


def design_values(
    connections: Connections, predictor: Predictor | None = None, *, gamma_v: float = GAMMA_V
) -> pd.DataFrame:
    """Give EN 1994's P_Rd and AISC 360-22's Q_n of a stud, beside the surrogate's own values.

    Parameters
    ----------
    connections : Connection, list of them, or DataFrame
        In mm and MPa.
    predictor : Predictor, optional
        The default is the shipped model.
    gamma_v : float
        EN 1994's partial factor, where a national annex changes it.

    Returns
    -------
    DataFrame
        The inputs, then the resistances per stud in kN. ``pred_q_rk_kn`` and ``pred_q_rd_kn`` are research
        values by EN 1990 Annex D. Like the model's other columns, they are NaN where it has no evidence.

    Examples
    --------
    >>> solid = studslip.Connection(d_mm=19, h_sc_mm=100, f_c_mpa="C25/30")
    >>> round(float(studslip.design_values(solid)["ec4_rd_kn"][0]), 1)
    74.3
    """
    frame = batch.to_frame(connections)
    return predicted.beside(frame, value_columns(frame, predictor or predicted.shipped(), gamma_v))


def value_columns(frame: pd.DataFrame, predictor: Predictor, gamma_v: float = GAMMA_V) -> pd.DataFrame:
    """The results of ``design_values`` without the inputs."""
    check_gamma_v(gamma_v)
    design = batch.to_design(frame)
    connections = frame[[name for name in INPUT_COLUMNS if name in frame]].reset_index(drop=True)
    codes = {name: RULES[name].with_detailing(design, "characteristic") for name in CODES}
    ec4_rd_kn = codes["ec4"].kn / gamma_v
    table = pd.DataFrame({"ec4_rd_kn": ec4_rd_kn, "aisc22_qn_kn": codes["aisc22"].kn})
    table[list(_PREDICTED)] = np.nan

    refusals = predictor.refusals(design)
    answered = predictor.predict(connections[~batch.bad_rows(refusals, len(frame))], predicted.LEVEL)
    inside = answered[~predicted.outside(answered)]
    if len(inside):
        rows = inside.index
        scatter = derive(connections.loc[rows], predictor).scatter
        table.loc[rows, "pred_q_m_kn"] = inside["pred_q_m_kn"]
        table.loc[rows, "pred_q_rk_kn"] = scatter.fractile_kn(CHARACTERISTIC_INDEX)
        table.loc[rows, "pred_q_rd_kn"] = scatter.fractile_kn(DESIGN_INDEX)
        table.loc[rows, "prob_below_ec4_rd"] = scatter.probability_below(ec4_rd_kn[rows])
        table.loc[rows, "prob_ductile_ec4"] = inside["prob_ductile_ec4"]
    table["in_domain"] = answered["in_domain"].astype(bool).reindex(table.index, fill_value=False)
    if "evidence" in answered:
        table["evidence"] = answered["evidence"].reindex(table.index, fill_value="outside")

    verdicts = np.where(table["pred_q_rd_kn"].isna(), "the surrogate's values are left empty", CAVEAT)
    model_notes = answered["notes"].to_dict()
    for row, _, cause in refusals:
        assert row is not None
        model_notes[row - 1] = predicted.joined(
            cause, model_notes.get(row - 1) or defaults_note(design.defaults[row - 1])
        )
    table["pred_slip_uk_mm"] = inside["pred_s_u90_lo_mm"].astype(float)  # the 5 % fractile, at LEVEL
    assumed = aisc22.assumptions(design)
    table["notes"] = [
        predicted.joined(*_code_notes(codes, assumed, row), verdicts[row], model_notes[row])
        for row in table.index
    ]
    return table.set_axis(frame.index)


def derive(connections: pd.DataFrame, predictor: Predictor) -> Derivation:
    """The distribution of the resistance of connections that the model accepts."""
    design = batch.to_design(connections)
    wide = predictor.resistance(connections, predicted.LEVEL)
    narrow = predictor.resistance(connections.iloc[:1], 0.5)
    half_width = np.log(wide.q_m_kn / wide.q_lo_kn)
    freedom = reliability.freedom_of(round(half_width[0] / np.log(narrow.q_m_kn / narrow.q_lo_kn)[0], 6))
    model_sd = half_width / reliability.student_index(CHARACTERISTIC_INDEX, freedom)

    means = connections.assign(
        f_c_mpa=design.f_cm_mpa, f_c_basis="cylinder", f_u_mpa=design.f_u_mpa, f_y_mpa=design.f_y_mpa
    )
    concrete_power = _power(means, ["f_c_mpa"], predictor)
    stud_power = _power(means, ["f_u_mpa", "f_y_mpa"], predictor)
    concrete_cov = CONCRETE_SD_MPA / design.f_cm_mpa
    materials_sd = np.sqrt(np.log1p((concrete_power * concrete_cov) ** 2 + (stud_power * STUD_COV) ** 2))
    return Derivation(
        Scatter(wide.q_m_kn, model_sd, materials_sd, freedom), concrete_cov, concrete_power, stud_power
    )


def _power(means: pd.DataFrame, strengths: list[str], predictor: Predictor) -> Array:
    """The power with which Q_m follows a strength, d ln Q_m / d ln strength, by central differences."""
    low, high = (
        means.assign(**{name: (means[name] * np.exp(step)).clip(*LIMITS[name]) for name in strengths})
        for step in (-_STEP, _STEP)
    )
    rise = np.log(predictor.resistance(high).q_m_kn / predictor.resistance(low).q_m_kn)
    return rise / np.log((high[strengths[0]] / low[strengths[0]]).to_numpy())


def _code_notes(codes: dict[str, RuleResult], assumed: list[Reason], row: int) -> list[str]:
    notes = []
    for name, result in codes.items():
        if broken := texts_at(result.outside, row):
            notes.append(f"{name} outside its range: {', '.join(broken)}")
    return notes + texts_at(assumed, row)

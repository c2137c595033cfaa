"""The result columns of a beam, each with its meaning."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Annotated

import pandas as pd

from surrogate.beams.analysis.outcome import NOT_ANALYSED

NOT_COVERED = "not covered"


@dataclass(frozen=True, kw_only=True)
class BeamResult:
    """One beam's results, each in the unit that ends its name. A default stands where a result does not apply."""

    ec4_rd_kn: Annotated[float, "EN 1994's P_Rd of one stud"]
    studs_for_full: Annotated[int, "Studs on half the span for full connection"]
    studs_provided: Annotated[int, "Studs that count on half the span"]
    degree: Annotated[float, "Degree of connection, at most 1"]
    least_degree: Annotated[float, "The least that the code allows"]
    degree_ok: Annotated[bool, "Whether the degree reaches the least"]
    m_pl_rd_knm: Annotated[float, "Design moment resistance with full connection"]
    m_rd_knm: Annotated[float, "Design moment resistance where bending governs: M_Rd or φM_n"]
    m_ed_knm: Annotated[float, "Design moment there: M_Ed or M_u"]
    utilisation: Annotated[float, "m_ed_knm over m_rd_knm"]
    end_slip_mm: Annotated[float, "Slip of the end row in service, by analysis"] = math.nan
    deflection_mm: Annotated[float, "Short-term deflection in service, by analysis"] = math.nan
    outcome: Annotated[str, "reaches M_Rd, levels off, unzips, crushes or not analysed"] = NOT_ANALYSED
    m_peak_knm: Annotated[float, "The largest moment in the analysis"] = math.nan
    slip_demand_mm: Annotated[float, "The largest slip of any row at M_Rd, if that is reached"] = math.nan
    pred_s_u90_mm: Annotated[float, "The median slip capacity"] = math.nan
    prob_slip_ok: Annotated[float, "Chance of reaching M_Rd with no row past its slip capacity"] = math.nan
    in_domain: Annotated[bool, "Whether the studs lie in the model's training domain"] = False
    evidence: Annotated[str, "tests, fe_only or outside"] = "outside"
    verdict: Annotated[str, "pass or fail, by the code"]
    governs: Annotated[str, "The check with the largest utilisation"]
    max_utilisation: Annotated[float, "Its utilisation; 1.01 for a broken limit that has no ratio"]
    studs_needed: Annotated[int | None, "The fewest studs on the whole span that pass and fit, if any do"]
    prob_reaches_m_rd: Annotated[float, "Chance of reaching M_Rd, over the studs' strength and slip"] = (
        math.nan
    )
    aisc22_qn_kn: Annotated[float, "AISC 360-22's Q_n of one stud"]
    b_eff_used_mm: Annotated[float, "The slab's effective width"]
    v_ed_kn: Annotated[float, "Design shear at the support"]
    v_rd_kn: Annotated[float, "Design shear resistance"]
    construction_utilisation: Annotated[float, "Of the steel alone during the pour, if unpropped"] = math.nan
    deflection_wet_mm: Annotated[float, "Under steel and slab, by the code"]
    deflection_live_mm: Annotated[float, "Under the live load, by the code"] = math.nan
    deflection_total_mm: Annotated[float, "Under all the load, with creep and before camber, by the code"]
    camber_needed_mm: Annotated[float, "What keeps the total deflection within its limit"] = math.nan
    transverse_needed_mm2_per_m: Annotated[float, "Reinforcement that the slab needs across the beam"]
    normal_load_used: Annotated[float, "The normal_load_ratio in the analysis"] = math.nan
    notes: Annotated[str, "What fails, what was not checked, and every assumption"]


RESULT_COLUMNS = tuple(field.name for field in fields(BeamResult))


def result_table(results: Mapping[int, BeamResult], not_covered: Mapping[int, str]) -> pd.DataFrame:
    """The results as a table, by the beams' places. A beam that is not covered has only ``outcome`` and ``notes``."""
    rows = {place: vars(result) for place, result in results.items()}
    rows |= {place: {"outcome": NOT_COVERED, "notes": note} for place, note in not_covered.items()}
    places = sorted(rows)
    columns = {}
    for name in RESULT_COLUMNS:
        values = [rows[place].get(name) for place in places]
        is_float = BeamResult.__annotations__[name].__origin__ is float
        # As objects, counts and truth values stay what they are beside the gaps.
        columns[name] = pd.Series(
            values, places, dtype=float if is_float else object if None in values else None
        )
    return pd.DataFrame(columns)

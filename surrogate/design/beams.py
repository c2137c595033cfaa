"""A simply supported composite beam: EN 1994's check, and what the predicted curve makes of it."""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

import numpy as np
import pandas as pd

from surrogate.design import beam_scope, predicted
from surrogate.design.beam_inputs import BEAM_INPUTS, read_numbers
from surrogate.design.composite import laws, loading, plastic
from surrogate.design.composite.equilibrium import NoEquilibrium
from surrogate.design.composite.loading import Ending, History, Point
from surrogate.design.composite.member import ISection, Member
from surrogate.errors import InputError, Problem
from surrogate.inputs import batch
from surrogate.inputs.defaults import MEAN_OVER_SPECIFIED_MPA
from surrogate.inputs.design import Design
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.model.predictor import Predictor
from surrogate.rules import ec4, materials

Beams = pd.DataFrame | Mapping[str, Any] | Iterable[Mapping[str, Any]]

REACHES = "reaches M_Rd"
UNZIPS = "unzips"
CRUSHES = "crushes"


@dataclass(frozen=True)
class BeamResult:
    """The result columns of one beam. Those up to ``utilisation`` are EN 1994's, on design strengths."""

    ec4_rd_kn: float
    studs_for_full: int  # on half the span
    studs_provided: int  # on half the span
    degree: float
    least_degree: float
    degree_ok: bool
    m_pl_rd_knm: float  # with full connection
    m_rd_knm: float
    m_ed_knm: float
    utilisation: float
    end_slip_mm: float
    deflection_mm: float
    outcome: str
    m_peak_knm: float
    slip_demand_mm: float  # the largest slip of any row at M_Rd; NaN if the beam does not get there
    pred_s_u90_mm: float
    prob_slip_ok: float
    in_domain: bool
    evidence: str | None  # None from a model that does not give it
    notes: str


@dataclass(frozen=True)
class BeamAnalysis:
    """One beam's results, and the curves behind them.

    ``slips`` has ``x_m`` from the support to mid-span, a line for each row of studs, with ``under_load_mm`` and
    ``at_limit_mm``: at M_Rd, or at the peak of a beam that does not reach it. ``path`` has ``deflection_mm``,
    ``load_kn_per_m`` and ``largest_slip_mm`` as the load is raised.
    """

    result: BeamResult
    slips: pd.DataFrame
    path: pd.DataFrame
    span_m: float
    load_kn_per_m: float
    load_at_m_rd_kn_per_m: float
    faults: list[str]  # the notes that call for the engineer's attention


class _Refused(Exception):
    """One beam's fault, as its column and its cause."""


def check_beams(beams: Beams, predictor: Predictor | None = None) -> pd.DataFrame:
    """The inputs of each beam, followed by the fields of ``BeamResult``.

    A beam is a connection with the columns of ``BEAM_INPUTS``, in m, mm, MPa and kN/m. ``predictor`` is the
    shipped model unless given. Raises ``InputError`` with every beam that is bad or not covered.
    """
    frame = batch.to_frame(beams)  # type: ignore[arg-type]
    analyses, problems = analyse_rows(frame, predictor or predicted.shipped())
    if problems:
        raise InputError(problems)
    return predicted.beside(frame, result_table(analyses.values()))


def analyse_beam(beam: Mapping[str, Any], predictor: Predictor | None = None) -> BeamAnalysis:
    """As ``check_beams`` for one beam, with its slip along the span and its load against deflection."""
    analyses, problems = analyse_rows(batch.to_frame([dict(beam)]), predictor or predicted.shipped())
    if problems:
        raise InputError(problem._replace(row=None) for problem in problems)
    return analyses[0]


def result_table(analyses: Iterable[BeamAnalysis]) -> pd.DataFrame:
    columns = [field.name for field in fields(BeamResult)]
    table = pd.DataFrame([asdict(analysis.result) for analysis in analyses], columns=columns)
    return table if table["evidence"].notna().any() else table.drop(columns="evidence")


def analyse_rows(frame: pd.DataFrame, predictor: Predictor) -> tuple[dict[int, BeamAnalysis], list[Problem]]:
    """The analysis of each good row by its place from 0, and the problems of the others by row from 1."""
    design, problems = batch.check(frame)
    bad = batch.bad_rows(problems, len(frame))
    problems += [
        problem for problem in predictor.refusals(design) if problem.row and not bad[problem.row - 1]
    ]
    numbers = {declared.name: read_numbers(frame, declared, problems) for declared in BEAM_INPUTS}
    connections = frame[[name for name in INPUT_COLUMNS if name in frame]]
    analyses = {}
    for place in np.flatnonzero(~batch.bad_rows(problems, len(frame))).tolist():
        given = {name: values[place] for name, values in numbers.items()}
        try:
            analyses[place] = _analyse(connections.iloc[[place]], batch.take(design, place), given, predictor)
        except _Refused as refusal:
            problems.append(Problem(place + 1, *refusal.args))
    return analyses, sorted(problems, key=lambda problem: problem.row or 0)


def _analyse(
    connection: pd.DataFrame, c: Design, given: Mapping[str, float], predictor: Predictor
) -> BeamAnalysis:
    member = _member(c, given)
    load = given["load_kn_per_m"]
    _refuse_first(beam_scope.shape_refusals(member, c))
    if not beam_scope.ribs_across(c):
        c = c._replace(s_long_mm=member.pitch_mm)
        connection = connection.assign(s_long_mm=member.pitch_mm)

    stud_rd_kn = float(ec4.terms(c).resistance_kn)
    state = plastic.resistance(member, c.f_cm_mpa - MEAN_OVER_SPECIFIED_MPA, 1000 * stud_rd_kn)
    _refuse_first(beam_scope.section_refusals(member, c, state, load))
    ductile = plastic.counts_as_ductile(c.d_mm, c.h_sc_mm)
    least = plastic.least_degree(member.span_mm, member.steel.f_y_mpa) if ductile else 1.0

    prediction = dict(predictor.predict(connection, predicted.LEVEL).iloc[0])
    load_at_m_rd = member.load_at(state.moment_nmm)
    history = _history(member, c, predictor.curve(connection, predicted.LEVEL), [load, load_at_m_rd])
    outcome = _outcome(history, load_at_m_rd, prediction["pred_s_u90_mm"])
    if load not in history.at:
        raise _Refused("load_kn_per_m", _overload(load, history, load_at_m_rd, outcome))
    loaded = history.at[load]
    limit = history.at.get(load_at_m_rd, history.peak)
    demand_mm = float(limit.slip_mm.max()) if outcome == REACHES else math.nan
    chances = {UNZIPS: 0.0, CRUSHES: math.nan}

    broken = [check.fault for check in ec4.checks(c._replace(s_long_mm=member.pitch_mm)) if check.fails]
    faults = [
        *_verdicts(outcome, history.peak.load_n_per_mm / load_at_m_rd, load / load_at_m_rd),
        *_degree_remarks(state.degree, least, ductile),
        *beam_scope.remarks(member, c, state),
    ]
    if broken:
        faults.append(f"ec4 outside its range: {', '.join(broken).replace('s_long', 'pitch')}")
    result = BeamResult(
        ec4_rd_kn=stud_rd_kn,
        studs_for_full=math.ceil(state.studs_for_full - 1e-9),
        studs_provided=member.rows * member.studs_per_row,
        degree=float(state.degree),
        least_degree=least,
        degree_ok=bool(state.degree >= least),
        m_pl_rd_knm=state.full_moment_nmm / 1e6,
        m_rd_knm=state.moment_nmm / 1e6,
        m_ed_knm=member.moment_nmm(load) / 1e6,
        utilisation=load / load_at_m_rd,
        end_slip_mm=float(loaded.slip_mm[0]),
        deflection_mm=loaded.deflection_mm,
        outcome=outcome,
        m_peak_knm=member.moment_nmm(history.peak.load_n_per_mm) / 1e6,
        slip_demand_mm=demand_mm,
        pred_s_u90_mm=prediction["pred_s_u90_mm"],
        prob_slip_ok=predicted.chance_of_slip(predictor, prediction, demand_mm)
        if outcome == REACHES
        else chances[outcome],
        in_domain=bool(prediction["in_domain"]),
        evidence=prediction.get("evidence"),
        notes=predicted.joined(*faults, prediction["notes"]),
    )
    slips = pd.DataFrame(
        {"x_m": member.rows_at_mm / 1000, "under_load_mm": loaded.slip_mm, "at_limit_mm": limit.slip_mm}
    )
    return BeamAnalysis(result, slips, _path_table(history.path), given["span_m"], load, load_at_m_rd, faults)


def _refuse_first(refusals: Iterator[beam_scope.Refusal]) -> None:
    if refusal := next(refusals, None):
        raise _Refused(*refusal)


def _member(c: Design, given: Mapping[str, float]) -> Member:
    steel = ISection(
        h_mm=given["steel_h_mm"],
        b_mm=given["steel_b_mm"],
        t_f_mm=given["steel_t_f_mm"],
        t_w_mm=given["steel_t_w_mm"],
        f_y_mpa=given["steel_f_y_mpa"],
        r_mm=0.0 if math.isnan(given["steel_r_mm"]) else given["steel_r_mm"],
    )
    return Member(
        span_mm=1000 * given["span_m"],
        steel=steel,
        b_eff_mm=given["b_eff_mm"],
        slab_depth_mm=float(c.slab_depth_mm),
        h_p_mm=float(c.h_p_mm),
        pitch_mm=given["pitch_mm"],
        studs_per_row=int(c.n_r),
    )


def _history(member: Member, c: Design, curve: pd.DataFrame, loads: list[float]) -> History:
    """The analysis on the median curve, the mean concrete and the steel's nominal yield strength."""
    steel = laws.Steel(member.steel.f_y_mpa)
    concrete = laws.Concrete(float(materials.e_cm_mpa(c)), plastic.STRESS_BLOCK * c.f_cm_mpa)
    row = laws.StudRow(curve["slip_mm"], 1000 * member.studs_per_row * curve["load_kn"])
    f_ck_mpa = c.f_cm_mpa - MEAN_OVER_SPECIFIED_MPA
    crushing = loading.crushing_strain(f_ck_mpa, c.density_kg_m3 if c.lightweight else None)
    try:
        return loading.follow(member, steel, concrete, row, loads, crushing)
    except NoEquilibrium:
        raise _Refused(None, "the analysis of this beam did not converge") from None


def _outcome(history: History, load_at_m_rd: float, capacity_mm: float) -> str:
    if load_at_m_rd in history.at:
        return REACHES
    studs_spent = history.ending == Ending.STUDS or history.peak.slip_mm.max() > capacity_mm
    return UNZIPS if studs_spent else CRUSHES


def _overload(load: float, history: History, load_at_m_rd: float, outcome: str) -> str:
    failure = {REACHES: "fails", UNZIPS: "unzips before M_Rd,", CRUSHES: "crushes before M_Rd,"}[outcome]
    return (
        f"{load:g} kN/m is more than the beam carries: it {failure} at {history.peak.load_n_per_mm:.1f} kN/m "
        f"(M_Rd is at {load_at_m_rd:.1f} kN/m)"
    )


def _verdicts(outcome: str, peak_share: float, utilisation: float) -> Iterator[str]:
    share = f"{math.floor(1000 * peak_share) / 10:g} % of M_Rd"
    if outcome == UNZIPS:
        yield f"the beam unzips before M_Rd: on the predicted curve its studs give out at {share}"
    if outcome == CRUSHES:
        yield f"the section reaches its strain limit at {share}"
    if utilisation > 1:
        yield "the load exceeds M_Rd"


def _degree_remarks(degree: float, least: float, ductile: bool) -> Iterator[str]:
    if degree < least:
        yield "the degree of connection is below the least of 6.6.1.2, so EN 1994 does not allow this M_Rd"
    if not ductile:
        yield "6.6.1.2 allows partial connection only with studs of 16 to 25 mm that are at least 4 d tall"


def _path_table(path: list[Point]) -> pd.DataFrame:
    rows = [(point.deflection_mm, point.load_n_per_mm, point.slip_mm.max()) for point in path]
    return pd.DataFrame(rows, columns=["deflection_mm", "load_kn_per_m", "largest_slip_mm"])

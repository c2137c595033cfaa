"""A table of beams to a table of results: the design code's verdict, then an analysis on the predicted curve."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pandas as pd

from surrogate.beams import inputs, remarks
from surrogate.beams.analysis.curves import Curve, curves_of
from surrogate.beams.analysis.outcome import NOT_ANALYSED, Analysis, analyse
from surrogate.beams.beam import build
from surrogate.beams.checks.verdict import Assessment, assess, studs_needed
from surrogate.beams.columns import BeamResult, result_table
from surrogate.beams.inputs import Refused
from surrogate.design import predicted
from surrogate.errors import InputError, Problem
from surrogate.inputs import batch
from surrogate.inputs.defaults import defaults_note
from surrogate.inputs.design import Design, OneDesign
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.model.prediction import EVIDENCE
from surrogate.model.predictor import Predictor
from surrogate.rules import aisc22, ec4
from surrogate.rules.rule import GAMMA_V

Beams = pd.DataFrame | Mapping[str, object] | Iterable[Mapping[str, object]]
Progress = Callable[[int, int], None]  # the beams done, and all


@dataclass(frozen=True)
class BeamAnalysis:
    """One beam's ``result``, and what lies behind it.

    ``slips`` has ``x_m`` from the support to mid-span, a line for each row of studs, with ``under_load_mm`` and
    ``at_limit_mm``: at M_Rd, or at the peak of a beam that does not reach it. ``path`` has ``deflection_mm``,
    ``load_kn_per_m`` and ``largest_slip_mm`` as the load is raised. Both are empty if the beam was not analysed.
    A load here is the uniform one with the same moment at mid-span.
    """

    checked: Assessment
    connection: Mapping[str, object]  # as it was given
    curves: Mapping[int, Curve]
    analysis: Analysis | None
    obstacle: str  # why there is no analysis

    @property
    def span_m(self) -> float:
        return self.checked.beam.member.span_mm / 1000

    @property
    def load_kn_per_m(self) -> float:
        """The service load, or the load as it was given, as an equivalent uniform load."""
        return self.checked.beam.loads.service.equivalent_n_per_mm

    @property
    def load_at_m_rd_kn_per_m(self) -> float:
        return self.checked.load_at_resistance.equivalent_n_per_mm

    @cached_property
    def analysis_doubts(self) -> list[str]:
        return list(self.analysis.doubts()) if self.analysis else [f"{NOT_ANALYSED}: {self.obstacle}"]

    @cached_property
    def faults(self) -> list[str]:
        """The notes that call for the engineer's attention."""
        return [*self.checked.doubts, *self.checked.beam.notes.doubts, *self.analysis_doubts]

    @cached_property
    def slips(self) -> pd.DataFrame:
        if not self.analysis:
            return pd.DataFrame(columns=["x_m", "under_load_mm", "at_limit_mm"], dtype=float)
        loaded = self.analysis.in_service
        return pd.DataFrame(
            {
                "x_m": np.array(self.checked.layout.at_mm) / 1000,
                "under_load_mm": loaded.slip_mm if loaded else math.nan,
                "at_limit_mm": self.analysis.at_limit.slip_mm,
            }
        )

    @cached_property
    def path(self) -> pd.DataFrame:
        points = self.analysis.history.path if self.analysis else []
        rows = [(point.deflection_mm, point.load_n_per_mm, point.slip_mm.max()) for point in points]
        bare_steel = [(0.0, 0.0, 0.0)] if rows and rows[0][1] else []
        return pd.DataFrame(
            [*bare_steel, *rows], columns=["deflection_mm", "load_kn_per_m", "largest_slip_mm"], dtype=float
        )

    @property
    def assumptions(self) -> list[str]:
        beam = self.checked.beam
        of_the_stud = aisc22.assumptions(beam.c) if beam.code == "aisc22" else []
        return [*beam.notes.assumed, *(text for holds, text in of_the_stud if holds)]

    @cached_property
    def result(self) -> BeamResult:
        curve = self.curves.get(self.checked.layout.usual_kind)
        notes = predicted.joined(
            *self.faults,
            f"checked by {self.checked.code.title}",
            f"not checked: {', '.join(self.checked.not_checked)}",
            *self.assumptions,
            *(
                note
                for other in self.curves.values()
                if other is not curve and not other.in_domain
                for note in other.notes.split("; ")[:1]
            ),
            curve.notes if curve else defaults_note(self.checked.beam.c.defaults),
        )
        return self._with_analysis(_by_the_code(self.checked, notes), curve)

    def _with_analysis(self, result: BeamResult, curve: Curve | None) -> BeamResult:
        if curve:
            result = replace(
                result,
                pred_s_u90_mm=min(each.capacity_mm for each in self.curves.values()),
                normal_load_used=float(curve.normal_load_ratio),
                in_domain=all(each.in_domain for each in self.curves.values()),
                evidence=max((each.evidence for each in self.curves.values()), key=EVIDENCE.index),
            )
        if found := self.analysis:
            loaded = found.in_service
            result = replace(
                result,
                outcome=found.outcome,
                m_peak_knm=found.peak_share * self.checked.critical.resistance_nmm / 1e6,
                slip_demand_mm=found.slip_demand_mm,
                prob_slip_ok=found.chances.within_capacity,
                prob_reaches_m_rd=found.chances.carries,
                end_slip_mm=float(loaded.slip_mm[0]) if loaded else math.nan,
                deflection_mm=loaded.deflection_mm if loaded else math.nan,
            )
        return result


class Schedule(NamedTuple):
    """The outcome of each row of a table of beams, by its place from 0: analysed, not covered, or bad."""

    analyses: dict[int, BeamAnalysis]
    not_covered: dict[int, str]  # the note that says why
    problems: list[Problem]  # by row from 1

    def table(self) -> pd.DataFrame:
        """A row of results for each beam without a problem."""
        return result_table({place: each.result for place, each in self.analyses.items()}, self.not_covered)


def check_beams(beams: Beams, predictor: Predictor | None = None) -> pd.DataFrame:
    """Check simply supported composite beams by EN 1994 or AISC 360-22, and analyse them on the predicted curve.

    Parameters
    ----------
    beams : DataFrame or list of dicts
        A beam is a connection with a span, a section, its loads and its studs, each in the unit that ends its
        name: m, mm, MPa, kN, kN/m or kN/m².
    predictor : Predictor, optional
        The default is the shipped model.

    Returns
    -------
    DataFrame
        The inputs, then the results in kN, kNm and mm. A beam that fails is a result. One that a remark shows
        not to be covered, such as a cantilever, has only its ``outcome`` and ``notes``.

    Raises
    ------
    InputError
        With every beam whose inputs are bad.

    Examples
    --------
    >>> beam = {"section": "IPE 360", "steel_grade": "S355", "span_m": 9, "spacing_m": 3, "studs": 44}
    >>> loads = {"dead_kn_per_m2": 4, "live_kn_per_m2": 3, "propped": "no"}
    >>> slab = {"deck": "ComFlor 60", "slab_depth_mm": 130, "d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 38}
    >>> studslip.check_beams([beam | loads | slab])["verdict"][0]
    'pass'
    """
    frame = batch.to_frame(beams)  # type: ignore[arg-type]
    schedule = analyse_rows(frame, predictor or predicted.shipped())
    if schedule.problems:
        raise InputError(schedule.problems)
    return predicted.beside(frame, schedule.table())


def analyse_beam(beam: Mapping[str, object], predictor: Predictor | None = None) -> BeamAnalysis:
    """Check one beam as ``check_beams`` does, and give its slip along the span and its load against deflection.

    Parameters
    ----------
    beam : dict or row of a DataFrame
        Each input is in the unit that ends its name.
    predictor : Predictor, optional
        The default is the shipped model.

    Returns
    -------
    BeamAnalysis
        Its ``result``, and the tables ``slips`` and ``path``, in m, mm and kN/m.

    Raises
    ------
    InputError
        If an input is bad, or the beam is of a kind that is not covered.

    Examples
    --------
    >>> slips = studslip.analyse_beam(pd.read_csv("examples/beams.csv").iloc[0]).slips
    """
    schedule = analyse_rows(batch.to_frame([dict(beam)]), predictor or predicted.shipped())
    if schedule.problems or schedule.not_covered:
        raise InputError(
            schedule.not_covered.get(0) or [problem._replace(row=None) for problem in schedule.problems]
        )
    return schedule.analyses[0]


def analyse_rows(frame: pd.DataFrame, predictor: Predictor, progress: Progress | None = None) -> Schedule:
    """Check and analyse every row that is good."""
    checked, not_covered, problems = check_rows(frame)
    return Schedule(analyse_checked(frame, checked, predictor, progress), not_covered, problems)


def check_rows(frame: pd.DataFrame) -> tuple[dict[int, Assessment], dict[int, str], list[Problem]]:
    """Check each row by its design code, which is quick and needs no model.

    Returns the parts of a ``Schedule``, with each beam's code check in place of its analysis.
    """
    said = remarks.read(frame)
    not_covered = {
        place: f"not covered: {' and '.join(each.not_covered)}, so nothing is checked"
        for place, each in enumerate(said)
        if each.not_covered
    }
    design, problems = batch.check(frame)
    given = inputs.read(frame, problems)
    problems = [problem for problem in problems if (problem.row or 0) - 1 not in not_covered]
    stated = frame.loc[:, ~frame.columns.duplicated()].reindex(columns=["deck", "s_y_mm"])
    decks = stated["deck"].astype(object).where(stated["deck"].notna(), "").tolist()
    s_y_mm = pd.to_numeric(stated["s_y_mm"], errors="coerce").astype(float).tolist()
    checked = {}
    for place in np.flatnonzero(~batch.bad_rows(problems, len(frame))).tolist():
        if place in not_covered:
            continue
        c: OneDesign = Design(*map(float, batch.take(design, place)))
        try:
            assessment = assess(build(given[place], c, str(decks[place]), s_y_mm[place], said[place]))
            if assessment.refusal:
                raise Refused(*assessment.refusal)
            checked[place] = assessment
        except Refused as refusal:
            problems.append(Problem(place + 1, *refusal.args))
    return checked, not_covered, sorted(problems, key=lambda problem: problem.row or 0)


def analyse_checked(
    frame: pd.DataFrame,
    checked: Mapping[int, Assessment],
    predictor: Predictor,
    progress: Progress | None = None,
) -> dict[int, BeamAnalysis]:
    """Run the nonlinear analysis, which is the slow part, on the rows of ``frame`` at the places in ``checked``."""
    if not checked:
        return {}
    records = frame.iloc[list(checked)][[name for name in INPUT_COLUMNS if name in frame]].to_dict("records")
    connections = [{str(name): value for name, value in record.items()} for record in records]
    analyses = {}
    for place, connection, curves in zip(
        checked, connections, curves_of(list(checked.values()), connections, predictor), strict=True
    ):
        found = curves if isinstance(curves, str) else analyse(checked[place], curves)
        analysis, obstacle = (None, found) if isinstance(found, str) else (found, "")
        analyses[place] = BeamAnalysis(
            checked[place], connection, {} if isinstance(curves, str) else curves, analysis, obstacle
        )
        if progress:
            progress(len(analyses), len(checked))
    return analyses


def _by_the_code(checked: Assessment, notes: str) -> BeamResult:
    """The results that need no model. Those of the analysis are left empty."""
    beam, code = checked.beam, checked.code
    kind = checked.layout.usual_kind
    row = beam.fitting.row_of(kind)
    state = checked.connected.plastic
    deflections = checked.deflections
    return BeamResult(
        ec4_rd_kn=float(ec4.terms(row, gamma_v=beam.given.number("gamma_v", GAMMA_V)).resistance_kn),
        studs_for_full=math.ceil(state.full_force_n / code.stud_n(kind) - 1e-9),
        studs_provided=sum(checked.studs_up_to(math.inf).values()),
        degree=state.degree,
        least_degree=code.least_degree(checked.connected).value,
        degree_ok=checked.degree.passes,
        m_pl_rd_knm=code.section(beam.member.span_mm / 2, math.inf).resistance_nmm / 1e6,
        m_rd_knm=checked.critical.resistance_nmm / 1e6,
        m_ed_knm=beam.loads.design.moment_nmm(checked.critical.x_mm) / 1e6,
        utilisation=checked.bending.utilisation,
        verdict="pass" if checked.passes else "fail",
        governs=checked.governing.name,
        max_utilisation=checked.governing.utilisation,
        studs_needed=studs_needed(checked),
        aisc22_qn_kn=float(aisc22.terms(row).q_n_kn),
        b_eff_used_mm=beam.member.b_eff_mm,
        v_ed_kn=beam.loads.design.shear_n() / 1e3,
        v_rd_kn=code.shear().value / 1e3,
        construction_utilisation=checked.construction.utilisation if checked.construction else math.nan,
        deflection_wet_mm=deflections.wet_mm,
        deflection_live_mm=deflections.live_mm,
        deflection_total_mm=deflections.total_mm,
        camber_needed_mm=deflections.camber_needed_mm,
        transverse_needed_mm2_per_m=1000 * checked.slab_shear.needed_mm2_per_mm,
        notes=notes,
    )

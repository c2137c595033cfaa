"""The calculation sheet of a beam."""

import math
from collections.abc import Iterable, Iterator
from functools import partial
from typing import NamedTuple

from surrogate.beams import drawing
from surrogate.beams.analysis.outcome import REACHES
from surrogate.beams.beam import Beam
from surrogate.beams.checks.verdict import Assessment
from surrogate.beams.checks.working import Step, cm4, kn, kn_per_m, knm, mm, mm2, mpa
from surrogate.beams.inputs import BEAM_INPUTS
from surrogate.beams.member import Load
from surrogate.beams.results import BeamAnalysis, Beams, Schedule, analyse_rows
from surrogate.beams.us_text import converted
from surrogate.design import predicted
from surrogate.design.schedules import labels_of
from surrogate.design.sheet import stud_working
from surrogate.design.title_block import (
    InputLine,
    Reading,
    TitleBlock,
    check_count,
    connection_lines,
)
from surrogate.errors import InputError
from surrogate.inputs import batch
from surrogate.inputs.defaults import is_default
from surrogate.model.predictor import Predictor
from surrogate.notation.units import FOOT_M, INCH_MM, KIP_KN
from surrogate.output.report import render
from surrogate.rules.rule import GAMMA_V

# Left off the list of inputs, since the sheet shows the layout of studs and the normal load elsewhere.
_OF_THE_LAYOUT = ("n_r", "s_y_mm", "s_long_mm", "normal_load_ratio")
_AISC_HAS_ITS_OWN = ("f_u_mpa", "position", "e_mm")  # AISC does not use our defaults for these


class Issue(NamedTuple):
    """The options of the beams' sheets: title block, units, and whether to show the research analysis."""

    block: TitleBlock = TitleBlock()
    research: bool = True
    us_units: bool = False


def beam_sheet(
    beams: Beams,
    predictor: Predictor | None = None,
    *,
    project: str = "",
    by: str = "",
    checked: str = "",
    date: str = "",
    research: bool = True,
    us_units: bool = False,
) -> str:
    """Write the calculation of each beam, clause by clause.

    Parameters
    ----------
    beams : DataFrame or list of dicts
        As for ``check_beams``. A column ``id`` or ``name`` titles each calculation.
    predictor : Predictor, optional
        The default is the shipped model.
    project, by, checked, date : str
        For the title block. The date is today's unless given.
    research : bool
        False leaves out the analysis on the predicted curve.
    us_units : bool
        Inches, kips and ksi in place of mm, kN and MPa.

    Returns
    -------
    str
        An HTML file that needs nothing else.

    Examples
    --------
    >>> html = studslip.beam_sheet(pd.read_csv("examples/beams.csv").head(1), project="Mill Lane", by="AB")
    """
    predictor = predictor or predicted.shipped()
    frame = batch.to_frame(beams)  # type: ignore[arg-type]
    check_count(frame)
    schedule = analyse_rows(frame, predictor)
    if schedule.problems:
        raise InputError(schedule.problems)
    issue = Issue(TitleBlock(project, by, checked, date), research, us_units)
    return sheets(schedule, dict(enumerate(labels_of(frame))), {}, predictor.version, issue)


def sheets(
    schedule: Schedule, labels: dict[int, str], readings: dict[int, Reading], version: str, issue: Issue
) -> str:
    """The HTML of a schedule. A beam that is not covered gets a page that says so."""
    pages = []
    for row in sorted({*schedule.analyses, *schedule.not_covered}):
        page: dict[str, object] = {"title": labels.get(row) or f"Beam {row + 1}"}
        page["not_covered"] = schedule.not_covered.get(row)
        if found := schedule.analyses.get(row):
            page |= _page(found, readings.get(row, Reading()), issue)
        pages.append(page)
    return render(
        "design/beams.html",
        sheets=pages,
        block=issue.block.dated(),
        research=issue.research,
        version=version,
        kip_kn=KIP_KN,
        u=partial(converted, us_units=issue.us_units),
    )


def _page(found: BeamAnalysis, reading: Reading, issue: Issue) -> dict[str, object]:
    checked = found.checked
    beam = checked.beam
    gamma_v = beam.given.number("gamma_v", GAMMA_V)
    unused = [
        name for name in _AISC_HAS_ITS_OWN if beam.code == "aisc22" and is_default(beam.c.defaults, name)
    ]
    connection = connection_lines(found.connection, beam.c, reading.concrete, [*_OF_THE_LAYOUT, *unused])
    rows = [beam.fitting.row_of(kind) for kind in sorted(set(beam.layout.kinds))]
    return {
        "checked": checked,
        "beam": beam,
        "result": found.result,
        "doubts": [*checked.doubts, *beam.notes.doubts],
        "drawings": drawing.drawings(beam, issue.us_units),
        "inputs": [*_beam_lines(beam), *(line for line in connection if not line.model_only)],
        "section": list(_section_steps(beam)),
        "loads": list(_load_steps(checked)),
        "studs": [stud_working(row, gamma_v) for row in rows],
        "assumed": [*found.assumptions, *filter(None, [reading.remark])],
        "analysis_doubts": found.analysis_doubts,
        "analysis": list(_analysis_steps(found)),
        "charts": _charts(found, issue.us_units) if found.analysis and issue.research else [],
    }


def _beam_lines(beam: Beam) -> Iterator[InputLine]:
    """The sheet's line for each of the beam's own inputs that was given."""
    for name, declared in BEAM_INPUTS.items():
        label = declared.label.removeprefix("or ")
        label = label[0].upper() + label[1:]
        if name == "propped":
            yield InputLine(label, "yes" if beam.propped else "no", not beam.given.has(name))
        elif name in beam.given.words and name != "code":
            yield InputLine(label, beam.given.words[name], False)
        elif name in beam.given.numbers:
            yield InputLine(label, f"{beam.given.numbers[name]:.5g} {declared.unit}", False)


def _section_steps(beam: Beam) -> Iterator[Step]:
    member, steel = beam.member, beam.member.steel
    flanges = f"flanges {mm(steel.b_mm)} × {mm(steel.t_f_mm)}"
    bottom = steel.bottom_flange
    if not math.isclose(bottom.area_mm2, steel.top_flange.area_mm2):
        flanges += f" and {mm(bottom.width_mm)} × {mm(bottom.depth_mm)}"
    yield Step(
        "",
        f"h = {mm(steel.h_mm)}; {flanges}; t_{{w}} = {mm(steel.t_w_mm)}; r = {mm(steel.r_mm)}; "
        f"A = {mm2(steel.area_mm2)}; I = {cm4(steel.second_moment_mm4)}; f_{{y}} = {mpa(steel.f_y_mpa)}",
    )
    width = f"min(L / 4, spacing) = {mm(member.b_eff_mm)}"
    if beam.given.has("b_eff_mm"):
        width = f"{mm(member.b_eff_mm)}, as given"
    clause = "5.4.1.2" if beam.code == "ec4" else "I3.1a"
    yield Step(clause, f"b_{{eff}} = {width}. The top {mm(member.slab.depth_mm)} of the slab counts")


def _load_steps(checked: Assessment) -> Iterator[Step]:
    loads = checked.beam.loads
    factors = loads.factors
    clause = "EN 1990 (6.10)" if checked.beam.code == "ec4" else "ASCE 7, 2.3"
    combination = f"{factors.dead:g} × dead + {factors.live:g} × live"
    if factors.dead_alone:
        combination += f", or {factors.dead_alone:g} × dead if more"
    own = f"the steel's {kn_per_m(checked.code.steel.weight_n_per_mm)}"
    if loads.dead and loads.live:
        yield Step("", f"Dead, with {own}: {_sizes(loads.dead)}. Live: {_sizes(loads.live)}")
        yield Step(clause, f"Design load = {combination} = {_sizes(loads.design)}")
    else:
        yield Step("", f"Design load, as given: {_sizes(loads.design)}")
    yield Step(
        "", f"Own weight, of {own} and a slab of {loads.slab_kn_per_m2:.2f} kN/m²: {_sizes(loads.wet)}"
    )
    if checked.construction:
        pour = f"{factors.construction_kn_per_m2:.3g} kN/m²"
        yield Step(
            clause, f"During the pour, with a live load of {pour}, factored: {_sizes(loads.construction)}"
        )
    yield Step("", f"Factors on resistance: {checked.code.factors}")


def _sizes(load: Load) -> str:
    return kn_per_m(load.line_n_per_mm) + (
        f" and {len(load.points_mm)} × {kn(load.point_n)}" if load.point_n else ""
    )


def _analysis_steps(found: BeamAnalysis) -> Iterable[str]:
    if not found.analysis:
        return
    result = found.result
    resistance = found.checked.code.moments[1]
    yield (
        f"On the median curve of a push-out test, with a normal load of {result.normal_load_used:.2f} of the shear, "
        f"mean concrete and the nominal f_{{y}}, the beam peaks at {knm(1e6 * result.m_peak_knm)}, which is "
        f"{100 * found.analysis.peak_share:.0f} % of {resistance}."
    )
    if result.outcome == REACHES:
        yield (
            f"At {resistance} the studs slip {result.slip_demand_mm:.1f} mm, against a median capacity of "
            f"{result.pred_s_u90_mm:.1f} mm."
        )
    if found.analysis.in_service:
        yield (
            f"Under the {'load in service' if found.checked.beam.loads.live else 'given load'}, without creep, it "
            f"deflects {result.deflection_mm:.1f} mm, and its end slips {result.end_slip_mm:.2f} mm."
        )
    if not math.isnan(result.prob_reaches_m_rd):
        yield (
            f"Over the model's uncertainty of the studs, it reaches {resistance} with a chance of "
            f"{min(max(100 * result.prob_reaches_m_rd, 1), 99):.0f} %. That is no measure of safety: it leaves out the "
            "factors on the loads and the steel's strength above its nominal one."
        )
    evidence = {
        "tests": "tests of this kind",
        "fe_only": "FE analyses only",
        "outside": "none, as this is an extrapolation",
    }
    yield f"Evidence behind the curve: {evidence[result.evidence]}."


def _charts(found: BeamAnalysis, us_units: bool) -> list[drawing.Picture]:
    units = ("in", "ft", "kip/ft") if us_units else ("mm", "m", "kN/m")
    small, long, line = (INCH_MM, FOOT_M, KIP_KN / FOOT_M) if us_units else (1, 1, 1)
    resistance = found.checked.code.moments[1]
    path = (found.path["deflection_mm"] / small).tolist(), (found.path["load_kn_per_m"] / line).tolist()
    slips = (found.slips["x_m"] / long).tolist(), (found.slips["at_limit_mm"] / small).tolist()
    return [
        drawing.chart(
            "Load against deflection",
            (f"Deflection at mid-span ({units[0]})", f"Equivalent uniform load ({units[2]})"),
            {"line": path},
            (resistance, found.load_at_m_rd_kn_per_m / line),
        ),
        drawing.chart(
            f"Slip at {'the resistance' if found.result.outcome == REACHES else 'the peak'}",
            (f"From the support ({units[1]})", f"Slip ({units[0]})"),
            {"line": slips},
            ("median capacity", found.result.pred_s_u90_mm / small),
        ),
    ]

"""Every arrangement of studs that fits a rib, with those that meet the codes' limits first."""

import math

import numpy as np
import pandas as pd

from surrogate.design import codes, predicted
from surrogate.design.own_inputs import FLANGE, read_numbers
from surrogate.errors import InputError, Problem
from surrogate.inputs import batch
from surrogate.inputs.batch import Connections
from surrogate.inputs.design import SOLID, WELD_DIAMETER_OVER_D, Designs, OneDesign
from surrogate.inputs.fields import INPUT_COLUMNS
from surrogate.model.prediction import EVIDENCE
from surrogate.model.predictor import Predictor
from surrogate.rules import aisc22, ec4
from surrogate.rules.materials import row_width_mm
from surrogate.rules.rule import ribs_across

ARRANGED = ("n_r", "position", "s_y_mm", "e_mm")  # the inputs that a layout sets, whatever was given
# Both codes ask for 4 d in a deck. Closer rows are listed with a flag, since a narrow flange may force them.
_SPACINGS_OVER_D = (3, 4, 5, 6)
_SPACING_STEP_MM = 5


def rank_layouts(
    connections: Connections,
    predictor: Predictor | None = None,
    level: float = 0.9,
    *,
    code: str | None = None,
) -> pd.DataFrame:
    """List every layout of studs that fits each deck, best first.

    Layouts that meet the codes' limits come first, and among them those that tests support. Then they go by
    ``per_rib_kn``: ``n_r`` times the lower end of the interval of Q_m.

    Parameters
    ----------
    connections : Connection, list of them, or DataFrame
        Decks, studs and concretes, in mm and MPa. A column ``steel_b_mm`` keeps out the rows of studs that are
        too wide for that flange.
    predictor : Predictor, optional
        The default is the shipped model.
    level : float
        The share of tests that the interval should hold.
    code : {"ec4", "aisc22"}, optional
        Check only that code's limits.

    Returns
    -------
    DataFrame
        For each layout: ``row`` and ``rank`` from 1, its inputs, the results of ``predict``, and what a rib
        carries by the model and by each code, in kN.

    Examples
    --------
    >>> deck = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 38, "deck": "ComFlor 60"}
    >>> best = studslip.rank_layouts([deck], code="ec4").iloc[0]
    """
    table, problems = layout_rows(batch.to_frame(connections), predictor or predicted.shipped(), level, code)
    if problems:
        raise InputError(problems)
    return table


def layout_rows(
    frame: pd.DataFrame, predictor: Predictor, level: float, code: str | None = None
) -> tuple[pd.DataFrame, list[Problem]]:
    """The table of ``rank_layouts`` for the rows that have a layout, and the problems of the others."""
    problems: list[Problem] = []
    flange_mm = np.array(read_numbers(frame, FLANGE, problems))
    bases = frame.drop(columns=list(ARRANGED), errors="ignore").reset_index(drop=True)
    single, faults = batch.check(bases)
    problems += faults
    good = ~batch.bad_rows(problems, len(frame))
    problems += [problem for problem in predictor.refusals(single) if problem.row and good[problem.row - 1]]
    own_mm = pd.to_numeric(frame.get("s_y_mm", pd.Series(np.nan, frame.index)), errors="coerce").tolist()
    arranged = pd.DataFrame(
        [
            (place, *arrangement)
            for place in np.flatnonzero(~batch.bad_rows(problems, len(frame))).tolist()
            for arrangement in _arrangements(batch.take(single, place), own_mm[place])
        ],
        columns=["place", *ARRANGED],
    ).astype({"n_r": int, "s_y_mm": float, "e_mm": float})
    places = arranged.pop("place").to_numpy(dtype=int)
    layouts = pd.concat([bases.iloc[places].reset_index(drop=True), arranged], axis=1)

    design, faults = batch.check(layouts)
    needed_mm = np.asarray(row_width_mm(design)) + 2 * ec4.EDGE_DISTANCE_MM
    fits = ~batch.bad_rows(faults, len(layouts)) & ~_on_stiffener(design) & ~(needed_mm > flange_mm[places])
    refusals = [problem for problem in predictor.refusals(design) if problem.row and fits[problem.row - 1]]
    left_out = {places[row - 1]: f"some layouts are left out: {cause}" for row, _, cause in refusals if row}
    kept = fits & ~batch.bad_rows(refusals, len(layouts))
    for place in sorted(set(places.tolist()) - set(places[kept].tolist())):
        narrow = needed_mm[places == place].min() > flange_mm[place]
        column, where = ("steel_b_mm", "on this flange") if narrow else ("b_0_mm", "in this trough")
        problems.append(Problem(place + 1, column, f"no layout fits {where}"))

    results = _results(layouts[kept], batch.take(design, np.asarray(kept)), predictor, level, code)
    results.insert(list(results.columns).index("detailing") + 1, "flange_needed_mm", needed_mm[kept])
    results["notes"] = [
        predicted.joined(left_out.get(place, ""), notes)
        for place, notes in zip(places[kept], results["notes"], strict=True)
    ]
    return _ranked(layouts[kept], results, places[kept]), sorted(
        problems, key=lambda problem: problem.row or 0
    )


def _arrangements(c: OneDesign, own_mm: float) -> list[tuple[int, str | None, float, float]]:
    """The ``ARRANGED`` inputs of each layout to try. ``c`` has one central stud, and ``own_mm`` is the user's s_y."""
    steps = {math.ceil(ratio * c.d_mm / _SPACING_STEP_MM) for ratio in _SPACINGS_OVER_D}
    spacings = {float(_SPACING_STEP_MM * step) for step in steps}
    spacings |= {own_mm} if own_mm > 0 else set()
    rows = [(1, math.nan), *((n_r, s_y) for n_r in (2, 3) for s_y in sorted(spacings))]
    if not ribs_across(c):
        return [(n_r, None, s_y, math.nan) for n_r, s_y in rows]
    abreast = [(n_r, position, s_y, math.nan) for n_r, s_y in rows for position in ("C", "F", "U")]
    # EN 1994 wants a staggered pair 5 d apart along the beam, which may be further than the default.
    offset_mm = 2.5 * c.d_mm
    has_room = 2 * offset_mm + WELD_DIAMETER_OVER_D * c.d_mm <= min(c.b_top_mm, c.b_bot_mm)
    e_mm = c.e_mm + offset_mm if has_room and offset_mm > c.b_0_mm / 4 else math.nan
    return [*abreast, *((2, "staggered", s_y, e_mm) for s_y in sorted({0.0, *spacings}))]


def _on_stiffener(c: Designs) -> np.ndarray:
    """Whether a weld would land on the stiffener in the middle of the trough."""
    sideways_mm = np.where(c.n_r == 2, c.s_y_mm / 2, 0.0)
    from_middle_mm = np.where(c.ribs_along == 1, sideways_mm, np.abs(c.offset_mm))
    return (c.slab != SOLID) & (c.stiffener == 1) & (from_middle_mm < WELD_DIAMETER_OVER_D * c.d_mm / 2)


def _results(
    layouts: pd.DataFrame, design: Designs, predictor: Predictor, level: float, code: str | None
) -> pd.DataFrame:
    inputs = [name for name in INPUT_COLUMNS if name in layouts]
    results = predictor.predict(layouts[inputs], level).drop(columns=inputs)
    fails = {
        each.short: [
            (np.broadcast_to(check.fails, len(layouts)), check.fault) for check in each.checks(design)
        ]
        for each in codes.chosen(code).values()
    }

    def detailing(row: int) -> str:
        broken = {
            name: ", ".join(text for rows, text in listed if rows[row]) for name, listed in fails.items()
        }
        return predicted.joined(*(f"{name}: {texts}" for name, texts in broken.items() if texts))

    flags = [detailing(row) for row in range(len(layouts))]
    ec4_rd_kn = ec4.terms(design).resistance_kn
    aisc22_qn_kn = aisc22.terms(design).q_n_kn
    return results.drop(columns="notes").assign(
        per_rib_kn=design.n_r * results["pred_q_lo_kn"],
        per_rib_median_kn=design.n_r * results["pred_q_m_kn"],
        detailing_ok=[not text for text in flags],
        detailing=flags,
        limits_broken=np.sum([rows for listed in fails.values() for rows, _ in listed], axis=0),
        ec4_rd_kn=ec4_rd_kn,
        aisc22_qn_kn=aisc22_qn_kn,
        ec4_per_rib_kn=ec4.studs_counted(design) * ec4_rd_kn,
        aisc22_per_rib_kn=design.n_r * aisc22_qn_kn,
        notes=results["notes"],
    )


def _ranked(layouts: pd.DataFrame, results: pd.DataFrame, places: np.ndarray) -> pd.DataFrame:
    doubt = np.array([EVIDENCE.index(evidence) for evidence in results["evidence"]])
    broken = results.pop("limits_broken").to_numpy()
    order = np.lexsort((-results["per_rib_kn"].to_numpy(dtype=float), doubt, broken, places))
    inputs = layouts.rename(columns={"row": "input_row", "rank": "input_rank"})
    table = predicted.beside(inputs, results).iloc[order].reset_index(drop=True)
    table.insert(0, "row", places[order] + 1)
    table.insert(1, "rank", table.groupby("row").cumcount() + 1)
    return table

"""The figures of the retraining report."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from surrogate.curves import FE_SLIP_MM
from surrogate.inputs.batch import to_design
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.resistance_student import student_inputs
from surrogate.model.predictor import Predictor
from surrogate.output.plots import evaluation
from surrogate.output.plots.figure import BLUE, GREY, PALETTE, diagonal, new_figure, plain


def parity_figure(cv: pd.DataFrame) -> Figure:
    return evaluation.parity_figure(cv, 0.9, title="studslip, study left out")


def errors_figure(cv: pd.DataFrame) -> Figure:
    """Each study's tests over their left-out predictions, beside the interval."""
    ratios = cv.assign(
        test=cv.q_m_kn / cv.pred_q_m_kn,
        low=cv.pred_q_lo_kn / cv.pred_q_m_kn,
        high=cv.pred_q_hi_kn / cv.pred_q_m_kn,
    )
    studies = ratios.groupby("study")
    typical = studies[["test", "low", "high"]].median().sort_values("test")
    figure = new_figure(9, 1.2 + 0.3 * len(typical))
    axes = figure.subplots()
    places = np.arange(len(typical))
    axes.hlines(places, typical.low, typical.high, color="#d6e6f2", lw=11, label="typical 90 % interval")
    rows = typical.index.get_indexer(pd.Index(ratios.study))
    axes.plot(ratios.test, rows, "o", ms=4, color=BLUE, alpha=0.7, mew=0, label="test")
    axes.axvline(1, color=GREY, lw=0.8)
    axes.set(xscale="log", xlabel="Test / predicted", ylim=(-0.7, len(typical) - 0.3))
    axes.set_xticks([0.5, 0.67, 0.8, 1, 1.25, 1.5, 2], ["0.5", "0.67", "0.8", "1", "1.25", "1.5", "2"])
    axes.minorticks_off()
    axes.set_yticks(places, [plain(study)[:32] for study in typical.index])
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure


def emulator_figure(runs: pd.DataFrame, emulator: Emulator) -> Figure:
    figure = new_figure(11, 4)
    design = to_design(runs)
    parity, curves = figure.subplots(1, 2, width_ratios=[1, 1.7])
    q_m_kn = np.exp(emulator.solver_log_q(design))
    parity.plot(q_m_kn, runs.fe_q_m_kn, "o", ms=3, color=BLUE)
    diagonal(parity, 1.08 * max(q_m_kn.max(), runs.fe_q_m_kn.max()))
    parity.set(xlabel="Emulator (kN)", ylabel="Solver (kN)")
    shares = shape.share_at(emulator.curve(student_inputs(design)).numbers, as_tensor(FE_SLIP_MM)).numpy()
    for solver_kn, peak_kn, share, colour in zip(runs.load_kn, q_m_kn, shares, PALETTE, strict=False):
        curves.plot(FE_SLIP_MM, solver_kn, color=colour, lw=1)
        curves.plot(FE_SLIP_MM, peak_kn * share, "--", color=colour)
    curves.set(
        xlabel="Slip (mm)",
        ylabel="Load (kN)",
        title="The first few: solver solid, emulator dashed",
        xlim=0,
        ylim=0,
    )
    return figure


def curves_figure(tests: pd.DataFrame, predictor: Predictor) -> Figure:
    """One test of each study and layout that reports a slip, those with whole curves first."""
    shown = tests[
        (tests.s_m_mm.notna() & (tests.s_m_at_peak != "unknown")) | tests.curve_kn.notna()
    ].sort_values("curve_kn", kind="stable")
    shown = shown.drop_duplicates(["study", "position", "n_r", "normal_load_ratio"]).head(6)
    return evaluation.measured_figure(shown, predictor, ollgaard=True)

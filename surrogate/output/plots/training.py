"""The figures of the retraining report."""

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from surrogate.curves import FE_SLIP_MM, MAX_SLIP_MM
from surrogate.inputs.batch import to_design
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.resistance_student import student_inputs
from surrogate.model.predictor import Predictor
from surrogate.output.marks import shortened
from surrogate.output.plots import evaluation
from surrogate.output.plots.figure import BLUE, GREY, ORANGE, RED, log_diagonal, new_figure, plain
from surrogate.output.symbols import math_text, subscripted


def parity_figure(cv: pd.DataFrame) -> Figure:
    """Each test against its prediction by a model that was corrected without its study."""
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
    axes.hlines(places, typical.low, typical.high, color="#d6e6f2", lw=11, label="Typical 90 % interval")
    rows = typical.index.get_indexer(pd.Index(ratios.study))
    axes.plot(ratios.test, rows, "o", ms=4, color=BLUE, alpha=0.7, mew=0, label="Test")
    axes.axvline(1, color=GREY, lw=0.8)
    axes.set(xscale="log", xlabel="Test / predicted", ylim=(-0.7, len(typical) - 0.3))
    axes.set_xticks([0.5, 0.67, 0.8, 1, 1.25, 1.5, 2], ["0.5", "0.67", "0.8", "1", "1.25", "1.5", "2"])
    axes.minorticks_off()
    axes.set_yticks(places, [plain(shortened(str(study))) for study in typical.index])
    figure.legend(loc="outside upper right", ncols=2, frameon=False)
    return figure


def rules_figure(errors: pd.DataFrame) -> Figure:
    """Each design rule's error beside the model's on the same tests.

    The columns of ``errors`` are the rule, its number of tests, and its, the model's and a constant's error.
    """
    rules, counts, theirs, ours, constant = (column for _, column in errors.items())
    figure = new_figure(9, 1.2 + 0.27 * len(errors))
    axes = figure.subplots()
    places = np.arange(len(errors))
    axes.hlines(places, ours, theirs, color="#c8c8c8", lw=2, zorder=1)
    axes.plot(ours, places, "o", color=BLUE, label="studslip, study left out", zorder=3)
    axes.plot(theirs, places, "s", color=ORANGE, label="The rule")
    axes.plot(constant, places, "|", color=GREY, ms=9, mew=1.5, label="A constant")
    labels = [math_text(subscripted(f"{rule}, n = {n}")) for rule, n in zip(rules, counts, strict=True)]
    axes.set_yticks(places, labels)
    axes.set(xlabel="RMS of ln(test / predicted)", xlim=0, ylim=(len(errors) - 0.4, -0.6))
    axes.grid(axis="x", alpha=0.3)
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    return figure


def slips_figure(tests: pd.DataFrame, cv: pd.DataFrame, classes: pd.DataFrame) -> Figure:
    """Measured against predicted slips: of single tests, with their study left out, and of classes of deck test."""
    at_peak = (tests.s_m_at_peak != "unknown").to_numpy(dtype=bool, na_value=True)
    measured = {"s_m_mm": tests.s_m_mm.where(at_peak), "s_u90_mm": tests.s_u90_mm}
    titles = (math_text("Slip at the peak s_{m}"), "Slip capacity")
    figure = new_figure(8, 4.3)
    panels = figure.subplots(1, 2, sharex=True, sharey=True)
    for axes, title, (name, slip_mm) in zip(panels, titles, measured.items(), strict=True):
        predicted = f"pred_{name}"
        axes.plot(
            cv[predicted], slip_mm, "o", ms=4, color=BLUE, alpha=0.8, mew=0, label="Test, study left out"
        )
        if len(classes):
            label = "Class of deck tests, fitted"
            axes.plot(classes[predicted], classes[name], "s", ms=5, color=RED, mfc="none", label=label)
        axes.set(title=title, xlabel="Predicted (mm)")
    log_diagonal(panels)
    panels[0].set_ylabel("Measured (mm)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure


def emulator_figure(runs: pd.DataFrame, emulator: Emulator) -> Figure:
    """The emulator against the solver: Q_m of all the FE ``runs``, and the curves of the first six."""
    figure = new_figure(10.5, 4.2)
    left, right = figure.subfigures(1, 2, squeeze=False, width_ratios=[1, 1.6])[0]
    design = to_design(runs)
    q_m_kn = np.exp(emulator.solver_log_q(design))
    parity = left.subplots()
    parity.plot(q_m_kn, runs.fe_q_m_kn, "o", ms=2.5, color=BLUE, alpha=0.6, mew=0)
    log_diagonal([parity])
    parity.set(xlabel="Emulator (kN)", ylabel="Solver (kN)", title=math_text(f"Q_{{m}} of {len(runs)} runs"))

    shares = shape.share_at(emulator.curve(student_inputs(design)).numbers, as_tensor(FE_SLIP_MM)).numpy()
    panels = right.subplots(2, 3, sharex=True, sharey=True)
    for axes, solver_kn, peak_kn, share in zip(panels.flat, runs.load_kn, q_m_kn, shares, strict=False):
        axes.plot(FE_SLIP_MM, solver_kn, color="black", lw=1, label="Solver")
        axes.plot(FE_SLIP_MM, peak_kn * share, "--", color=BLUE, label="Emulator")
        axes.grid(alpha=0.3)
    panels[0, 0].set(xlim=(0, MAX_SLIP_MM), ylim=0)
    right.supxlabel("Slip (mm)", fontsize="medium")
    right.supylabel("Load per stud (kN)", fontsize="medium")
    right.legend(
        *panels[0, 0].get_legend_handles_labels(), loc="outside upper center", ncols=2, frameon=False
    )
    return figure


def curves_figure(tests: pd.DataFrame, predictor: Predictor) -> Figure:
    """One test of each study and layout that reports a slip, those with whole curves first."""
    shown = tests[
        (tests.s_m_mm.notna() & (tests.s_m_at_peak != "unknown")) | tests.curve_kn.notna()
    ].sort_values("curve_kn", kind="stable")
    shown = shown.drop_duplicates(["study", "position", "n_r", "normal_load_ratio"]).head(6)
    return evaluation.measured_figure(shown, predictor, ollgaard=True)

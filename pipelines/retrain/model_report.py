"""A model's figures for people: the model card, and the HTML report."""

from pathlib import Path
from typing import Any

import pandas as pd

from surrogate.atomic import write_text
from surrogate.learn.emulator.emulator import Emulator, is_held_out
from surrogate.learn.merged import Merged
from surrogate.model.domain import NO_LIMIT
from surrogate.model.model_folder import TRAINING_TESTS, UNTESTED_KINDS, Manifest
from surrogate.model.predictor import Predictor
from surrogate.output.plots import training
from surrogate.output.report import Report, markdown_table

REPORT = "report.html"
# Designs of the correction that were ever scored on the bundled tests. Each further one wears that score out.
DESIGNS_TRIED = 1

Metrics = dict[str, Any]

_PREDICTORS = {"surrogate": "studslip", "ec4": "EN 1994 k_t", "beta": "β·k_t"}
_SCORES = {
    "n": "tests",
    "mean": "mean",
    "cov": "CoV",
    "rms_log": "RMS log error",
    "unsafe_share": "unsafe share",
}
_ABLATION = {
    "tests_only": "Tests only, correcting EN 1994",
    "plus_published_fe": "Plus published FE",
    "surrogate": "Plus our FE: this model",
    "our_fe_and_tests": "Our FE and tests, without published FE",
    "emulator_alone": "Our FE alone, uncorrected",
}
_EMULATORS = {
    "xgboost": "XGBoost",
    "network": "Network ensemble",
    "combination": "Their combination",
    "distilled": "Distilled: this model",
}
_METHOD = (
    "Ratios are test / predicted, and a prediction above its test is unsafe. Each study is predicted by a model "
    "corrected and calibrated without it, and without the published FE by its authors or tuned on it. "
    "The rules use mean strengths and no partial factor."
)


def _scores(by_label: dict[str, Metrics], first: str) -> pd.DataFrame:
    rows = [
        {first: label} | {name: found[key] for key, name in _SCORES.items()}
        for label, found in by_label.items()
    ]
    return pd.DataFrame(rows)


def headline(metrics: Metrics) -> pd.DataFrame:
    return _scores(
        {label: metrics["left_out"]["q_m"][key] for key, label in _PREDICTORS.items()}, "predictor"
    )


def _grouped(groups: Metrics, first: str) -> pd.DataFrame:
    tables = []
    for group, found in groups.items():
        table = _scores({label: found[key] for key, label in _PREDICTORS.items()}, "predictor")
        table.insert(0, first, [group, "", ""])
        tables.append(table.assign(**{"90 % interval holds": [found["coverage"], "", ""]}))
    return pd.concat(tables)


def _sections(metrics: Metrics) -> dict[str, tuple[str, pd.DataFrame]]:
    """What the card and the report both say, by heading."""
    cv, held = metrics["left_out"], metrics["emulator"]["held_out"]
    interval, others = (
        cv["interval_90"],
        cv["alternatives"] | dict.fromkeys(("surrogate", "distilled"), cv["q_m"]["surrogate"]),
    )
    emulators = [
        {
            "emulator": label,
            "on FE runs kept out": held["q_m_rms"][key],
            "corrected, on left-out tests": others[key]["rms_log"],
        }
        for key, label in _EMULATORS.items()
    ]
    return {
        "Q_m on laboratories it has not seen": (
            f"{_METHOD} The 90 % interval holds {interval['coverage']:.0%} of the {cv['tests']} tests from "
            f"{cv['studies']} studies, with a median upper / lower bound of {interval['median_ratio']:.2f}; "
            f"{interval['below_5pct_fractile']:.0%} lie below the 5 % fractile. With studies weighted equally, as "
            f"in the calibration, it holds {interval['coverage_by_study']:.0%}.",
            headline(metrics),
        ),
        "Slip and failure mode": (
            f"Left out, the 90 % interval for s_m holds {cv['s_m']['coverage']:.0%} of the tests that give it, "
            f"and the mode agrees with {cv['failure']['agreement']:.0%} of the {cv['failure']['n']} that name one. "
            f"The best constant s_m, fitted to all of them, has an RMS log error of {cv['s_m_constant_rms_log']:.2f}.",
            _scores({"s_m": cv["s_m"], "slip at 0.9 Q_m": cv["s_u90"]}, "slip").drop(columns="unsafe share"),
        ),
        "What each kind of data is worth": (
            "The same folds and the same form of correction throughout.",
            _scores({label: others[key] for key, label in _ABLATION.items()}, "data"),
        ),
        "The emulators apart": (
            f"RMS log error of Q_m. On the {held['runs']} FE runs kept from training and tuning, this model's curve is "
            f"within {held['curve_rms']:.1%} of Q_m RMS, its s_m has an RMS log error of "
            f"{held['s_m_rms']:.2f}, and its "
            f"failure mode agrees in {held['failure_agreement']:.0%}.",
            pd.DataFrame(emulators),
        ),
    }


def write_card(manifest: Manifest, metrics: Metrics, path: Path) -> None:
    counts = metrics["data"]
    ranges = [
        (name, f"{low:g}", f"{high:g}" if high < NO_LIMIT else "any")
        for name, (low, high) in manifest.training_domain.items()
    ]
    parts = [
        f"# Model {manifest.version}",
        "It predicts what a static push-out test on a headed stud would give, in normal-weight concrete, in a solid "
        "slab or in ribs across the beam. Use it for research, for planning tests and for comparing layouts. "
        "**It replaces no design code.** Its median and 5 % fractile take mean strengths, and are neither "
        "characteristic nor design values.",
        f"It emulates {counts['our_fe']} runs of solver {manifest.solver_version}, and is corrected towards "
        f"{counts['test']} tests ({TRAINING_TESTS}) and {counts['published_fe']} published FE results. "
        f"Seed {manifest.seed}. {REPORT} has the plots, the results by study and position, and every rule.",
    ]
    for heading, (text, table) in _sections(metrics).items():
        parts += [f"## {heading}", text, markdown_table(table)]
    limits = [
        f"Designs of the correction scored on the bundled tests: {DESIGNS_TRIED}.",
        "The solver's constants were calibrated once on all the published FE, whose authors tuned their models on "
        "some of these tests. That indirect path is the one thing that the folds do not close.",
        "A left-out test with no reported normal load is predicted over both 0 and 0.1.",
        "The bundled tests give no whole curve. Unless measured curves were added, the stiffness and the band round "
        "the curve come from the solver and from priors, and no test has checked them. The probability of meeting "
        "6 mm rests on the slip capacities of one laboratory.",
        "Levels above 0.99 are refused, and those above 0.95 rest on the assumed t distribution.",
        *(
            f"No test has {UNTESTED_KINDS[kind]}: only FE runs stand behind that."
            for kind in manifest.untested
        ),
    ]
    parts += ["## Limits", "\n".join(f"- {limit}" for limit in limits), "## Training domain"]
    parts += [markdown_table(pd.DataFrame(ranges, columns=["quantity", "from", "to"]))]
    write_text(path, "\n\n".join(parts) + "\n")


def write_report(
    manifest: Manifest,
    metrics: Metrics,
    data: Merged,
    cv: pd.DataFrame,
    emulator: Emulator,
    predictor: Predictor,
    path: Path,
) -> None:
    report, left_out = Report(f"studslip model {manifest.version}"), metrics["left_out"]
    for place, (heading, (text, table)) in enumerate(_sections(metrics).items()):
        report.heading(heading)
        report.text(text)
        report.table(table)
        if place == 0:
            report.figure(
                training.parity_figure(cv), "Each test against its prediction. Bars are 90 % intervals."
            )
    held_out = data.runs[is_held_out(data.runs)]
    report.figure(
        training.emulator_figure(held_out, emulator),
        "The emulator, before correction, on FE runs kept from training.",
    )
    report.heading("Curves")
    report.figure(
        training.curves_figure(data.tests, predictor),
        "The final model, which has seen these tests, with its 90 % band and Ollgaard's law through the same Q_m.",
    )
    for key, first in (("by_study", "study"), ("by_position", "position")):
        report.heading(f"By {first}")
        report.table(_grouped(left_out[key], first))
    report.heading("Every rule")
    report.text(
        "b and V_δ are those of EN 1990 Annex D. Several rules were fitted by their authors to some of these tests, "
        "so theirs are not left-out scores."
    )
    rules = pd.DataFrame([{"label": "studslip, left out"} | left_out["q_m"]["surrogate"], *left_out["rules"]])
    names = _SCORES | {"b": "b", "v_delta": "V_δ"}
    for suffix, title in (
        ("", "On every test that a rule applies to:"),
        ("_in_range", "Within each rule's own range:"),
    ):
        table = rules[["label", *(key + suffix for key in names)]].set_axis(["rule", *names.values()], axis=1)
        report.text(title)
        report.table(table.dropna(subset="tests").astype({"tests": int}))
    report.write(path)

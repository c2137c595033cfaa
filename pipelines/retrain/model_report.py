"""The tables and figures of the model card and the report. Their prose is in ``output/templates/model/``."""

from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from surrogate.learn.emulator.emulator import Emulator, is_held_out
from surrogate.learn.merged import Merged
from surrogate.model.domain import NO_LIMIT
from surrogate.model.model_folder import UNTESTED_KINDS, Manifest
from surrogate.model.predictor import Predictor
from surrogate.output import report
from surrogate.output.plots import training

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


class _Tables(NamedTuple):
    """What the card and the report both show."""

    headline: pd.DataFrame
    slips: pd.DataFrame
    ablation: pd.DataFrame
    emulators: pd.DataFrame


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


def _tables(metrics: Metrics) -> _Tables:
    left_out = metrics["left_out"]
    ours = left_out["q_m"]["surrogate"]
    variants = left_out["alternatives"] | {"surrogate": ours, "distilled": ours}
    emulators = [
        {
            "emulator": label,
            "on FE runs kept out": metrics["emulator"]["held_out"]["q_m_rms"][key],
            "corrected, on left-out tests": variants[key]["rms_log"],
        }
        for key, label in _EMULATORS.items()
    ]
    slips = _scores({"s_m": left_out["s_m"], "slip at 0.9 Q_m": left_out["s_u90"]}, "slip")
    return _Tables(
        headline=headline(metrics),
        slips=slips.drop(columns="unsafe share"),
        ablation=_scores({label: variants[key] for key, label in _ABLATION.items()}, "data"),
        emulators=pd.DataFrame(emulators),
    )


def _rules(left_out: Metrics, suffix: str) -> pd.DataFrame:
    """Every rule's scores whose keys end in ``suffix``."""
    rules = pd.DataFrame([{"label": "studslip, left out"} | left_out["q_m"]["surrogate"], *left_out["rules"]])
    names = _SCORES | {"b": "b", "v_delta": "V_δ"}
    table = rules[["label", *(key + suffix for key in names)]].set_axis(["rule", *names.values()], axis=1)
    return table.dropna(subset="tests").astype({"tests": int})


def write_card(manifest: Manifest, metrics: Metrics, path: Path) -> None:
    ranges = [
        (name, f"{low:g}", f"{high:g}" if high < NO_LIMIT else "any")
        for name, (low, high) in manifest.training_domain.items()
    ]
    report.write(
        "model/card.md",
        path,
        manifest=manifest,
        metrics=metrics,
        tables=_tables(metrics),
        designs_tried=DESIGNS_TRIED,
        untested=[UNTESTED_KINDS[kind] for kind in manifest.untested],
        domain=pd.DataFrame(ranges, columns=["quantity", "from", "to"]),
    )


def write_report(
    manifest: Manifest,
    metrics: Metrics,
    data: Merged,
    cv: pd.DataFrame,
    emulator: Emulator,
    predictor: Predictor,
    path: Path,
) -> None:
    left_out = metrics["left_out"]
    report.write(
        "model/report.html",
        path,
        manifest=manifest,
        metrics=metrics,
        tables=_tables(metrics),
        parity=training.parity_figure(cv),
        emulator=training.emulator_figure(data.runs[is_held_out(data.runs)], emulator),
        curves=training.curves_figure(data.tests, predictor),
        by_study=_grouped(left_out["by_study"], "study"),
        by_position=_grouped(left_out["by_position"], "position"),
        rules=_rules(left_out, ""),
        rules_in_range=_rules(left_out, "_in_range"),
    )

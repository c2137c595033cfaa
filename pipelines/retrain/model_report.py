"""The tables and figures of the model card and the report. Their prose is in ``output/templates/model/``."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple

import pandas as pd

from pipelines.retrain.metrics_format import EmulatorScores, Group, Laboratories, LeftOut, Metrics
from surrogate.inputs.batch import to_design
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.training import is_held_out
from surrogate.learn.merged import Merged
from surrogate.model.domain import ranges_table
from surrogate.model.model_folder import UNTESTED_KINDS, Manifest
from surrogate.model.predictor import Predictor
from surrogate.output import report
from surrogate.output.plots import training
from surrogate.rules import beta, ec4

# How many forms of the correction have been scored on the bundled tests. Each one tried makes that score more
# optimistic.
DESIGNS_TRIED = 11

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
    "emulator_alone": "Our FE alone, uncorrected",
    "our_fe_and_tests": "Our FE and the tests",
    "surrogate": "Those, published FE and the group means: this model",
}
_EMULATORS = {
    "xgboost": "XGBoost",
    "network": "Network ensemble",
    "combination": "Their combination",
    "distilled": "Distilled: this model",
    "constant": "A constant",
}
_BASELINES = {"gaussian_process": "Gaussian process", "forest": "Random forest", "constant": "A constant"}
_DECK = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
_LAYOUTS: list[dict[str, int | str]] = [
    *({"n_r": n_r, "position": position} for n_r in (1, 2) for position in "FCU"),
    {"n_r": 2, "position": "U", "stiffener": "yes"},
    {"n_r": 3, "position": "C"},
    {"n_r": 1, "ribs": "along"},
]


class _Tables(NamedTuple):
    """What the card and the report both show."""

    headline: pd.DataFrame
    in_range: pd.DataFrame
    baselines: pd.DataFrame
    laboratories: pd.DataFrame
    slips: pd.DataFrame
    medians: pd.DataFrame
    reductions: pd.DataFrame
    ablation: pd.DataFrame
    emulators: pd.DataFrame


def _scores(by_label: Mapping[str, Mapping[str, object]], first: str) -> pd.DataFrame:
    rows = [
        {first: label} | {name: found[key] for key, name in _SCORES.items()}
        for label, found in by_label.items()
    ]
    return pd.DataFrame(rows)


def headline(metrics: Metrics) -> pd.DataFrame:
    """Test / predicted with each study left out, beside EN 1994's k_t, β·k_t and a constant."""
    found = {
        label: metrics["left_out"]["q_m"][key]
        for key, label in (_PREDICTORS | {"constant": "A constant"}).items()
    }
    table = _scores(found, "predictor")
    table.insert(5, "studies weighted equally", [scores["rms_log_by_study"] for scores in found.values()])
    return table


def _grouped(groups: Mapping[str, Group], first: str) -> pd.DataFrame:
    tables = []
    for group, found in groups.items():
        scores = (found["surrogate"], found["ec4"], found["beta"])
        table = _scores(dict(zip(_PREDICTORS.values(), scores, strict=True)), "predictor")
        table.insert(0, first, [group, "", ""])
        table["90 % interval holds"] = [found["coverage"], None, None]
        tables.append(table)
    return pd.concat(tables)


def _slips(left_out: LeftOut) -> pd.DataFrame:
    names = {"n": "tests", "studies": "studies", "mean": "mean", "rms_log": "RMS log error"}
    names |= {
        "constant_rms_log": "by the best constant",
        "unsafe_share": "predicted too high",
        "coverage": "interval holds",
    }
    slips: dict[str, Mapping[str, object]] = {"s_m": left_out["s_m"], "slip capacity": left_out["s_u90"]}
    return pd.DataFrame(
        {"slip": label} | {name: found[key] for key, name in names.items()} for label, found in slips.items()
    )


def _emulators(record: EmulatorScores) -> pd.DataFrame:
    weights = {"xgboost": (record["boosted_weight"], record["boosted_curve_weight"])}
    weights["network"] = (1 - record["boosted_weight"], 1 - record["boosted_curve_weight"])
    ordinary = record["held_out"]["ordinary"]
    whole = record["held_out"]["whole_domain"]
    return pd.DataFrame(
        {
            "emulator": label,
            "Q_m: weight": weights.get(key, ("", ""))[0],
            "Q_m: ordinary": ordinary["q_m_rms"][key],
            "Q_m: whole domain": whole["q_m_rms"][key],
            "curve: weight": weights.get(key, ("", ""))[1],
            "curve: ordinary": ordinary["curve_rms"][key],
            "curve: whole domain": whole["curve_rms"][key],
        }
        for key, label in _EMULATORS.items()
    )


def _reductions(predictor: Predictor) -> pd.DataFrame:
    layouts = pd.DataFrame([{**_DECK, **layout} for layout in _LAYOUTS])
    design = to_design(layouts)
    k_t = ec4.rib_factor(design).k
    return pd.DataFrame(
        {
            "studs": layouts.n_r,
            "position": layouts.position.fillna("ribs along")
            + layouts.stiffener.map({"yes": "r"}).fillna(""),
            "studslip": predictor.predict(layouts).pred_reduction,
            "k_t or k_l": k_t,
            "β·k_t": beta.factor(design) * k_t,
        }
    )


def _laboratories(manifest: Manifest, halves: Laboratories) -> pd.DataFrame:
    scored = halves["by_study"]
    rows: list[dict[str, object]] = [
        {
            "laboratory": name,
            **{unknown.replace("_", " "): str(found) for unknown, found in ranges.items()},
            **scored.get(name, {}),
        }
        for name, ranges in manifest.unknowns.items()
    ]
    rows.append(
        {"laboratory": "All those with an error", "unnamed": halves["unnamed"], "named": halves["named"]}
    )
    return pd.DataFrame(rows).rename(columns={"unnamed": "error without --laboratory", "named": "with it"})


def _beside_rules(left_out: LeftOut, scope: Literal["all", "in_range"]) -> pd.DataFrame:
    rows = [
        (
            found["label"],
            scores["rule"]["n"],
            *(each["rms_log"] for each in (scores["rule"], scores["surrogate"], scores["constant"])),
        )
        for found in left_out["beside_rules"].values()
        if (scores := found[scope])["rule"]["n"]
    ]
    return pd.DataFrame(rows, columns=["rule", "tests", "the rule's error", "studslip's", "a constant's"])


def _tables(manifest: Manifest, metrics: Metrics, predictor: Predictor) -> _Tables:
    left_out = metrics["left_out"]
    variants = {**left_out["alternatives"], "surrogate": left_out["q_m"]["surrogate"]}
    baselines = [(label, *metrics["baselines"][key].values()) for key, label in _BASELINES.items()]
    medians = [
        (name, *(f"{slip_mm:.1f}" for slip_mm in slips_mm))
        for name, *slips_mm in (found.values() for found in metrics["summaries"]["medians"])
    ]
    return _Tables(
        headline=headline(metrics),
        in_range=_beside_rules(left_out, "in_range"),
        baselines=pd.DataFrame(baselines, columns=["model", "random split", "study left out"]),
        laboratories=_laboratories(manifest, metrics["laboratory"]),
        slips=_slips(left_out),
        medians=pd.DataFrame(medians, columns=["class", "s_m", "predicted", "slip capacity", "predicted"]),
        reductions=_reductions(predictor),
        ablation=_scores({label: variants[key] for key, label in _ABLATION.items()}, "data"),
        emulators=_emulators(metrics["emulator"]),
    )


def _rules(left_out: LeftOut, suffix: str) -> pd.DataFrame:
    """Every rule's scores: on all its tests, or with the ``suffix`` _in_range on those within its range."""
    rules = pd.DataFrame(
        [{"label": "studslip, left out", **left_out["q_m"]["surrogate"]}, *left_out["rules"]]
    )
    names = _SCORES | {"b": "b", "v_delta": "V_δ"}
    table = rules[["label", *(key + suffix for key in names)]].set_axis(["rule", *names.values()], axis=1)
    return table.dropna(subset="tests").astype({"tests": int})


def write_card(manifest: Manifest, metrics: Metrics, predictor: Predictor, path: Path) -> None:
    report.write(
        "model/card.md",
        path,
        manifest=manifest,
        metrics=metrics,
        tables=_tables(manifest, metrics, predictor),
        designs_tried=DESIGNS_TRIED,
        untested=[UNTESTED_KINDS[kind] for kind in manifest.untested],
        domain=ranges_table(manifest.training_domain),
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
    tables = _tables(manifest, metrics, predictor)
    report.write(
        "model/report.html",
        path,
        manifest=manifest,
        metrics=metrics,
        tables=tables,
        parity=training.parity_figure(cv),
        errors=training.errors_figure(cv),
        in_range=training.rules_figure(tables.in_range),
        slips=training.slips_figure(data.tests, cv, pd.DataFrame(metrics["summaries"]["medians"])),
        on_all=_beside_rules(left_out, "all"),
        emulator=training.emulator_figure(data.runs[is_held_out(data.runs)], emulator),
        curves=training.curves_figure(data.tests, predictor),
        by_study=_grouped(left_out["by_study"], "study"),
        by_position=_grouped(left_out["by_position"], "position"),
        rules=_rules(left_out, ""),
        rules_in_range=_rules(left_out, "_in_range"),
    )

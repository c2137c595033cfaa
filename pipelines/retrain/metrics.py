"""A model's scores, as they go into metrics.json. Each stands beside that of a naive baseline."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from surrogate.curves import EC4_DUCTILE_SLIP_MM
from surrogate.evidence.scores import compare, score
from surrogate.inputs.batch import to_design
from surrogate.inputs.connection import CHOICES, SOLID
from surrogate.learn.correction.corrector import Fits
from surrogate.learn.correction.evidence import LOAD
from surrogate.learn.correction.regressors import SLIPS
from surrogate.learn.emulator.runs import Array, rms
from surrogate.model.prediction import FAILURE_CHANCES, LIKELY
from surrogate.model.predictor import Predictor
from surrogate.rules import RULES

Metrics = dict[str, Any]  # as JSON holds them

HEADLINE = {"surrogate": "pred_q_m_kn", "ec4": "ec4_kn", "beta": "beta_kn"}
_RESAMPLES = 4000


def plain(metrics: Metrics) -> Metrics:
    """Make a value fit for JSON: NumPy's numbers become Python's, and NaN becomes None."""
    return json.loads(pd.Series(metrics).to_json(double_precision=5))


def left_out(tests: pd.DataFrame, cv: pd.DataFrame, alternatives: Mapping[str, Array], seed: int) -> Metrics:
    design = to_design(tests)
    position = np.where(
        design.slab == SOLID, "solid", np.array(CHOICES["position"])[design.position.astype(int)]
    )
    predicted = {name: cv[column] for name, column in HEADLINE.items()} | {
        "constant": _of_others(cv.q_m_kn, cv.study)
    }
    return {
        "tests": len(cv),
        "studies": cv.study.nunique(),
        "q_m": {
            name: score(cv.q_m_kn, kn)._asdict() | {"rms_log_by_study": _by_study_equally(cv, kn)}
            for name, kn in predicted.items()
        },
        "lead": {name: _lead(cv, predicted[name], seed) for name in ("ec4", "beta")},
        "interval_90": {
            "coverage": _covered(cv).mean(),
            "coverage_by_study": _covered(cv).groupby(cv.study).mean().mean(),
            "median_ratio": (cv.pred_q_hi_kn / cv.pred_q_lo_kn).median(),
            "below_5pct_fractile": (cv.q_m_kn < cv.pred_q_5pct_kn).mean(),
        },
        **_slips(tests, cv),
        "failure": _failure(tests.failure.dropna(), cv),
        "by_study": _by_group(cv, cv.study.to_numpy()),
        "by_position": _by_group(cv, position),
        "alternatives": {name: score(cv.q_m_kn, kn)._asdict() for name, kn in alternatives.items()},
        "rules": compare(tests).astype(object).to_dict("records"),
        "beside_rules": _beside_rules(tests, cv),
    }


def _beside_rules(tests: pd.DataFrame, cv: pd.DataFrame) -> Metrics:
    """Each rule and the model on the same tests: all that the rule applies to, and those within its own range."""
    design = to_design(tests)
    found: Metrics = {}
    for name, rule in RULES.items():
        result = rule(design)
        applies = np.isfinite(result.kn)
        found[name] = {"label": rule.label} | {
            scope: {
                "rule": score(cv.q_m_kn[rows], result.kn[rows])._asdict(),
                "surrogate": score(cv.q_m_kn[rows], cv.pred_q_m_kn[rows])._asdict(),
                "constant": score(cv.q_m_kn[rows], _of_others(cv.q_m_kn, cv.study)[rows])._asdict(),
            }
            for scope, rows in (("all", applies), ("in_range", applies & result.in_range))
        }
    return {name: scores for name, scores in found.items() if scores["all"]["rule"]["n"]}


def _failure(named: pd.Series, cv: pd.DataFrame) -> Metrics:
    agrees = named == cv.pred_failure[named.index]
    likely = cv.loc[named.index, list(FAILURE_CHANCES)].max(axis=1) >= LIKELY
    return {
        "n": len(named),
        "agreement": agrees.mean(),
        "likely": likely.sum(),
        "likely_and_right": (likely & agrees).sum(),
        "commonest": named.mode().iloc[0],
        "commonest_agreement": named.value_counts(normalize=True).iloc[0],
    }


def _of_others(values: pd.Series, study: pd.Series) -> pd.Series:
    """For each row, the geometric mean of the other studies' values."""
    logs = pd.Series(np.log(values), index=values.index)
    return study.map({name: np.exp(logs[study != name].mean()) for name in study.unique()})


def _squares(cv: pd.DataFrame, predicted_kn: pd.Series) -> pd.Series:
    return (cv.q_m_kn / predicted_kn).map(np.log) ** 2


def _by_study_equally(cv: pd.DataFrame, predicted_kn: pd.Series) -> float:
    return float(np.sqrt(_squares(cv, predicted_kn).groupby(cv.study).mean().mean()))


def _lead(cv: pd.DataFrame, rival_kn: pd.Series, seed: int) -> Metrics:
    """A baseline's pooled error minus the model's, with a 90 % interval from resampling whole studies."""
    squares = pd.DataFrame(
        {"rival": _squares(cv, rival_kn), "ours": _squares(cv, cv.pred_q_m_kn), "n": 1}
    ).dropna()
    sums = squares.groupby(cv.study).sum().to_numpy()
    resampled = sums[np.random.default_rng(seed).integers(len(sums), size=(_RESAMPLES, len(sums)))].sum(
        axis=1
    )
    rival, ours, count = np.vstack([sums.sum(axis=0), resampled]).T
    leads = np.sqrt(rival / count) - np.sqrt(ours / count)
    return {"lead": leads[0], "low": np.quantile(leads[1:], 0.05), "high": np.quantile(leads[1:], 0.95)}


def _slips(tests: pd.DataFrame, cv: pd.DataFrame) -> Metrics:
    vague = (tests.s_m_at_peak == "unknown").to_numpy(dtype=bool, na_value=False)
    capacity = tests.s_u90_mm.dropna()
    ductile = capacity >= EC4_DUCTILE_SLIP_MM
    between = cv[vague]
    nearest_mm = between.s_m_mm.clip(between.pred_s_m_mm, between.pred_s_u_mm)
    return {
        "s_m": _slip(tests.s_m_mm[~vague].dropna(), cv, "s_m"),
        "s_u90": _slip(capacity, cv, "s_u90"),
        "between": {
            "n": len(between),
            "inside": (nearest_mm == between.s_m_mm).sum(),
            "rms_log": score(between.s_m_mm, nearest_mm).rms_log,
            "constant_rms_log": np.log(between.s_m_mm).std(ddof=0),
        },
        "ductile": {
            "brier": ((cv.prob_ductile_ec4[capacity.index] - ductile) ** 2).mean(),
            "base_rate": ductile.mean(),
            "base_rate_brier": ductile.var(ddof=0),
        },
    }


def _slip(measured_mm: pd.Series, cv: pd.DataFrame, name: str) -> Metrics:
    rows = cv.loc[measured_mm.index]
    return score(measured_mm, rows[f"pred_{name}_mm"])._asdict() | {
        "studies": rows.study.nunique(),
        "coverage": measured_mm.between(rows[f"pred_{name}_lo_mm"], rows[f"pred_{name}_hi_mm"]).mean(),
        "constant_rms_log": np.log(measured_mm).std(ddof=0),
    }


def _covered(cv: pd.DataFrame) -> pd.Series:
    return cv.q_m_kn.between(cv.pred_q_lo_kn, cv.pred_q_hi_kn)


def _by_group(cv: pd.DataFrame, labels: np.ndarray) -> Metrics:
    return {
        str(label): {name: score(rows.q_m_kn, rows[column])._asdict() for name, column in HEADLINE.items()}
        | {"coverage": _covered(rows).mean()}
        for label, rows in cv.groupby(labels)
    }


def halves(errors: pd.DataFrame) -> Metrics:
    """How much naming a laboratory helps: the scores on half of its tests, with and without the other half."""

    def both(rows: pd.DataFrame) -> Metrics:
        return {name: rms(rows[name].to_numpy()) for name in ("unnamed", "named")}

    def by_study(quantity: str) -> Metrics:
        return {str(name): both(rows) for name, rows in errors[errors.quantity == quantity].groupby("study")}

    return both(errors[errors.quantity == LOAD]) | {"by_study": by_study(LOAD), "s_u90": by_study("s_u90")}


def trust(fitted: Fits) -> Metrics:
    """The share of the correction of Q_m that is made, and of the solver's variation in deck slips that is kept."""
    solid, deck = fitted[LOAD].trust
    slips = {name: fitted[name].posterior for name in SLIPS}
    slopes = {name: found.weights[found.names.index(f"emulated_{name}")] for name, found in slips.items()}
    return {"solid": solid, "deck": deck} | {name: 1 + slope for name, slope in slopes.items()}


def summaries(observed: pd.DataFrame, predictor: Predictor) -> Metrics:
    """The final model beside the means and medians that it was corrected towards."""
    means = predictor.predict(observed[observed.kind == "mean_of_tests"])
    medians = predictor.predict(observed[observed.kind == "median_of_tests"])
    slips = ["s_m_mm", "pred_s_m_mm", "s_u90_mm", "pred_s_u90_mm"]
    return {
        "means": {
            str(kind): score(rows.q_m_kn, rows.pred_q_m_kn)._asdict()
            | {"ec4": score(rows.q_m_kn, rows.ec4_kn).rms_log}
            for kind, rows in means.groupby("concrete_type")
        },
        "medians": medians.groupby("specimen", sort=False)[slips].median().reset_index().to_dict("records"),
    }

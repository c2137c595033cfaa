"""A model's scores, as they go into metrics.json. Each stands beside that of a naive baseline."""

import json
from collections.abc import Mapping

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pipelines.retrain import metrics_format as form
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

_HEADLINE = {"surrogate": "pred_q_m_kn", "ec4": "ec4_kn", "beta": "beta_kn"}
_RESAMPLES = 4000


def plain(scores: Mapping[str, object]) -> form.Metrics:
    """The scores as metrics.json holds them: Python's own numbers, to five decimals, with None for NaN."""
    return json.loads(pd.Series(scores).to_json(double_precision=5))


def left_out(
    tests: pd.DataFrame, cv: pd.DataFrame, alternatives: Mapping[str, Array], seed: int
) -> form.LeftOut:
    """Score ``cv``, which predicts each test without its study.

    ``alternatives`` holds the Q_m in kN that other forms of the model give in the same folds.
    """
    design = to_design(tests)
    position = np.where(
        design.slab == SOLID, "solid", np.array(CHOICES["position"])[design.position.astype(int)]
    )
    predicted = {name: cv[column] for name, column in _HEADLINE.items()} | {
        "constant": _of_others(cv.q_m_kn, cv.study)
    }
    undefined = (tests.s_m_at_peak == "unknown").to_numpy(dtype=bool, na_value=False)
    capacity_mm = tests.s_u90_mm.dropna()
    return {
        "tests": len(cv),
        "studies": cv.study.nunique(),
        "q_m": {
            name: {**_scores(cv.q_m_kn, kn), "rms_log_by_study": _by_study_equally(cv, kn)}
            for name, kn in predicted.items()
        },
        "lead": {name: _lead(cv, predicted[name], seed) for name in ("ec4", "beta")},
        "interval_90": {
            "coverage": _covered(cv).mean(),
            "coverage_by_study": _covered(cv).groupby(cv.study).mean().mean(),
            "median_ratio": (cv.pred_q_hi_kn / cv.pred_q_lo_kn).median(),
            "below_5pct_fractile": (cv.q_m_kn < cv.pred_q_5pct_kn).mean(),
        },
        "s_m": _slip(tests.s_m_mm[~undefined].dropna(), cv, "s_m"),
        "s_u90": _slip(capacity_mm, cv, "s_u90"),
        "between": _undefined_slips(cv[undefined]),
        "ductile": _ductility(capacity_mm, cv),
        "failure": _failure(tests.failure.dropna(), cv),
        "by_study": _by_group(cv, cv.study.to_numpy()),
        "by_position": _by_group(cv, position),
        "alternatives": {name: _scores(cv.q_m_kn, kn) for name, kn in alternatives.items()},
        "rules": compare(tests).astype(object).to_dict("records"),
        "beside_rules": _beside_rules(tests, cv),
    }


def _scores(measured: ArrayLike, predicted: ArrayLike) -> form.Scores:
    n, mean, cov, rms_log, unsafe_share, b, v_delta = score(measured, predicted)
    return form.Scores(
        n=n, mean=mean, cov=cov, rms_log=rms_log, unsafe_share=unsafe_share, b=b, v_delta=v_delta
    )


def _beside_rules(tests: pd.DataFrame, cv: pd.DataFrame) -> dict[str, form.BesideRule]:
    """Each rule and the model on the same tests: all that the rule applies to, and those within its own range."""
    design = to_design(tests)
    constant_kn = _of_others(cv.q_m_kn, cv.study)

    def on(rows: np.ndarray, rule_kn: Array) -> form.SameTests:
        return {
            "rule": _scores(cv.q_m_kn[rows], rule_kn[rows]),
            "surrogate": _scores(cv.q_m_kn[rows], cv.pred_q_m_kn[rows]),
            "constant": _scores(cv.q_m_kn[rows], constant_kn[rows]),
        }

    found: dict[str, form.BesideRule] = {}
    for name, rule in RULES.items():
        result = rule(design)
        if (applies := np.isfinite(result.kn)).any():
            found[name] = {
                "label": rule.label,
                "all": on(applies, result.kn),
                "in_range": on(applies & result.in_range, result.kn),
            }
    return found


def _failure(named: pd.Series, cv: pd.DataFrame) -> form.FailureModes:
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


def _lead(cv: pd.DataFrame, rival_kn: pd.Series, seed: int) -> form.Lead:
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


def _undefined_slips(cv: pd.DataFrame) -> form.UndefinedSlips:
    nearest_mm = cv.s_m_mm.clip(cv.pred_s_m_mm, cv.pred_s_u_mm)
    return {
        "n": len(cv),
        "inside": (nearest_mm == cv.s_m_mm).sum(),
        "rms_log": score(cv.s_m_mm, nearest_mm).rms_log,
        "constant_rms_log": np.log(cv.s_m_mm).std(ddof=0),
    }


def _ductility(capacity_mm: pd.Series, cv: pd.DataFrame) -> form.Ductility:
    ductile = capacity_mm >= EC4_DUCTILE_SLIP_MM
    return {
        "brier": ((cv.prob_ductile_ec4[capacity_mm.index] - ductile) ** 2).mean(),
        "base_rate": ductile.mean(),
        "base_rate_brier": ductile.var(ddof=0),
    }


def _slip(measured_mm: pd.Series, cv: pd.DataFrame, name: str) -> form.SlipScores:
    rows = cv.loc[measured_mm.index]
    return {
        **_scores(measured_mm, rows[f"pred_{name}_mm"]),
        "studies": rows.study.nunique(),
        "coverage": measured_mm.between(rows[f"pred_{name}_lo_mm"], rows[f"pred_{name}_hi_mm"]).mean(),
        "constant_rms_log": np.log(measured_mm).std(ddof=0),
    }


def _covered(cv: pd.DataFrame) -> pd.Series:
    return cv.q_m_kn.between(cv.pred_q_lo_kn, cv.pred_q_hi_kn)


def _by_group(cv: pd.DataFrame, labels: np.ndarray) -> dict[str, form.Group]:
    return {
        str(label): {
            "surrogate": _scores(rows.q_m_kn, rows.pred_q_m_kn),
            "ec4": _scores(rows.q_m_kn, rows.ec4_kn),
            "beta": _scores(rows.q_m_kn, rows.beta_kn),
            "coverage": _covered(rows).mean(),
        }
        for label, rows in cv.groupby(labels)
    }


def halves(errors: pd.DataFrame) -> form.Laboratories:
    """How much naming a laboratory helps: the scores on half of its tests, with and without the other half."""

    def both(rows: pd.DataFrame) -> form.Halves:
        return {"unnamed": rms(rows["unnamed"].to_numpy()), "named": rms(rows["named"].to_numpy())}

    def by_study(quantity: str) -> dict[str, form.Halves]:
        return {str(name): both(rows) for name, rows in errors[errors.quantity == quantity].groupby("study")}

    return {**both(errors[errors.quantity == LOAD]), "by_study": by_study(LOAD), "s_u90": by_study("s_u90")}


def trust(fitted: Fits) -> dict[str, float]:
    """The shares that the fit applies: of the correction to Q_m, and of the solver's variation in deck slips."""
    solid, deck = fitted[LOAD].trust
    slips = {name: fitted[name].posterior for name in SLIPS}
    slopes = {name: found.weights[found.names.index(f"emulated_{name}")] for name, found in slips.items()}
    return {"solid": solid, "deck": deck} | {name: 1 + slope for name, slope in slopes.items()}


def summaries(observed: pd.DataFrame, predictor: Predictor) -> form.Summaries:
    """The final model beside the published means and medians of tests that it was corrected towards."""
    means = predictor.predict(observed[observed.kind == "mean_of_tests"])
    medians = predictor.predict(observed[observed.kind == "median_of_tests"])
    slips = ["s_m_mm", "pred_s_m_mm", "s_u90_mm", "pred_s_u90_mm"]
    return {
        "means": {
            str(kind): {
                **_scores(rows.q_m_kn, rows.pred_q_m_kn),
                "ec4": score(rows.q_m_kn, rows.ec4_kn).rms_log,
            }
            for kind, rows in means.groupby("concrete_type")
        },
        "medians": medians.groupby("specimen", sort=False)[slips].median().reset_index().to_dict("records"),
    }

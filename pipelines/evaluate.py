"""The surrogate and the design rules against a user's own tests."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from surrogate.evidence.scores import compare, score
from surrogate.inputs.batch import to_design
from surrogate.rules import RULES

if TYPE_CHECKING:
    from surrogate.model.predictor import Predictor


def per_test(
    tests: pd.DataFrame, predictor: "Predictor", level: float = 0.9, laboratory: str | None = None
) -> pd.DataFrame:
    """A row for each test: its prediction, test over predicted, whether it was trained on, and each rule's value."""
    # An earlier run's values may be on another basis. The predictor replaces its own.
    tests = tests.drop(columns=[f"{name}_kn" for name in RULES], errors="ignore")
    table = predictor.predict_tests(tests, level, laboratory).set_axis(tests.index)
    table["test_over_pred"] = table["q_m_kn"] / table["pred_q_m_kn"]
    table["in_interval"] = table["q_m_kn"].between(table["pred_q_lo_kn"], table["pred_q_hi_kn"])
    table["trained_on"] = np.asarray(predictor.trained_on(tests), dtype=bool)
    design = to_design(tests)
    for name, rule in RULES.items():
        if f"{name}_kn" not in table:
            table[f"{name}_kn"] = rule(design).kn
    table["notes"] = table.pop("notes")
    return table


def summary(table: pd.DataFrame) -> pd.DataFrame:
    """Scores of ``per_test``'s table: on ``all`` tests and, if the model knew some, the ``unseen``."""
    groups = {"all": table}
    if 0 < table["trained_on"].sum() < len(table):
        groups["unseen"] = table[~table["trained_on"]]
    parts = []
    for name, tests in groups.items():
        scores = compare(tests, {"surrogate": tests["pred_q_m_kn"]})
        scores.insert(0, "tests", name)
        coverage = np.where(scores["predictor"] == "surrogate", tests["in_interval"].mean(), np.nan)
        parts.append(scores.assign(coverage=coverage))
    return pd.concat(parts, ignore_index=True)


def headline(scores: pd.DataFrame) -> pd.DataFrame:
    """The columns of ``summary`` that the command prints."""
    return scores[["tests", "predictor", "n", "mean", "cov", "rms_log", "unsafe_share", "coverage"]].round(3)


def findings(table: pd.DataFrame, level: float) -> list[str]:
    """What the scores do not show, in a few sentences."""
    seen = int(table["trained_on"].sum())
    total = len(table)
    lines = [f"The {100 * level:g} % interval holds {table['in_interval'].sum()} of {total} tests."]
    if seen == total:
        lines.append("The model was trained on all of these tests, so its score here flatters it.")
    elif seen:
        held = table["in_interval"][~table["trained_on"]].sum()
        lines.append(
            f"The model was trained on {seen} (see trained_on): judge it by the {total - seen} unseen,"
            f" of which the interval holds {held}."
        )
    else:
        lines.append("The model was trained on none of them.")
    if outside := total - int(table["in_domain"].sum()):
        lines.append(f"Outside its training domain: {outside} (see in_domain and notes).")
    for measured in ("s_m_mm", "s_u90_mm"):
        if measured in table and (slips := score(table[measured], table[f"pred_{measured}"])).n:
            lines.append(
                f"{measured} on {slips.n} tests: mean test / predicted {slips.mean:.2f},"
                f" RMS log error {slips.rms_log:.2f}."
            )
    return lines

"""The checks that a new model must pass to take the place of the current one."""

import io
import json
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from pipelines.retrain.config import Gates
from pipelines.retrain.metrics_format import EmulatorScores, Metrics
from surrogate.evidence.scores import score
from surrogate.model import model_folder

# The exported networks are distilled from a larger ensemble, their teachers. These limit the ratio of the two's errors.
# A config with few steps of distillation, such as quick, gets the looser limit.
_FULL_RATIO = 1.3
_BRIEF_RATIO = 2.0
_FULL_DISTILLATION_STEPS = 8000


class Verdict(NamedTuple):
    gate: str
    passed: bool
    detail: str


def judge(candidate: Path, current: Path | None, limits: Gates) -> list[Verdict]:
    """Check a newly trained model against every gate.

    ``current`` is the sound model folder that it would replace, or None if there is none.
    """
    files = model_folder.read(candidate)[1]
    metrics: Metrics = json.loads(files[model_folder.METRICS])
    difference = metrics["export_difference"]
    coverage = metrics["left_out"]["interval_90"]["coverage_by_study"]
    fall = metrics["trends"]["largest_fall"]
    step = metrics["trends"]["largest_step"]
    ordering, against = max(metrics["orderings"].items(), key=lambda item: item[1])
    verdicts = [
        Verdict(
            "export parity",
            difference <= limits.parity,
            f"ONNX differs by {difference:.1e}; limit {limits.parity:g}",
        ),
        _distillation(metrics["emulator"], limits),
        Verdict(
            "coverage",
            limits.least_coverage <= coverage <= limits.most_coverage,
            f"the 90 % interval holds {coverage:.0%} of a left-out study on average; "
            f"limits {limits.least_coverage:.0%} to {limits.most_coverage:.0%}",
        ),
        Verdict(
            "trends",
            fall <= limits.largest_fall and step <= limits.largest_step,
            f"largest fall {fall:.3%}, largest step {step:.2%}; "
            f"limits {limits.largest_fall:.3%}, {limits.largest_step:.2%}",
        ),
        Verdict(
            "orderings",
            against <= limits.largest_fall,
            f"largest breach {against:.3%}, of {ordering}; limit {limits.largest_fall:.3%}",
        ),
    ]
    if current is not None:
        same = _left_out(files).merge(
            _left_out(model_folder.read(current)[1]), on=["study", "specimen", "q_m_kn"]
        )
        new, old = (score(same.q_m_kn, same[f"pred_q_m_kn_{side}"]).rms_log for side in "xy")
        detail = f"RMS log error {new:.3f} against the current {old:.3f} on the same {len(same)} tests"
        verdicts.append(
            Verdict(
                "error",
                new <= old + limits.error_allowance,
                f"{detail}; allowance {limits.error_allowance:g}",
            )
        )
    return verdicts


def _distillation(record: EmulatorScores, limits: Gates) -> Verdict:
    held_out = record["held_out"]["ordinary"]
    brief = record["effort"]["distil_steps"] < _FULL_DISTILLATION_STEPS
    ratio = limits.distillation_ratio or (_BRIEF_RATIO if brief else _FULL_RATIO)
    errors = {"Q_m": held_out["q_m_rms"], "the curve": held_out["curve_rms"]}
    passed = all(
        found["distilled"] <= ratio * found["combination"] + limits.distillation_allowance
        for found in errors.values()
    )
    compared = " and ".join(
        f"{found['distilled']:.3f} against {found['combination']:.3f} in {name}"
        for name, found in errors.items()
    )
    allowance = f" plus {limits.distillation_allowance:g}" if limits.distillation_allowance else ""
    return Verdict(
        "distillation",
        passed,
        f"the shipped networks' error beside their teachers', on FE runs kept out, is {compared}; "
        f"limit {ratio:g} times{allowance}",
    )


def _left_out(files: dict[str, bytes]) -> pd.DataFrame:
    return pd.read_csv(io.BytesIO(files[model_folder.CV_PREDICTIONS]), dtype={"study": str, "specimen": str})

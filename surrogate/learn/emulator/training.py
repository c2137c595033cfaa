"""Training the emulator on FE runs, and scoring it on those that were kept out."""

from collections.abc import Callable

import numpy as np
import pandas as pd
import torch
from numpy.typing import NDArray

from surrogate.curves import FE_SLIP_MM
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.curve_student import as_curve, distil_curve
from surrogate.learn.emulator.emulator import Emulator, Errors, Record
from surrogate.learn.emulator.lesson import lesson, questions
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.resistance_student import distil_resistance, student_inputs, with_uncredited
from surrogate.learn.emulator.runs import SHAPE_SLIP_MM, Targets, digest, from_curve, rms
from surrogate.learn.emulator.teachers import Teachers
from surrogate.learn.emulator.tuning import Effort, tune_and_fit

_HELD_OUT_ONE_IN = 8
# The space-filling designs, by the start of a run's ``origin``.
_DESIGNS = {"ordinary": ("ordinary", "laboratory"), "whole_domain": ("sobol",)}


def is_held_out(runs: pd.DataFrame) -> NDArray[np.bool_]:
    """An eighth of the space-filling runs, by their id, so that a run never changes sides as a campaign grows."""
    by_id = np.array([int(run_id, 16) % _HELD_OUT_ONE_IN == 0 for run_id in runs.run_id])
    return by_id & runs.origin.str.startswith(sum(_DESIGNS.values(), ())).to_numpy()


def fit_emulator(
    runs: pd.DataFrame, effort: Effort, seed: int, say: Callable[[str], None] = lambda _: None
) -> Emulator:
    """Fit the teachers to the FE runs, distil the shipped networks from them, and score all on held-out runs."""
    torch.set_num_threads(1)  # the networks are too small to gain, and one thread repeats exactly
    held_out = is_held_out(runs)
    training = Targets.of_runs(runs[~held_out])
    say(f"emulate: tuning and training the teachers on {len(training.log_q):,} runs")
    teachers, trials = tune_and_fit(training, effort, seed)
    say("emulate: distilling them")
    taught = lesson(teachers, questions(effort.distil_points, training.design, seed + 1))
    record = Record.model_validate(
        {
            "runs_sha256": digest(runs),
            "effort": effort,
            "seed": seed,
            "trials": trials,
            "training_runs": len(training.log_q),
            "boosted_weight": teachers.resistance.boosted_weight,
            "boosted_curve_weight": teachers.curve.boosted_weight,
        }
    )
    resistance, uncredited = distil_resistance(taught, effort.distil_steps, seed)
    # The shape will be multiplied by the student's Q_m, so it learns the teachers' loads as shares of that.
    loads = taught.solved.over(with_uncredited(resistance, uncredited, taught.inputs))
    curve = distil_curve(taught._replace(solved=loads), effort.distil_steps, seed)
    emulator = Emulator(resistance, uncredited, curve, record)
    for name, origins in _DESIGNS.items():
        kept_out = runs[held_out & runs.origin.str.startswith(origins)]
        record.held_out[name] = errors_on(kept_out, emulator, teachers, training)
    kept = Targets.of_runs(runs[held_out])
    spreads = emulator.resistance(student_inputs(kept.design)).log_spread.exp().numpy()
    record.error_over_spread = rms(emulator.solver_log_q(kept.design) - kept.log_q) / rms(spreads)
    return emulator


def errors_on(runs: pd.DataFrame, emulator: Emulator, teachers: Teachers, training: Targets) -> Errors:
    kept = Targets.of_runs(runs)
    count = len(runs)
    numbers, logits, _ = emulator.curve(student_inputs(kept.design))
    answers = teachers.answers(kept.design)
    log_q = {name: answer.log_q for name, answer in answers.items()}
    log_q["distilled"] = emulator.solver_log_q(kept.design)
    log_q["constant"] = np.full(count, training.log_q.mean())
    curves = {name: answer.curve for name, answer in answers.items()}
    curves["distilled"] = as_curve(numbers).double().numpy()
    curves["constant"] = np.tile(training.curve.mean(axis=0), (count, 1))

    shares = {
        name: np.array(
            [np.interp(FE_SLIP_MM, [0, *SHAPE_SLIP_MM], [0, *row]) for row in from_curve(curve)[0]]
        )
        for name, curve in curves.items()
    }
    shares["distilled"] = shape.share_at(numbers, as_tensor(FE_SLIP_MM)).double().numpy()
    solved = np.array(runs.load_kn.tolist()) / runs.fe_q_m_kn.to_numpy()[:, None]
    slip_errors = {name: from_curve(curve)[1] - kept.log_slips for name, curve in curves.items()}
    mode = kept.failure.argmax(axis=1)
    return Errors(
        runs=count,
        q_m_rms={name: rms(values - kept.log_q) for name, values in log_q.items()},
        curve_rms={
            name: rms(shares[name] * np.exp(log_q[name] - kept.log_q)[:, None] - solved) for name in shares
        },
        s_m_rms={name: rms(errors[:, 0]) for name, errors in slip_errors.items()},
        s_u90_rms={name: rms(errors[:, 1]) for name, errors in slip_errors.items()},
        failure_agreement={
            "distilled": float(np.mean(logits.argmax(-1).numpy() == mode)),
            "constant": float(np.mean(training.failure.sum(axis=0).argmax() == mode)),
        },
    )

"""The emulator of the solver: teachers and students, trained on FE runs alone, and their files."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import numpy as np
import pandas as pd
import torch
import xgboost
from numpy.typing import NDArray
from pydantic import BaseModel

from surrogate.curves import FE_SLIP_MM
from surrogate.inputs import batch
from surrogate.inputs.design import Design
from surrogate.inputs.sampling import ordinary_connections, sample_connections
from surrogate.learn.emulator import shape, students, teachers
from surrogate.learn.emulator.networks import Ensemble, as_tensor
from surrogate.learn.emulator.runs import SHAPE_SLIP_MM, Array, Targets, from_curve, joined, rms
from surrogate.learn.emulator.students import student_inputs
from surrogate.learn.emulator.tuning import Effort, tune_and_fit

_HELD_OUT_ONE_IN = 8
# The two space-filling designs, by the start of a run's ``origin``.
_DESIGNS = {"ordinary": "ordinary", "whole_domain": "sobol"}


class Errors(BaseModel):
    """On runs kept from training and tuning. Each is by emulator, ``constant`` being the training runs' mean."""

    runs: int
    q_m_rms: dict[str, float]  # of ln Q_m
    curve_rms: dict[str, float]  # of the load over the run's Q_m, from 0 to 15 mm
    s_m_rms: dict[str, float]
    s_u90_rms: dict[str, float]
    failure_agreement: dict[str, float]


class Record(BaseModel):
    trials: dict[str, list[dict[str, dict[str, float] | float]]]
    training_runs: int
    boosted_weight: float
    boosted_curve_weight: float
    held_out: dict[str, Errors] = {}
    # The members' disagreement shows where the emulator is unsure; this turns it into an error.
    error_over_spread: float = 1.0


@dataclass
class Emulator:
    teachers: teachers.Teachers
    resistance: students.ResistanceStudent
    curve: students.CurveStudent
    record: Record

    def log_q(self, c: Design) -> dict[str, Array]:
        """ln Q_m by each teacher, their combination, and the student."""
        return self.teachers.log_q(c) | {"distilled": self.distilled_log_q(c)}

    def distilled_log_q(self, c: Design) -> Array:
        return self.resistance(student_inputs(c)).log_q[:, 0].double().numpy()

    def shapes(self, c: Design) -> torch.Tensor:
        return self.curve(student_inputs(c))[0]

    def save(self, folder: Path) -> None:
        _save_state(self.resistance, folder / "resistance_student.npz")
        _save_state(self.curve, folder / "curve_student.npz")
        for name, pair in vars(self.teachers).items():
            _save_state(pair.network, folder / f"{name}_ensemble.npz")
            pair.trees.save_model(folder / f"{name}_trees.ubj")
        (folder / "record.json").write_text(self.record.model_dump_json(indent=1), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> Self:
        record = Record.model_validate(json.loads((folder / "record.json").read_bytes()))
        resistance = students.ResistanceStudent().requires_grad_(False)
        resistance.load_state_dict(_load_state(folder / "resistance_student.npz"))
        curve = students.CurveStudent().requires_grad_(False)
        curve.load_state_dict(_load_state(folder / "curve_student.npz"))
        pairs = {
            name: teachers.Pair(
                xgboost.Booster({"nthread": 1}, model_file=folder / f"{name}_trees.ubj"),
                Ensemble.from_state(_load_state(folder / f"{name}_ensemble.npz")).requires_grad_(False),
                weight,
            )
            for name, weight in (
                ("resistance", record.boosted_weight),
                ("curve", record.boosted_curve_weight),
            )
        }
        return cls(teachers.Teachers(**pairs), resistance, curve, record)


def _save_state(network: torch.nn.Module, path: Path) -> None:
    np.savez(path, **{name: value.numpy() for name, value in network.state_dict().items()})


def _load_state(path: Path) -> dict[str, torch.Tensor]:
    with np.load(path, allow_pickle=False) as arrays:
        return {name: torch.tensor(arrays[name]) for name in arrays}


def is_held_out(runs: pd.DataFrame) -> NDArray[np.bool_]:
    """An eighth of the space-filling runs, by their id, so that a run never changes sides as a campaign grows."""
    by_id = np.array([int(run_id, 16) % _HELD_OUT_ONE_IN == 0 for run_id in runs.run_id])
    return by_id & runs.origin.str.startswith(tuple(_DESIGNS.values())).to_numpy()


def lesson(points: int, favoured: Design, seed: int) -> Design:
    """Designs for a student to learn on: both samples, and ``favoured`` repeated up to an eighth as many."""
    repeats = max(points // (8 * len(favoured.d_mm)), 1)
    samples = (ordinary_connections(points * 5 // 8, seed), sample_connections(points * 3 // 8, seed))
    return joined(*map(batch.to_design, samples), *[favoured] * repeats)


def fit_emulator(runs: pd.DataFrame, effort: Effort, seed: int) -> Emulator:
    torch.set_num_threads(1)  # the networks are too small to gain, and one thread repeats exactly
    held_out = is_held_out(runs)
    training = Targets.of_runs(runs[~held_out])
    taught_by, trials = tune_and_fit(training, effort, seed)

    taught = taught_by.label(lesson(effort.distil_points, training.design, seed + 1))
    network = taught_by.resistance.network
    spread = teachers.members_log_q(network, taught.design).std(axis=0)
    loose, firm = (
        teachers.members_log_q(
            network, taught.design._replace(uplift_restraint=np.full_like(spread, restraint))
        )
        for restraint in (0.25, 0.75)
    )
    record = Record.model_validate(
        {
            "trials": trials,
            "training_runs": len(training.log_q),
            "boosted_weight": taught_by.resistance.boosted_weight,
            "boosted_curve_weight": taught_by.curve.boosted_weight,
        }
    )
    emulator = Emulator(
        taught_by,
        students.distil_resistance(taught, spread, (firm - loose).mean(axis=0), effort.distil_steps, seed),
        students.distil_curve(taught, effort.distil_steps // 2, seed),
        record,
    )
    for name, origin in _DESIGNS.items():
        record.held_out[name] = _errors(
            emulator, runs[held_out & runs.origin.str.startswith(origin)], training
        )
    kept = Targets.of_runs(runs[held_out])
    spreads = emulator.resistance(student_inputs(kept.design)).log_spread.exp().numpy()
    record.error_over_spread = rms(emulator.distilled_log_q(kept.design) - kept.log_q) / rms(spreads)
    return emulator


def _errors(emulator: Emulator, runs: pd.DataFrame, training: Targets) -> Errors:
    kept = Targets.of_runs(runs)
    count = len(runs)
    numbers, logits = emulator.curve(student_inputs(kept.design))
    log_q = emulator.log_q(kept.design) | {"constant": np.full(count, training.log_q.mean())}
    curves = emulator.teachers.curves(kept.design)
    curves["distilled"] = students.as_curve(numbers).double().numpy()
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

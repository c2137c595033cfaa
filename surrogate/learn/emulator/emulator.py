"""The emulator of the solver: teachers and students, trained on FE runs alone, and their files."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

import numpy as np
import pandas as pd
import torch
import xgboost
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field

from surrogate.inputs import batch
from surrogate.inputs.connection import Design
from surrogate.inputs.sampling import sample_connections
from surrogate.learn.emulator import shape, students, teachers
from surrogate.learn.emulator.networks import Ensemble, as_tensor
from surrogate.learn.emulator.runs import SHAPE_SLIP_MM, Targets, rms
from surrogate.model.features import features

_HELD_OUT_ONE_IN = 8


class Effort(BaseModel):
    """How hard the emulator is trained. The defaults are those of the release."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    trials: int = Field(10, ge=1, le=1000)
    members: int = Field(8, ge=2, le=64)
    steps: int = Field(3000, ge=50)
    trees: int = Field(800, ge=10)
    distil_points: int = Field(65_536, ge=256, le=2**21)
    distil_steps: int = Field(16_000, ge=50)


@dataclass
class Emulator:
    teachers: teachers.Teachers
    resistance: students.ResistanceStudent
    curve: torch.nn.Sequential
    record: dict[str, Any]  # the trials, and the errors on runs kept from training

    def log_q(self, c: Design) -> dict[str, NDArray[np.float64]]:
        """ln Q_m by each teacher, their combination, and the student."""
        student = self.resistance(as_tensor(features(c).T))[0][:, 0].double().numpy()
        return self.teachers.log_q(c) | {"distilled": student}

    def shapes(self, c: Design) -> torch.Tensor:
        return shape.split(self.curve(as_tensor(features(c).T)))[0]

    def save(self, folder: Path) -> None:
        networks = {
            "q": self.teachers.resistance,
            "c": self.teachers.curve,
            "Q": self.resistance,
            "C": self.curve,
        }
        arrays: dict[str, Any] = {
            f"{key}{name}": value.numpy()
            for key, net in networks.items()
            for name, value in net.state_dict().items()
        }
        np.savez(folder / "networks.npz", **arrays)
        self.teachers.booster.save_model(folder / "xgboost.json")
        (folder / "record.json").write_text(json.dumps(self.record, indent=1), encoding="utf-8")

    @classmethod
    def load(cls, folder: Path) -> Self:
        with np.load(folder / "networks.npz", allow_pickle=False) as arrays:
            states = {key: {n[1:]: torch.tensor(arrays[n]) for n in arrays if n[0] == key} for key in "qcQC"}
        resistance, curve = students.ResistanceStudent(), students.new_curve_student()
        resistance.load_state_dict(states["Q"])
        curve.load_state_dict(states["C"])
        ensembles = [Ensemble.from_state(states[key]) for key in "qc"]
        for network in (resistance, curve, *ensembles):
            network.requires_grad_(False)
        record = json.loads((folder / "record.json").read_text(encoding="utf-8"))
        booster = xgboost.Booster({"nthread": 1}, model_file=folder / "xgboost.json")
        return cls(
            teachers.Teachers(booster, ensembles[0], ensembles[1], record["boosted_weight"]),
            resistance,
            curve,
            record,
        )


def is_held_out(runs: pd.DataFrame) -> NDArray[np.bool_]:
    """An eighth of the space-filling runs, by their id, so that a run never changes sides as a campaign grows."""
    by_id = np.array([int(run_id, 16) % _HELD_OUT_ONE_IN == 0 for run_id in runs.run_id])
    return by_id & runs.origin.str.startswith("sobol").to_numpy()


def fit_emulator(runs: pd.DataFrame, effort: Effort, seed: int) -> Emulator:
    torch.set_num_threads(1)  # the networks are too small to gain, and one thread repeats exactly
    held_out, everything = is_held_out(runs), Targets.of_runs(runs)
    training = everything.take(~held_out)
    taught_by, trials = teachers.tune_and_fit(
        training, effort.trials, effort.members, effort.steps, effort.trees, seed
    )

    # The runs' own designs join the lesson, since the tests' configurations lie close together.
    sampled = batch.to_design(sample_connections(effort.distil_points, seed + 1))
    repeats = max(effort.distil_points // (8 * len(training.log_q)), 1)
    lesson = Design(
        *(
            np.concatenate([new, np.tile(old, repeats)])
            for new, old in zip(sampled, training.design, strict=True)
        )
    )
    taught, spread = taught_by.label(lesson), teachers.members_log_q(taught_by.resistance, lesson).std(axis=0)
    emulator = Emulator(
        taught_by,
        students.distil_resistance(taught, spread, effort.distil_steps, seed),
        students.distil_curve(taught, effort.distil_steps // 2, seed),
        {"trials": trials, "boosted_weight": taught_by.boosted_weight, "training_runs": len(training.log_q)},
    )
    emulator.record["held_out"] = _errors(emulator, everything.take(held_out))
    return emulator


def _errors(emulator: Emulator, runs: Targets) -> dict[str, Any]:
    log_q, x = emulator.log_q(runs.design), as_tensor(features(runs.design).T)
    shapes, logits = shape.split(emulator.curve(x))
    shares = shape.share_at(shapes, as_tensor(SHAPE_SLIP_MM)).numpy()
    errors = log_q["distilled"] - runs.log_q
    return {
        "runs": len(errors),
        "q_m_rms": {name: rms(values - runs.log_q) for name, values in log_q.items()},
        "curve_rms": rms(shares * np.exp(errors)[:, None] - runs.shares),
        "s_m_rms": rms(np.log(shape.Shape(shapes).s_m_mm[:, 0].numpy()) - runs.log_s_m),
        "failure_agreement": float(np.mean(logits.argmax(-1).numpy() == runs.failure.argmax(axis=1))),
        # The members' disagreement shows where the emulator is unsure; this turns it into an error.
        "error_over_spread": rms(errors) / rms(emulator.resistance(x)[1].exp().numpy()),
    }

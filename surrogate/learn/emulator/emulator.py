"""The emulator of the solver: its students and their record, trained on FE runs alone, and their files."""

import io
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import torch
from pydantic import BaseModel

from surrogate.inputs.design import Designs
from surrogate.learn.emulator.curve_student import CurveStudent
from surrogate.learn.emulator.resistance_student import (
    ResistanceStudent,
    Uncredited,
    student_inputs,
    with_uncredited,
)
from surrogate.learn.emulator.runs import Array
from surrogate.learn.emulator.tuning import Effort

# Raise this with any change to the students' form or features: a stored emulator is then trained anew.
FORM = 2
WEIGHTS = "emulator.npz"
RECORD = "emulator.json"


class Errors(BaseModel):
    """The errors on FE runs that were kept out of training and tuning, for each kind of emulator.

    ``constant`` is the baseline that always predicts the training runs' mean.
    """

    runs: int
    q_m_rms: dict[str, float]  # of ln Q_m
    curve_rms: dict[str, float]  # of the load over the run's Q_m, from 0 to 15 mm
    s_m_rms: dict[str, float]
    s_u90_rms: dict[str, float]
    failure_agreement: dict[str, float]


class Record(BaseModel):
    form: int = FORM
    runs_sha256: str
    effort: Effort
    seed: int
    trials: dict[str, list[dict[str, dict[str, float] | float]]]
    training_runs: int
    boosted_weight: float
    boosted_curve_weight: float
    held_out: dict[str, Errors] = {}
    # The members' disagreement shows where the emulator is unsure; this turns it into an error.
    error_over_spread: float = 1.0


@dataclass
class Emulator:
    resistance: ResistanceStudent
    uncredited: Uncredited
    curve: CurveStudent
    record: Record

    def solver_log_q(self, c: Designs) -> Array:
        """ln Q_m as the solver would give it, with the gains from holes and a third stud that predictions omit."""
        return with_uncredited(self.resistance, self.uncredited, student_inputs(c))

    def files(self) -> dict[str, bytes]:
        """The emulator as a model folder holds it."""
        state = _together(self.resistance, self.uncredited, self.curve).state_dict()
        weights = io.BytesIO()
        np.savez(weights, **{name: value.numpy() for name, value in state.items()})
        return {WEIGHTS: weights.getvalue(), RECORD: self.record.model_dump_json(indent=1).encode() + b"\n"}

    @classmethod
    def from_files(cls, files: Mapping[str, bytes]) -> Self:
        students = (ResistanceStudent(), Uncredited(), CurveStudent())
        with np.load(io.BytesIO(files[WEIGHTS]), allow_pickle=False) as arrays:
            state = {name: torch.tensor(arrays[name]) for name in arrays}
        _together(*students).requires_grad_(False).load_state_dict(state)
        return cls(*students, Record.model_validate_json(files[RECORD]))


def _together(resistance: ResistanceStudent, uncredited: Uncredited, curve: CurveStudent) -> torch.nn.Module:
    return torch.nn.ModuleDict({"resistance": resistance, "uncredited": uncredited, "curve": curve})

"""The small networks that are shipped, distilled from the teachers. The one for Q_m is monotone by its form."""

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from surrogate.curves import FAILURE_MODES
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.networks import as_tensor, perceptron, train
from surrogate.learn.emulator.runs import SHAPE_SLIP_MM, Targets
from surrogate.model.features import GEOMETRY, NAMES, STRENGTHS, features

_MECHANISMS, _TERMS = 4, 2
_BATCH = 512
_TYPICAL_KN = 60.0


class ResistanceStudent(nn.Module):
    """A smooth minimum of mechanisms, each a sum of power laws in the strengths.

    The geometry sets every factor and exponent. No exponent is negative, so Q_m cannot fall as a strength,
    the diameter or the sheet thickness rises.
    """

    def __init__(self) -> None:
        super().__init__()
        laws, strengths = _MECHANISMS * _TERMS, len(STRENGTHS)
        self.trunk = perceptron(len(GEOMETRY), 48, 1)[:-1]
        self.factors, self.exponents = nn.Linear(48, laws), nn.Linear(48, laws * strengths)
        self.spread = nn.Linear(48, 1)
        self.spread_by_strength = nn.Linear(strengths, 1)
        with torch.no_grad():
            self.exponents.weight *= 0.2
            self.exponents.bias.copy_(
                (torch.rand(laws, strengths) * torch.tensor([2, 0.8, 0.5, 0.2, 0.3, 0.2])).ravel()
            )
        # Sums and repeats over a few columns are written as products, which ONNX Runtime does far faster.
        self.register_buffer("repeat", torch.eye(strengths).repeat(1, laws))
        self.register_buffer("by_law", torch.eye(laws).repeat_interleave(strengths, 0))
        self.register_buffer("by_mechanism", torch.eye(_MECHANISMS).repeat_interleave(_TERMS, 0))
        self.register_buffer("over_mechanisms", torch.ones(_MECHANISMS, 1))
        # In a narrow trough a thicker stud also moves its default place, which must not outweigh its size.
        self.register_buffer("least", torch.tensor([0.3] + [0.0] * (strengths - 1)).repeat(laws))

    def forward(self, inputs: Tensor, exponent_shift: Tensor | None = None) -> tuple[Tensor, Tensor]:
        """ln Q_m in kN and the log of the teachers' disagreement, each (row, 1)."""
        strengths, hidden = inputs[:, : len(STRENGTHS)], self.trunk(inputs[:, len(STRENGTHS) :])
        exponents = self.exponents(hidden).abs()
        if exponent_shift is not None:
            exponents = (exponents + exponent_shift @ self.repeat).relu()
        laws = self.factors(hidden) + ((exponents + self.least) * (strengths @ self.repeat)) @ self.by_law
        mechanisms = torch.exp(laws.clamp(-15, 15)) @ self.by_mechanism
        squares = mechanisms * mechanisms
        weakest = -0.25 * torch.log((squares * squares).reciprocal() @ self.over_mechanisms)
        return weakest + float(np.log(_TYPICAL_KN)), self.spread(hidden) + self.spread_by_strength(
            strengths
        ) - 4


def new_curve_student() -> nn.Sequential:
    return perceptron(len(NAMES), 64, len(shape.TYPICAL) + len(FAILURE_MODES))


def distil_resistance(
    taught: Targets, spread: NDArray[np.float64], steps: int, seed: int
) -> ResistanceStudent:
    torch.manual_seed(seed)
    student, x = ResistanceStudent(), as_tensor(features(taught.design).T.copy())
    log_q, log_spread = as_tensor(taught.log_q)[:, None], as_tensor(np.log(spread + 1e-3))[:, None]

    def loss_of(rows: Tensor) -> Tensor:
        guess, guessed_spread = student(x[rows])
        return ((guess - log_q[rows]) ** 2).mean() + 3e-4 * ((guessed_spread - log_spread[rows]) ** 2).mean()

    train(student, loss_of, len(x), steps, _BATCH, decay=0.003)
    return student


def distil_curve(taught: Targets, steps: int, seed: int) -> nn.Sequential:
    torch.manual_seed(seed)
    student, x = new_curve_student(), as_tensor(features(taught.design).T.copy())
    slip_mm, wanted = as_tensor(SHAPE_SLIP_MM), [as_tensor(values) for values in taught[2:]]

    def loss_of(rows: Tensor) -> Tensor:
        return shape.fit_loss(student(x[rows]), slip_mm, *(values[rows] for values in wanted))

    train(student, loss_of, len(x), steps, _BATCH // 2, decay=0.003)
    return student

"""The small network for the curve's shape and the failure mode that is shipped, distilled from the teachers."""

from typing import NamedTuple

import torch
from torch import Tensor, nn
from torch.nn.functional import linear

from surrogate.curves import FAILURE_MODES
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.lesson import Lesson
from surrogate.learn.emulator.networks import as_tensor, perceptron, train
from surrogate.learn.emulator.resistance_student import WIDTHS, reading
from surrogate.learn.emulator.runs import CURVE_WEIGHTS, SHAPE_SLIP_MM
from surrogate.learn.emulator.teachers import curve_loss
from surrogate.model.features import NAMES, OF_DECK, OF_LABORATORY, OF_NEIGHBOURS, OF_STUD

_WIDTH = 96
_BATCH = 512
_EFFECT_WEIGHT = 0.02
_HUMP_PRICE = 0.002  # so that a curve has a second hump only where the solver's clearly does
_PULL = 3e-5  # towards the typical shape, for the numbers that a curve does not settle


class Shaped(NamedTuple):
    """The curve network's outputs, each with a row for each connection."""

    numbers: Tensor  # of ``shape``
    logits: Tensor  # of the failure modes
    effects: Tensor  # on ln s_u90, of one standard deviation of each unknown


class CurveStudent(nn.Module):
    OUTPUTS = (len(shape.TYPICAL), len(FAILURE_MODES), len(WIDTHS))  # the widths of ``Shaped``

    def __init__(self) -> None:
        super().__init__()
        self.read = reading((*OF_STUD, *OF_LABORATORY, *OF_NEIGHBOURS, *OF_DECK, "near_web", "far_from_web"))
        self._widths = torch.eye(len(NAMES))[WIDTHS]
        self.network = perceptron(len(NAMES), _WIDTH, sum(self.OUTPUTS))
        with torch.no_grad():
            self.network[-1].weight *= 0.3
            self.network[-1].bias[: len(shape.TYPICAL)] = torch.tensor(shape.TYPICAL)

    def forward(self, inputs: Tensor) -> Shaped:
        numbers, logits, effects = self.network(inputs * self.read).split(self.OUTPUTS, -1)
        return Shaped(numbers, logits, effects * linear(inputs, self._widths))


def as_curve(numbers: Tensor) -> Tensor:
    """Turn shape parameters into the form of ``Targets.curve``, to compare them with the solver's curves."""
    log_slips = numbers[:, [shape.S_M, shape.S_U90]]
    shares = shape.share_at(numbers, as_tensor(SHAPE_SLIP_MM))
    return torch.cat([shares, log_slips * as_tensor(CURVE_WEIGHTS)], 1)


def distil_curve(taught: Lesson, steps: int, seed: int) -> CurveStudent:
    """Train the shipped network for the curve's shape and the failure mode on the teachers' predictions."""
    torch.manual_seed(seed)
    student = CurveStudent()
    wanted = as_tensor(taught.solved.curve)
    failure = as_tensor(taught.solved.failure)
    wanted_effects = as_tensor(taught.capacity_effects)
    typical = torch.tensor(shape.TYPICAL)

    def loss_of(rows: Tensor) -> Tensor:
        numbers, logits, effects = student(taught.inputs[rows])
        humps = torch.sigmoid(numbers[:, shape.DIP : shape.HUMP + 1])
        return (
            curve_loss(as_curve(numbers), logits, wanted[rows], failure[rows])
            + _EFFECT_WEIGHT * ((effects - wanted_effects[rows]) ** 2).mean()
            + _HUMP_PRICE * humps.mean()
            + _PULL * ((numbers - typical) ** 2).sum(1).mean()
        )

    train(student, loss_of, len(wanted), steps, (_BATCH,), decay=0.003)
    return student

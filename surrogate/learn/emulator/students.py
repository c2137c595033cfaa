"""The small networks that are shipped, distilled from the teachers. The one for Q_m keeps the orderings by its form."""

import math
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import linear

from surrogate.curves import FAILURE_MODES
from surrogate.inputs.design import Design
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.networks import as_tensor, perceptron, train
from surrogate.learn.emulator.runs import CURVE_WEIGHTS, SHAPE_SLIP_MM, Array, Targets
from surrogate.learn.emulator.teachers import curve_loss
from surrogate.model.features import NAMES, OF_DECK, OF_NEIGHBOURS, OF_STUD, features

# Q_m cannot fall as one of the first rises, nor rise with one of the second.
STRENGTHENING = (
    *("d", "f_c", "f_u", "f_y", "density", "h_sc", "depth", "mesh", "normal_load", "restraint"),
    *("t", "deck_f_y", "b_0", "above_deck", "offset", "in_front"),
)
WEAKENING = ("narrow", "row", "three", "crowding", "close_row")


class _Part(NamedTuple):
    """The mechanisms that one part of the connection brings."""

    reads: tuple[str, ...]
    width: int
    mechanisms: int
    present: tuple[str, ...]  # they count by the sum of these features


_PARTS = (
    _Part(OF_STUD, 12, 2, ("one",)),
    _Part(OF_STUD + OF_NEIGHBOURS, 8, 1, ("row", "close_row")),
    _Part(OF_STUD + OF_NEIGHBOURS + OF_DECK, 44, 5, ("deck",)),
)
_SHARPNESS = 8
_TYPICAL_KN = 90.0
# In a narrow trough a thicker stud also moves its default place, which must not outweigh its size.
_LEAST_EXPONENT_OF_D = 0.3
_BATCH = 512
_REACH = 0.4  # in ln Q_m
_RECALL_WEIGHT = 0.01
_SIDE_WEIGHTS = torch.tensor([1, 3e-4, 0.1])  # of the three outputs that ``teach`` fits
# The features that vary little are magnified, so that all train at a like rate.
_MAGNIFIED = {
    "d": 3,
    "f_c": 2,
    "f_u": 3,
    "f_y": 3,
    "density": 4,
    "h_sc": 3,
    "depth": 3,
    "h_p": 3,
    "b_0": 3,
    "t": 2,
}


def _flags(names: tuple[str, ...]) -> Tensor:
    return torch.tensor([name in names for name in NAMES]).float()


def _blocks(rows: list[int], columns: list[int]) -> Tensor:
    return torch.block_diag(*(torch.ones(shape) for shape in zip(rows, columns, strict=True)))


class Resisted(NamedTuple):
    """Each is (row, 1)."""

    log_q: Tensor  # of Q_m in kN
    log_spread: Tensor  # of the teachers' disagreement
    restraint_effect: Tensor  # on ln Q_m, from a quarter of the full restraint to three quarters
    reduction: Tensor


class ResistanceStudent(nn.Module):
    """A smooth minimum of mechanisms: the lone stud's in a solid slab, its neighbours', and the deck's.

    A deck only adds mechanisms to the solid slab's, so it can only reduce Q_m. Each mechanism is a power law
    plus a network whose weights have fixed signs, so Q_m is monotone in ``STRENGTHENING`` and ``WEAKENING``.
    The three parts are blocks of one network, which runs faster than three.
    """

    def __init__(self) -> None:
        super().__init__()
        widths = [part.width for part in _PARTS]
        counts = [part.mechanisms for part in _PARTS]
        reads = torch.stack([_flags(part.reads) for part in _PARTS])
        reads = reads * torch.tensor([_MAGNIFIED.get(name, 1) for name in NAMES])
        self._signs = _flags(STRENGTHENING) - _flags(WEAKENING)
        self._first_mask = reads.repeat_interleave(torch.tensor(widths), 0)
        self._law_mask = reads.repeat_interleave(torch.tensor(counts), 0)
        self._second_mask = _blocks(widths, widths)
        self._last_mask = _blocks(counts, widths)
        self._present = torch.stack([_flags(part.present) for part in _PARTS for _ in range(part.mechanisms)])
        self._totals = torch.stack([torch.ones(sum(counts)), (torch.arange(sum(counts)) < counts[0]).float()])

        self.first = nn.Linear(len(NAMES), sum(widths))
        self.second = nn.Linear(sum(widths), sum(widths))
        self.last = nn.Linear(sum(widths), sum(counts))
        self.laws = nn.Parameter(0.1 * torch.randn(sum(counts), len(NAMES)))
        self.beside = nn.Linear(sum(widths), 2)
        with torch.no_grad():
            self.first.bias.uniform_(-1, 1)
            self.second.weight *= 0.6
            self.last.weight *= 0.3
            self.last.bias[: counts[0]] += 0.4  # or the solid slab would govern every deck at the start
            self.last.bias[counts[0]] += 0.5

    def _signed(self, weights: Tensor) -> Tensor:
        return torch.where(self._signs == 0, weights, self._signs * weights.abs())

    def _mechanisms(self, inputs: Tensor) -> tuple[Tensor, Tensor]:
        """The last hidden layer, and each mechanism's ln Q over the typical, times minus the sharpness."""
        first = self._signed(self.first.weight) * self._first_mask
        hidden = torch.tanh(linear(inputs, first, self.first.bias))
        hidden = torch.tanh(linear(hidden, self.second.weight.abs() * self._second_mask, self.second.bias))
        exponents = self._signed(self.laws) * self._law_mask + _LEAST_EXPONENT_OF_D * _flags(("d",))
        last = self.last.weight.abs() * self._last_mask
        by_network = linear(hidden, -_SHARPNESS * last, -_SHARPNESS * self.last.bias)
        return hidden, linear(inputs, -_SHARPNESS * exponents) + by_network

    def _resisted(self, inputs: Tensor, hidden: Tensor, weakness: Tensor) -> Resisted:
        terms = torch.exp(weakness.clamp(-60, 60)) * linear(inputs, self._present)
        log_all, log_solid = (torch.log(linear(terms, self._totals)) / _SHARPNESS).split(1, -1)
        log_spread, restraint_effect = self.beside(hidden).split(1, -1)
        reduction = torch.exp(log_solid - log_all).clamp(max=1)
        return Resisted(math.log(_TYPICAL_KN) - log_all, log_spread - 4, restraint_effect, reduction)

    def forward(self, inputs: Tensor) -> Resisted:
        return self._resisted(inputs, *self._mechanisms(inputs))

    def loss(self, inputs: Tensor, wanted: Tensor) -> Tensor:
        """The misfit of the first three fields of ``Resisted`` to the columns of ``wanted``."""
        hidden, weakness = self._mechanisms(inputs)
        errors = torch.cat(self._resisted(inputs, hidden, weakness)[:3], 1) - wanted
        # A mechanism far above the weakest gets no gradient, and would stay there while the solid slab's
        # mechanisms bent to fit the decks. So each is drawn back to within reach of the wanted Q_m.
        above = math.log(_TYPICAL_KN) - weakness / _SHARPNESS - wanted[:, :1]
        own = linear(inputs, self._present).clamp(max=1)
        own[:, : _PARTS[0].mechanisms] *= 1 - inputs[:, NAMES.index("deck"), None]
        own[:, _PARTS[0].mechanisms] *= 1 - inputs[:, NAMES.index("deck")]
        lost = own * (above - _REACH).relu() ** 2
        return (errors**2).mean(0) @ _SIDE_WEIGHTS + _RECALL_WEIGHT * lost.mean()


class CurveStudent(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self._read = _flags(OF_STUD + OF_NEIGHBOURS + OF_DECK + ("near_web", "far_from_web"))
        self._read *= torch.tensor([_MAGNIFIED.get(name, 1) for name in NAMES])
        self.network = perceptron(len(NAMES), 64, len(shape.TYPICAL) + len(FAILURE_MODES))
        with torch.no_grad():
            self.network[-1].weight *= 0.3
            self.network[-1].bias[: len(shape.TYPICAL)] = torch.tensor(shape.TYPICAL)

    def forward(self, inputs: Tensor) -> tuple[Tensor, Tensor]:
        """The numbers of the shape, and the failure modes' logits."""
        numbers, logits = self.network(inputs * self._read).split(
            [len(shape.TYPICAL), len(FAILURE_MODES)], -1
        )
        return numbers, logits


def student_inputs(c: Design) -> Tensor:
    return as_tensor(features(c).T.copy())


def teach(student: ResistanceStudent, inputs: Tensor, wanted: Tensor, steps: int, rate: float) -> None:
    """Fit the first three fields of ``Resisted`` to the columns of ``wanted``."""

    def loss_of(rows: Tensor) -> Tensor:
        return student.loss(inputs[rows], wanted[rows])

    train(student.requires_grad_(True), loss_of, len(inputs), steps, _BATCH, decay=0, rate=rate)


def distil_resistance(
    taught: Targets, spread: Array, restraint_effect: Array, steps: int, seed: int
) -> ResistanceStudent:
    torch.manual_seed(seed)
    student = ResistanceStudent()
    wanted = as_tensor(np.column_stack([taught.log_q, np.log(spread + 1e-3), restraint_effect]))
    teach(student, student_inputs(taught.design), wanted, steps, rate=0.006)
    return student


def as_curve(numbers: Tensor) -> Tensor:
    """``Targets.curve`` of shapes."""
    log_slips = torch.cat([shape.Shape(numbers).log_s_m, numbers[:, shape.S_U90, None]], 1)
    return torch.cat(
        [shape.share_at(numbers, as_tensor(SHAPE_SLIP_MM)), log_slips * as_tensor(CURVE_WEIGHTS)], 1
    )


def distil_curve(taught: Targets, steps: int, seed: int) -> CurveStudent:
    torch.manual_seed(seed)
    student = CurveStudent()
    inputs = student_inputs(taught.design)
    wanted = as_tensor(taught.curve)
    failure = as_tensor(taught.failure)

    def loss_of(rows: Tensor) -> Tensor:
        numbers, logits = student(inputs[rows])
        # The small pull keeps s_m's own number in range, where its clamp would give no gradient.
        stray = (numbers[:, shape.S_M] - numbers[:, shape.S_M].clamp(-1, 3)) ** 2
        return curve_loss(as_curve(numbers), logits, wanted[rows], failure[rows]) + 0.01 * stray.mean()

    train(student, loss_of, len(inputs), steps, _BATCH // 2, decay=0.003)
    return student

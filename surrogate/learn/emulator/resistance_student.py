"""The small network for Q_m that is shipped. It is distilled from the teachers, and keeps the orderings by its form."""

import math
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn.functional import linear

from surrogate.inputs.design import Designs
from surrogate.learn.emulator.lesson import Lesson
from surrogate.learn.emulator.networks import as_tensor, perceptron, train
from surrogate.learn.emulator.runs import Array
from surrogate.model.features import NAMES, OF_DECK, OF_LABORATORY, OF_NEIGHBOURS, OF_STUD, features
from surrogate.model.unknowns import UNKNOWNS

# Q_m cannot fall as one of the first rises, nor rise with one of the second.
STRENGTHENING = (
    *("d", "f_c", "f_u", "f_y", "density", "h_sc", "depth", "mesh", "normal_load", "restraint"),
    *("t", "deck_f_y", "b_0", "above_deck", "offset", "in_front"),
)
WEAKENING = ("narrow", "row", "three", "crowding", "close_row", "holes")
# What three studs in a rib across the beam carry together, over two. Hicks and Smith (2014) found them no better,
# and the solver finds a third more. Tests may move the ratio, but never above its most.
MOST_FOR_THREE = 1.1
_FIRST_FOR_THREE = 1.05


class _Part(NamedTuple):
    """The mechanisms that one part of the connection brings."""

    reads: tuple[str, ...]
    width: int
    mechanisms: int
    present: tuple[str, ...]  # they count by the sum of these features


_PARTS = (
    _Part(OF_STUD + OF_LABORATORY, 12, 2, ("one",)),
    _Part(OF_STUD + OF_LABORATORY + OF_NEIGHBOURS, 8, 1, ("row", "close_row")),
    _Part(OF_STUD + OF_LABORATORY + OF_NEIGHBOURS + OF_DECK, 44, 5, ("deck",)),
)
_SHARPNESS = 8
TYPICAL_KN = 90.0
LOG_SPREAD_OFFSET = -4  # near the logarithm of the teachers' usual disagreement
# In a narrow trough a thicker stud also moves its default place, which must not outweigh its size.
_LEAST_EXPONENT_OF_D = 0.3
_BATCH = 512
_REACH = 0.4  # in ln Q_m
_RECALL_WEIGHT = 0.01
_SIDE_WEIGHTS = torch.tensor([1, 3e-4, 0.3, 0.3])  # of the outputs that ``teach`` fits
# The features that vary little are magnified, so that all train at a like rate.
_MAGNIFIED = {"f_c": 2, "t": 2, "density": 4} | dict.fromkeys(
    ("d", "f_u", "f_y", "h_sc", "depth", "h_p", "b_0"), 3
)
WIDTHS = [NAMES.index(unknown.width_feature) for unknown in UNKNOWNS]
_THREE, _THREE_ACROSS, _HOLES = map(NAMES.index, ("three", "three_across", "holes"))


def _flags(names: tuple[str, ...]) -> Tensor:
    return torch.tensor([name in names for name in NAMES]).float()


def reading(names: tuple[str, ...]) -> Tensor:
    """A factor for each feature, which is zero for all but ``names``, so that a network sees only those."""
    return _flags(names) * torch.tensor([_MAGNIFIED.get(name, 1) for name in NAMES])


def _blocks(rows: list[int], columns: list[int]) -> Tensor:
    return torch.block_diag(*(torch.ones(shape) for shape in zip(rows, columns, strict=True)))


class Resisted(NamedTuple):
    """The resistance network's outputs, each with a row for each connection."""

    log_q: Tensor  # of Q_m in kN
    log_spread: Tensor  # of the teachers' disagreement
    effects: Tensor  # on ln Q_m, of one standard deviation of each unknown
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
        reads = torch.stack([reading(part.reads) for part in _PARTS])
        # To the mechanisms, three studs in a rib across the beam are a pair.
        self._as_pair = torch.eye(len(NAMES))
        self._as_pair[_THREE, _THREE_ACROSS] = -1
        self._picked = torch.eye(len(NAMES))[[*WIDTHS, _THREE_ACROSS]]
        self._signs = _flags(STRENGTHENING) - _flags(WEAKENING)
        self._least_exponents = _LEAST_EXPONENT_OF_D * _flags(("d",))
        self._first_mask = reads.repeat_interleave(torch.tensor(widths), 0)
        self._law_mask = reads.repeat_interleave(torch.tensor(counts), 0)
        self._second_mask = _blocks(widths, widths)
        self._last_mask = _blocks(counts, widths)
        self.present = torch.stack([_flags(part.present) for part in _PARTS for _ in range(part.mechanisms)])
        self._totals = torch.stack([torch.ones(sum(counts)), (torch.arange(sum(counts)) < counts[0]).float()])

        self.first = nn.Linear(len(NAMES), sum(widths))
        self.second = nn.Linear(sum(widths), sum(widths))
        self.last = nn.Linear(sum(widths), sum(counts))
        self.laws = nn.Parameter(0.1 * torch.randn(sum(counts), len(NAMES)))
        self.beside = nn.Linear(sum(widths), 1 + len(UNKNOWNS))
        self.third_stud_loss = nn.Parameter(torch.tensor(math.log(MOST_FOR_THREE / _FIRST_FOR_THREE)))
        with torch.no_grad():
            self.first.bias.uniform_(-1, 1)
            self.second.weight *= 0.6
            self.last.weight *= 0.3
            self.beside.weight *= 0.2
            self.last.bias[: counts[0]] += 0.4  # or the solid slab would govern every deck at the start
            self.last.bias[counts[0]] += 0.5

    def _signed(self, weights: Tensor) -> Tensor:
        return torch.where(self._signs == 0, weights, self._signs * weights.abs())

    def weights(self) -> tuple[Tensor, Tensor, Tensor, Tensor]:
        """The three layers' weights and the power laws' exponents, with their signs and blocks enforced."""
        exponents = self._signed(self.laws) * self._law_mask + self._least_exponents
        return (
            (self._signed(self.first.weight) * self._first_mask) @ self._as_pair,
            self.second.weight.abs() * self._second_mask,
            -_SHARPNESS * self.last.weight.abs() * self._last_mask,
            -_SHARPNESS * exponents @ self._as_pair,
        )

    def weakness_bias(self) -> Tensor:
        return -_SHARPNESS * self.last.bias

    def third_stud(self) -> Tensor:
        """How much less a stud carries, in ln Q_m, as one of three in a rib across the beam than as one of two."""
        return self.third_stud_loss.abs() - math.log(MOST_FOR_THREE * 2 / 3)

    def _mechanisms(self, inputs: Tensor) -> tuple[Tensor, Tensor]:
        """The last hidden layer, and each mechanism's ln Q over the typical, times minus the sharpness."""
        first, second, last, laws = self.weights()
        hidden = torch.tanh(linear(inputs, first, self.first.bias))
        hidden = torch.tanh(linear(hidden, second, self.second.bias))
        return hidden, linear(inputs, laws) + linear(hidden, last, self.weakness_bias())

    def _resisted(self, inputs: Tensor, hidden: Tensor, weakness: Tensor) -> Resisted:
        terms = torch.exp(weakness.clamp(-60, 60)) * linear(inputs, self.present)
        log_all, log_solid = (torch.log(linear(terms, self._totals)) / _SHARPNESS).split(1, -1)
        log_spread, effects = self.beside(hidden).split([1, len(UNKNOWNS)], -1)
        widths, three_across = linear(inputs, self._picked).split([len(UNKNOWNS), 1], -1)
        log_all = log_all + three_across * self.third_stud()
        reduction = torch.exp(log_solid - log_all).clamp(max=1)
        return Resisted(
            math.log(TYPICAL_KN) - log_all, log_spread + LOG_SPREAD_OFFSET, effects * widths, reduction
        )

    def forward(self, inputs: Tensor) -> Resisted:
        return self._resisted(inputs, *self._mechanisms(inputs))

    def loss(self, inputs: Tensor, wanted: Tensor) -> Tensor:
        """The misfit of the first three fields of ``Resisted`` to the columns of ``wanted``."""
        hidden, weakness = self._mechanisms(inputs)
        errors = torch.cat(self._resisted(inputs, hidden, weakness)[:3], 1) - wanted
        # A mechanism far above the weakest gets no gradient, and would stay there while the solid slab's
        # mechanisms bent to fit the decks. So each is drawn back to within reach of the wanted Q_m.
        above = math.log(TYPICAL_KN) - weakness / _SHARPNESS - wanted[:, :1]
        own = linear(inputs, self.present).clamp(max=1)
        own[:, : _PARTS[0].mechanisms] *= 1 - inputs[:, NAMES.index("deck"), None]
        own[:, _PARTS[0].mechanisms] *= 1 - inputs[:, NAMES.index("deck")]
        lost = own * (above - _REACH).relu() ** 2
        return (errors**2).mean(0) @ _SIDE_WEIGHTS + _RECALL_WEIGHT * lost.mean()


class Uncredited(nn.Module):
    """The extra resistance that the solver gives to holes in the sheet and to a third stud in a rib.

    No test has found it, so ``ResistanceStudent`` and every prediction leave it out.
    """

    def __init__(self) -> None:
        super().__init__()
        self._read = reading(_PARTS[-1].reads)
        self.network = perceptron(len(NAMES), 32, 1)

    @staticmethod
    def applies(inputs: Tensor) -> Tensor:
        return inputs[:, _HOLES] + inputs[:, _THREE_ACROSS] > 0

    def forward(self, inputs: Tensor) -> Tensor:
        return self.network(inputs * self._read)[:, 0] * self.applies(inputs)


def with_uncredited(student: ResistanceStudent, uncredited: Uncredited, inputs: Tensor) -> Array:
    """ln Q_m as the solver would give it."""
    return (student(inputs).log_q[:, 0] + uncredited(inputs)).double().numpy()


def student_inputs(c: Designs) -> Tensor:
    """The connections' features as the shipped networks take them: (connection, feature)."""
    return as_tensor(features(c).T.copy())


def teach(student: ResistanceStudent, inputs: Tensor, wanted: Tensor, steps: int, rate: float) -> None:
    """Train the network, so that the first three fields of ``Resisted`` match the columns of ``wanted``."""

    def loss_of(rows: Tensor) -> Tensor:
        return student.loss(inputs[rows], wanted[rows])

    train(student.requires_grad_(True), loss_of, len(inputs), steps, (_BATCH,), decay=0, rate=rate)


def distil_resistance(taught: Lesson, steps: int, seed: int) -> tuple[ResistanceStudent, Uncredited]:
    """Train the shipped network for Q_m on the teachers' predictions, and fit the gains that it leaves out."""
    torch.manual_seed(seed)
    student = ResistanceStudent()
    three_across = taught.inputs[:, _THREE_ACROSS].numpy()
    log_q = taught.credited_log_q + three_across * math.log(_FIRST_FOR_THREE * 2 / 3)
    wanted = np.column_stack([log_q, np.log(taught.spread + 1e-3), taught.load_effects])
    teach(student, taught.inputs, as_tensor(wanted), steps, rate=0.006)

    uncredited = Uncredited()
    applies = uncredited.applies(taught.inputs)
    inputs = taught.inputs[applies]
    left = as_tensor(taught.solved.log_q)[applies] - student(inputs).log_q[:, 0]

    def loss_of(rows: Tensor) -> Tensor:
        return ((uncredited(inputs[rows]) - left[rows]) ** 2).mean()

    train(uncredited, loss_of, len(inputs), steps // 4, (_BATCH // 2,), decay=0.003)
    return student, uncredited

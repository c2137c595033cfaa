"""The training set of the shipped networks: the teachers' predictions, averaged over restraint and toughness."""

from itertools import product
from typing import NamedTuple

import numpy as np
from torch import Tensor

from surrogate.inputs import batch
from surrogate.inputs.design import SOLID, Designs
from surrogate.inputs.sampling import laboratory_connections, ordinary_connections, sample_connections
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.runs import Array, Targets, joined
from surrogate.learn.emulator.teachers import Teachers
from surrogate.model.features import NAMES, features
from surrogate.model.unknowns import UNKNOWNS

# The two points of Gauss's rule lie one standard deviation each side of the middle of an even spread.
SD_OVER_WIDTH = 12**-0.5
_SIDES = np.array(list(product((-1, 1), repeat=len(UNKNOWNS))))


class Questions(NamedTuple):
    """Connections to be labelled. Restraint and toughness are each uniform over a range about ``design``'s value."""

    design: Designs
    widths: Array  # (connection, unknown): 0 if it is known, and 1 if it may be anything

    @property
    def inputs(self) -> Tensor:
        table = features(self.design).T.copy()
        table[:, [NAMES.index(unknown.width_feature) for unknown in UNKNOWNS]] = self.widths
        return as_tensor(table)


class Lesson(NamedTuple):
    inputs: Tensor  # (connection, feature)
    solved: Targets
    # What one standard deviation of each unknown does, as (connection, unknown).
    load_effects: Array
    capacity_effects: Array
    spread: Array  # of the members' ln Q_m
    # ln Q_m without the two gains that the solver gives and no test has found. Three studs in a rib across the beam
    # have that of a pair here, and the student shares it out.
    credited_log_q: Array


def questions(points: int, favoured: Designs, seed: int) -> Questions:
    """Sample the connections to be labelled, from all three designs of ``inputs/sampling.py``.

    The ``favoured`` connections are added, repeated up to an eighth as many.
    """
    samples = (
        ordinary_connections(points * 3 // 8, seed),
        laboratory_connections(points * 3 // 8, seed),
        sample_connections(points // 4, seed),
    )
    repeats = max(points // (8 * len(favoured.d_mm)), 1)
    design = joined(*map(batch.to_design, samples), *[favoured] * repeats)
    random = np.random.default_rng(seed)
    count = len(design.d_mm)
    # Both known, as in an FE run; neither, as in a new laboratory; or anything between.
    kind = random.choice(3, (count, 1), p=(0.45, 0.3, 0.25))
    between = random.uniform(-0.3, 1.3, (count, len(UNKNOWNS))).clip(0, 1)
    widths = np.where(kind == 2, between, kind)
    middles = {
        unknown.name: width / 2 + (1 - width) * getattr(design, unknown.name)
        for unknown, width in zip(UNKNOWNS, widths.T, strict=True)
    }
    return Questions(design._replace(**middles), widths)


def lesson(teachers: Teachers, asked: Questions) -> Lesson:
    """Label connections with the teachers' predictions, averaged over each one's range of restraint and toughness."""
    corners = [_shifted(asked, sides) for sides in _SIDES]
    answers = [teachers.answers(c)["combination"] for c in corners]
    fields = [np.array(field) for field in list(zip(*answers, strict=True))[1:]]
    log_q, _, log_slips = fields[:3]
    credited = [
        _credited_log_q(teachers, c, answer.log_q) for c, answer in zip(corners, answers, strict=True)
    ]
    return Lesson(
        inputs=asked.inputs,
        solved=Targets(asked.design, *(field.mean(axis=0) for field in fields)),
        load_effects=log_q.T @ _SIDES / len(_SIDES),
        capacity_effects=log_slips[..., 1].T @ _SIDES / len(_SIDES),
        spread=teachers.spread(asked.design),
        credited_log_q=np.mean(credited, axis=0),
    )


def _shifted(asked: Questions, sides: Array) -> Designs:
    steps = (asked.widths * sides * SD_OVER_WIDTH).T
    return asked.design._replace(
        **{
            unknown.name: getattr(asked.design, unknown.name) + step
            for unknown, step in zip(UNKNOWNS, steps, strict=True)
        }
    )


def _credited_log_q(teachers: Teachers, c: Designs, solved_log_q: Array) -> Array:
    three_across = np.asarray((c.slab != SOLID) & (c.ribs_along == 0) & (c.n_r > 2))
    c = c._replace(n_r=np.where(three_across, 2.0, c.n_r))
    log_q = solved_log_q.copy()
    if three_across.any():
        log_q[three_across] = teachers.log_q(batch.take(c, three_across))["combination"]
    if (holes := c.holes == 1).any():
        welded_through = batch.take(c, np.asarray(holes))._replace(holes=np.zeros(holes.sum()))
        log_q[holes] = np.minimum(log_q[holes], teachers.log_q(welded_through)["combination"])
    return log_q

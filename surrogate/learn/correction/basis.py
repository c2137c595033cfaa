"""The basis functions of the correction of ln Q_m that all laboratories share.

There is a linear part and a Gaussian process for solid slabs, and another pair for decks.
"""

from itertools import combinations, product
from typing import NamedTuple

import numpy as np
from torch import Tensor

from surrogate.inputs.batch import to_design
from surrogate.inputs.sampling import ordinary_connections
from surrogate.learn.correction import regressors
from surrogate.learn.correction.linear import DECK, INTERCEPT, Array, Prior
from surrogate.learn.emulator.resistance_student import ResistanceStudent, student_inputs
from surrogate.model.features import NAMES

# What the emulator says: its Q_m over the stud's tensile strength, and over its own Q_m in a solid slab.
_EMULATED_SD = {"steel_use": 0.15, "reduction": 0.15}
_COLUMNS = (*NAMES, *_EMULATED_SD)
_TYPICAL_LOG_Q = float(np.log(100))  # of kN, for a 19 mm stud of 500 MPa
_LINE_SCALES = (0.25, 0.5, 1, 2)
_PROCESS_SDS = (0, 0.06, 0.15)
_BUMPS_AT = np.array([-1.5, 0, 1.5])  # in standard deviations of ordinary connections
_SAMPLE = 1024
# Most studies scatter alike. A few scatter far more, as when some of their inputs were misreported.
_EXTRA_SDS = ((0, 0.4), (0.05, 0.25), (0.1, 0.2), (0.2, 0.1), (0.3, 0.05))


class _Region(NamedTuple):
    in_deck: bool
    line_sd: dict[str, float]
    sizes: tuple[str, ...]  # that the process bends along, and that act on one another
    kinds: tuple[str, ...]  # on which the effect of a size may depend


_REGIONS = (
    _Region(
        False,
        regressors.LOAD_SD_OF_STUD | {"steel_use": _EMULATED_SD["steel_use"]},
        ("d", "f_c", "f_u", "h_sc", "steel_use", "density"),
        (),
    ),
    _Region(
        True,
        regressors.LOAD_SD_OF_STUD | regressors.LOAD_SD_OF_DECK | _EMULATED_SD,
        ("d", "f_c", "steel_use", "h_p", "b_0", "above_deck", "offset", "t", "normal_load"),
        ("row", "reentrant", "holes", "along"),
    ),
)


class _Process:
    """A Gaussian process as a finite set of features: a smooth term in each size, and a product of each pair.

    A kernel in all the inputs at once would need thousands of tests. Every feature is bounded, so the process stays
    small far from the tests. Together they have unit variance over ordinary connections.
    """

    def __init__(self, region: _Region, ordinary: Array) -> None:
        self._sizes = [_COLUMNS.index(name) for name in region.sizes]
        self._kinds = [_COLUMNS.index(name) for name in region.kinds]
        self._middle = ordinary.mean(axis=0)
        self._spread = ordinary.std(axis=0)[self._sizes]
        features = self._features(ordinary)
        self._mean = features.mean(axis=0)
        self._scale = np.sqrt(features.var(axis=0).sum())
        self.width = features.shape[1]

    def _features(self, table: Array) -> Array:
        centred = table - self._middle
        sizes = centred[:, self._sizes] / self._spread
        bumps = np.exp(-((sizes[:, :, None] - _BUMPS_AT) ** 2) / 2).reshape(len(table), -1)
        factors = np.hstack([1.5 * np.tanh(sizes / 1.5), 2 * centred[:, self._kinds]]).T
        return np.column_stack([2 * bumps, *(first * second for first, second in combinations(factors, 2))])

    def __call__(self, table: Array) -> Array:
        return (self._features(table) - self._mean) / self._scale


class LoadBasis:
    """The basis functions whose weighted sum is the shared correction of ln Q_m. They depend on no test."""

    def __init__(self, student: ResistanceStudent) -> None:
        self._student = student
        ordinary = student_inputs(to_design(ordinary_connections(_SAMPLE, seed=0)))
        table = self._table(ordinary)
        self._processes = [_Process(region, table[_within(table, region)]) for region in _REGIONS]
        parts = tuple(map(_hypotheses, _REGIONS, self._processes))
        bends_sd = np.concatenate(list(map(_bends_sd, _REGIONS, self._processes)))
        self.prior = Prior(
            regressors.LOAD_OWN_SD, regressors.LOAD_KINDS, parts, bends_sd=bends_sd, extra_sds=_EXTRA_SDS
        )

        # The graphs know only the regressors, so the basis's uncertainty is carried by its nearest line.
        x = self.regressors(ordinary)
        basis = self(ordinary)
        self._line = np.linalg.lstsq(x, basis, rcond=1e-6)[0]
        left = basis - x @ self._line
        self._left = [np.cov(left[_within(table, region)].T) for region in _REGIONS]

    def _table(self, inputs: Tensor) -> Array:
        emulated = self._student(inputs)
        table = inputs.double().numpy()
        log_strength = 2 * table[:, NAMES.index("d")] + table[:, NAMES.index("f_u")] + _TYPICAL_LOG_Q
        steel_use = emulated.log_q[:, 0].numpy() - log_strength
        return np.column_stack([table, steel_use, emulated.reduction[:, 0].log().numpy()])

    def regressors(self, inputs: Tensor) -> Array:
        table = regressors.of_load(inputs, self._student(inputs).effects)
        return regressors.chosen(table, regressors.LOAD_REGRESSORS, list(self.prior.own_sd))

    def __call__(self, inputs: Tensor) -> Array:
        """Evaluate the basis functions: from (row, feature) to (row, column)."""
        table = self._table(inputs)
        blocks = [
            np.hstack([table[:, [_COLUMNS.index(name) for name in region.line_sd]], process(table)])
            * _within(table, region)[:, None]
            for region, process in zip(_REGIONS, self._processes, strict=True)
        ]
        return np.hstack(blocks)

    def in_regressors(self, covariance: Array) -> Array:
        """Project a covariance of the basis's weights onto the linear regressors that the exported graphs use.

        The variance that no linear function can represent is added at its mean value.
        """
        solid, deck = (float((left * covariance).sum()) for left in self._left)
        names = list(self.prior.own_sd)
        left = solid * np.isin(names, INTERCEPT) + max(deck - solid, 0) * np.isin(names, DECK)
        return self._line @ covariance @ self._line.T + np.diag(left)


def _within(table: Array, region: _Region) -> Array:
    return (table[:, _COLUMNS.index(DECK)] > 0.5) == region.in_deck


def _bends_sd(region: _Region, process: _Process) -> Array:
    beyond_regressors = [_EMULATED_SD.get(name, 0) for name in region.line_sd]
    return np.append(beyond_regressors, np.full(process.width, _PROCESS_SDS[1]))


def _hypotheses(region: _Region, process: _Process) -> Array:
    line_sd = np.array(list(region.line_sd.values()))
    least_scale = np.isin(list(region.line_sd), regressors.SELDOM_TESTED)
    hypotheses = [
        np.append(line_sd * np.maximum(scale, least_scale), np.full(process.width, process_sd))
        for scale, process_sd in product(_LINE_SCALES, _PROCESS_SDS)
    ]
    return np.array(sorted(hypotheses, key=np.linalg.norm))

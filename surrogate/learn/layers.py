"""The corrected model as the plain matrices that ``model/layers.py`` runs for a single connection."""

import math

import numpy as np
import torch
from scipy.linalg import block_diag
from torch import Tensor

from surrogate.learn.correction.corrector import Corrected
from surrogate.learn.correction.linear import DECK, INTERCEPT, Array
from surrogate.learn.correction.regressors import SHAPE_SHIFTS
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.resistance_student import LOG_SPREAD_OFFSET, TYPICAL_KN, WIDTHS
from surrogate.learn.graphs import LOAD_STRAY, SLIP_STRAY, SlipsGraph
from surrogate.model.features import NAMES
from surrogate.model.layers import Layers

_FEATURES = torch.eye(len(NAMES))
_ONE = _FEATURES[NAMES.index(INTERCEPT)]
_OF_SLIPS = [shape.S_M, shape.S_U90, shape.S_SERVICE, shape.FALL_POWER, shape.RESIDUAL]
_SHIFTED = [shape.S_M, shape.S_U90, shape.S_SERVICE, shape.RESIDUAL]


def layers_of(model: Corrected) -> Layers:
    load = model.resistance
    curve = model.curve
    load_first, load_second, _, _ = load.weights()
    first, second, third = (layer for layer in curve.network[:-1] if isinstance(layer, torch.nn.Linear))
    matrices = (
        load_first + torch.outer(load.first.bias, _ONE),
        load_second,
        load.second.bias,
        (first.weight * curve.read + torch.outer(first.bias, _ONE)) / 2,
        *(values / 2 for values in (second.weight, second.bias, third.weight, third.bias)),
        _outputs(model),
        *_corrections(SlipsGraph(model)),
        np.square([LOAD_STRAY, SLIP_STRAY, SLIP_STRAY]),
    )
    return Layers._make(np.asarray(matrix).astype(np.float32) for matrix in matrices)


def _outputs(model: Corrected) -> Tensor:
    """The weights from the last hidden layers and the features, in the order that ``Layers`` unpacks."""
    load = model.resistance
    _, _, last, laws = load.weights()
    shaped = model.curve.network[-1]
    load_width, curve_width = last.shape[1], shaped.in_features

    def of_features(weights: Tensor) -> Tensor:
        return torch.nn.functional.pad(torch.atleast_2d(weights), (load_width + curve_width, 0))

    def of_load(weights: Tensor, bias: Tensor) -> Tensor:
        return torch.cat([weights, torch.zeros(len(bias), curve_width), torch.outer(bias, _ONE)], 1)

    spread, load_effects = of_load(load.beside.weight, load.beside.bias).tensor_split([1])
    of_curve = torch.cat(
        [torch.zeros(len(shaped.bias), load_width), shaped.weight, torch.outer(shaped.bias, _ONE)], 1
    )
    numbers, logits, slip_effects = of_curve.split(model.curve.OUTPUTS)
    from_typical = numbers - of_features(torch.outer(torch.tensor(shape.TYPICAL), _ONE))
    rows = [
        of_load(last, load.weakness_bias()) + of_features(laws),
        of_features(load.present),
        of_features(math.log(TYPICAL_KN) * _ONE),
        of_features(load.third_stud() * _FEATURES[NAMES.index("three_across")]),
        spread + of_features((LOG_SPREAD_OFFSET + math.log(model.error_over_spread)) * _ONE),
        of_features(_FEATURES[[NAMES.index(DECK), *WIDTHS]]),
        load_effects,
        slip_effects,
        numbers[_OF_SLIPS],
        logits,
        from_typical[list(SHAPE_SHIFTS.values())],
    ]
    return torch.cat(rows)


def _corrections(graph: SlipsGraph) -> tuple[Array, Array]:
    """Both corrections in one matrix for each laboratory, and the sums that turn its squares into variances."""
    load, shapes = graph.load.corrections, graph.shapes.corrections
    load_parts = load.matrices.shape[2]
    shifts = [*range(load.shift_count), *(load_parts + place for place in _SHIFTED)]
    sums = block_diag(load.sums, shapes.sums).T
    kept = [*shifts, *np.flatnonzero(sums.any(axis=0))]
    count = len(NAMES)
    matrices = [
        np.vstack([np.hstack([first[:count], second[:count]]), block_diag(first[count:], second[count:])]).T[
            kept
        ]
        for first, second in zip(load.matrices, shapes.matrices, strict=True)
    ]
    return np.array(matrices), sums[:, kept]

"""The emulators that learn from the FE runs directly: boosted trees and networks, for Q_m and for the curve."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
import xgboost
from numpy.typing import NDArray
from torch.nn.functional import smooth_l1_loss

from surrogate.curves import FAILURE_MODES
from surrogate.inputs.design import Designs
from surrogate.learn.emulator.dimensionless import inputs, log_reference_kn, tensile_strength_kn
from surrogate.learn.emulator.networks import Ensemble, as_tensor, train
from surrogate.learn.emulator.runs import (
    CURVE_WEIGHTS,
    PEAK_MEASURES,
    SHAPE_SLIP_MM,
    Array,
    Targets,
    from_curve,
)

Settings = dict[str, float]
Inputs = NDArray[np.float32]  # (connection, input)

BOOSTED_START: Settings = {
    "max_depth": 5,
    "eta": 0.04,
    "subsample": 0.6,
    "colsample_bynode": 0.4,
    "min_child_weight": 5,
}
NETWORK_START: Settings = {"width": 64, "depth": 2, "decay": 0.2}
CURVE_NETWORK_START: Settings = {"width": 128, "depth": 3, "decay": 0.1}
_BATCH = 128
_ROWS_AT_ONCE = 1024  # of a lesson, which would take gigabytes through all the members together
_MECHANISMS = 4
_SHARPNESS = 6
_TYPICAL_LOG_RATIO = 0.7  # of Q_m to the reference
_HUBER_DELTA = 0.05  # a run that found another mechanism should not bend the fit around it
_FAILURE_WEIGHT = 0.003
_CURVE_HUBER_DELTA = 0.1
_PEAK_WEIGHT = 0.1
# Where a cone may or may not open before the stud breaks, the curve takes one of a few courses. Each is smooth in
# the inputs, and so are their odds. These are the logarithms of the slips, in mm, at which their studs first break.
_FIRST_LOG_BREAKS = torch.tensor([2.1, 2.75, 3.4])
_COURSE = [len(SHAPE_SLIP_MM), len(CURVE_WEIGHTS), 1, 1]  # the load, the slips, the break and the odds
# Each point of a curve counts by the length of slip that it stands for.
_LENGTHS_MM = np.gradient(SHAPE_SLIP_MM)
_POINT_WEIGHTS = as_tensor(np.append(_LENGTHS_MM / _LENGTHS_MM.mean(), np.ones_like(CURVE_WEIGHTS)))
_BREAK_WIDTH = 0.08  # in the slip's logarithm
_LOG_SLIPS = as_tensor(np.log(SHAPE_SLIP_MM))


class Pair(NamedTuple):
    """Boosted trees and an ensemble of networks for one quantity, and the trees' weight in their average."""

    trees: xgboost.Booster
    network: Ensemble
    boosted_weight: float

    def combined(self, boosted: Array, network: Array) -> dict[str, Array]:
        combination = network + self.boosted_weight * (boosted - network)
        return {"xgboost": boosted, "network": network, "combination": combination}


@dataclass
class Teachers:
    resistance: Pair
    curve: Pair

    def log_q(self, c: Designs) -> dict[str, Array]:
        """ln Q_m by the trees, the networks and their combination."""
        network = network_log_q(self.resistance.network, c)
        return self.resistance.combined(boosted_log_q(self.resistance.trees, c), network)

    def answers(self, c: Designs) -> dict[str, Targets]:
        """Q_m, the curve and the failure mode by the trees, the networks and their combination."""
        log_q = self.log_q(c)
        x = curve_inputs(c, log_q["network"])
        by_network, failure = network_curve(self.curve.network, x)
        curves = self.curve.combined(boosted_curve(self.curve.trees, x), by_network)
        at_peak = np.full((len(x), PEAK_MEASURES), np.nan)
        return {
            name: Targets(c, log_q["network"], *from_curve(curve), failure, at_peak).over(log_q[name])
            for name, curve in curves.items()
        }

    def spread(self, c: Designs) -> Array:
        """The standard deviation of ln Q_m among the networks."""
        return members_log_q(self.resistance.network, c).std(axis=0)


def _boost(x: Inputs, wanted: Array, settings: Settings, trees: int, seed: int) -> xgboost.Booster:
    # One tree for all of a curve's points keeps it smooth, and is far quicker to evaluate.
    strategy = "multi_output_tree" if wanted.ndim > 1 else "one_output_per_tree"
    fixed = {"seed": seed, "nthread": 1, "max_bin": 64, "multi_strategy": strategy}
    return xgboost.train({**settings, **fixed}, xgboost.DMatrix(x, wanted), trees)


def fit_boosted_resistance(runs: Targets, settings: Settings, trees: int, seed: int) -> xgboost.Booster:
    return _boost(inputs(runs.design), runs.log_q - log_reference_kn(runs.design), settings, trees, seed)


def boosted_log_q(booster: xgboost.Booster, c: Designs) -> Array:
    return booster.inplace_predict(inputs(c)) + log_reference_kn(c)


def curve_inputs(c: Designs, log_q: Array) -> Inputs:
    """The inputs, and the emulated Q_m over the stud's tensile strength, which tells whether the stud will break."""
    return np.column_stack([inputs(c), log_q - np.log(tensile_strength_kn(c))]).astype(np.float32)


def over_emulated(runs: Targets, resistance: Ensemble) -> Targets:
    """The runs as the curve's teachers learn them: with the networks' Q_m in place of their own."""
    return runs.over(network_log_q(resistance, runs.design))


def fit_boosted_curve(runs: Targets, settings: Settings, trees: int, seed: int) -> xgboost.Booster:
    faster = settings | {"eta": 2 * settings["eta"]}  # each tree costs as much as twenty for Q_m
    return _boost(curve_inputs(runs.design, runs.log_q), runs.curve, faster, max(trees // 3, 10), seed)


def boosted_curve(booster: xgboost.Booster, x: Inputs) -> Array:
    return booster.inplace_predict(x).astype(float)


def _new_ensemble(x: torch.Tensor, settings: Settings, members: int, outputs: int, seed: int) -> Ensemble:
    torch.manual_seed(seed)
    network = Ensemble(members, x.shape[1], int(settings["width"]), int(settings["depth"]), outputs)
    network.standardise_like(x)
    return network


def _weakest(log_ratios: torch.Tensor) -> torch.Tensor:
    """A smooth minimum over the mechanisms: the kinks between failure modes then need not be learnt."""
    return (float(np.log(_MECHANISMS)) - torch.logsumexp(-_SHARPNESS * log_ratios, -1)) / _SHARPNESS


def fit_resistance(runs: Targets, settings: Settings, members: int, steps: int, seed: int) -> Ensemble:
    x = as_tensor(inputs(runs.design))
    y = as_tensor(runs.log_q - log_reference_kn(runs.design) - _TYPICAL_LOG_RATIO)
    network = _new_ensemble(x, settings, members, _MECHANISMS, seed)
    network.direct.data.normal_(0, 0.02)  # or the mechanisms would start alike
    # Random weights on the runs make the members disagree where the runs are few.
    weights = 0.5 + 0.5 * torch.empty(members, len(y)).exponential_()

    def loss_of(rows: torch.Tensor) -> torch.Tensor:
        errors = _weakest(network(network.jittered(x[rows]))) - y[rows]
        return (
            weights[:, rows] * (errors**2 + _HUBER_DELTA**2).sqrt()
        ).mean() + 1e-4 * network.inputs_in_use()

    train(network, loss_of, len(y), steps, (_BATCH,), settings["decay"])
    return network


def members_log_q(network: Ensemble, c: Designs) -> Array:
    return _weakest(network(as_tensor(inputs(c)))).numpy() + _TYPICAL_LOG_RATIO + log_reference_kn(c)


def network_log_q(network: Ensemble, c: Designs) -> Array:
    return members_log_q(network, c).mean(axis=0)


def curve_loss(
    curve: torch.Tensor, logits: torch.Tensor, wanted: torch.Tensor, failure: torch.Tensor
) -> torch.Tensor:
    """The misfit of ``Targets.curve`` and of the failure modes' logits."""
    surprise = -(failure * logits.log_softmax(-1)).sum(-1)
    squares = ((curve - wanted) ** 2 * _POINT_WEIGHTS).mean(-1)
    misfit = 2.5 * _CURVE_HUBER_DELTA * (squares + _CURVE_HUBER_DELTA**2).sqrt()
    return misfit.mean() + _FAILURE_WEIGHT * surprise.mean()


def _curve_and_logits(outputs: torch.Tensor) -> tuple[torch.Tensor, torch.Tensor]:
    """The mean of a curve's courses, each of which ends where its stud breaks, and the failure modes' logits."""
    courses, logits = outputs[..., PEAK_MEASURES:].tensor_split([-len(FAILURE_MODES)], -1)
    unbroken, slips, log_break, log_odds = courses.unflatten(-1, (-1, sum(_COURSE))).split(_COURSE, -1)
    whole = torch.sigmoid((_FIRST_LOG_BREAKS[:, None] + log_break - _LOG_SLIPS) / _BREAK_WIDTH)
    curves = torch.cat([unbroken * whole, slips], -1)
    return (curves * (2 * log_odds).softmax(-2)).sum(-2), logits


def fit_curve(runs: Targets, settings: Settings, members: int, steps: int, seed: int) -> Ensemble:
    """Fit the networks for the curve. They also learn how the peak is carried, which foretells what follows it."""
    x = as_tensor(curve_inputs(runs.design, runs.log_q))
    measures = as_tensor(runs.at_peak)
    measures -= measures.nanmean(0)
    measures /= (measures**2).nanmean(0).sqrt() + 1e-6
    recorded, measures = measures.isfinite(), measures.nan_to_num()
    wanted = as_tensor(runs.curve)
    failure = as_tensor(runs.failure)
    start = torch.cat(
        [torch.full((len(SHAPE_SLIP_MM),), 0.85), wanted.mean(0)[len(SHAPE_SLIP_MM) :], torch.zeros(2)]
    )
    biases = torch.cat(
        [torch.zeros(PEAK_MEASURES), start.repeat(len(_FIRST_LOG_BREAKS)), torch.zeros(len(FAILURE_MODES))]
    )
    network = _new_ensemble(x, settings, members, len(biases), seed)
    network.biases[-1].data[:] = biases

    def loss_of(rows: torch.Tensor) -> torch.Tensor:
        outputs = network(network.jittered(x[rows]))
        at_peak = smooth_l1_loss(outputs[..., :PEAK_MEASURES], measures[rows], reduction="none", beta=0.3)
        return (
            curve_loss(*_curve_and_logits(outputs), wanted[rows], failure[rows])
            + _PEAK_WEIGHT * (at_peak * recorded[rows]).mean()
            + 5e-5 * network.inputs_in_use()
        )

    train(network, loss_of, len(x), steps, (members, _BATCH), settings["decay"])
    return network


def network_curve(network: Ensemble, x: Inputs) -> tuple[Array, Array]:
    """``Targets.curve``, and the failure modes' probabilities."""
    parts = [_curve_and_logits(network(rows)) for rows in as_tensor(x).split(_ROWS_AT_ONCE)]
    curve = torch.cat([curves.mean(0) for curves, _ in parts])
    failure = torch.cat([logits.softmax(-1).mean(0) for _, logits in parts])
    return curve.double().numpy(), failure.double().numpy()


def curve_doubt(network: Ensemble, x: Inputs) -> Array:
    """The members' standard deviation of the load over Q_m, as an RMS along each curve."""
    variances = _curve_and_logits(network(as_tensor(x)))[0].var(0).double().numpy()
    return np.sqrt(from_curve(variances)[0].mean(axis=1))

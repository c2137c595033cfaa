"""The emulators that learn from the FE runs directly: boosted trees and networks, for Q_m and for the curve."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch
import xgboost

from surrogate.curves import FAILURE_MODES
from surrogate.inputs.design import Design
from surrogate.learn.emulator.dimensionless import inputs, log_reference_kn
from surrogate.learn.emulator.networks import Ensemble, as_tensor, train
from surrogate.learn.emulator.runs import Array, Targets, from_curve

Settings = dict[str, float]

BOOSTED_START: Settings = {
    "max_depth": 5,
    "eta": 0.04,
    "subsample": 0.6,
    "colsample_bynode": 0.4,
    "min_child_weight": 5,
}
NETWORK_START: Settings = {"width": 64, "depth": 2, "decay": 0.2}
_BATCH = 128
_MECHANISMS = 4
_SHARPNESS = 6
_TYPICAL_LOG_RATIO = 0.7  # of Q_m to the reference
_HUBER_DELTA = 0.05  # a run that found another mechanism should not bend the fit around it
_FAILURE_WEIGHT = 0.003


class Pair(NamedTuple):
    """The two emulators of one thing, and the weight of the trees in their combination."""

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

    def log_q(self, c: Design) -> dict[str, Array]:
        """ln Q_m by the trees, the networks and their combination."""
        network = members_log_q(self.resistance.network, c).mean(axis=0)
        return self.resistance.combined(boosted_log_q(self.resistance.trees, c), network)

    def curves(self, c: Design) -> dict[str, Array]:
        """``Targets.curve`` by the trees, the networks and their combination."""
        return self.curve.combined(
            boosted_curve(self.curve.trees, c), network_curve(self.curve.network, c)[0]
        )

    def label(self, c: Design) -> Targets:
        """What the teachers say of any designs, for a student to learn."""
        shares, log_slips = from_curve(self.curves(c)["combination"])
        return Targets(
            c, self.log_q(c)["combination"], shares, log_slips, network_curve(self.curve.network, c)[1]
        )


def _boost(c: Design, wanted: Array, settings: Settings, trees: int, seed: int) -> xgboost.Booster:
    # One tree for all of a curve's points keeps it smooth, and is far quicker to evaluate.
    strategy = "multi_output_tree" if wanted.ndim > 1 else "one_output_per_tree"
    fixed = {"seed": seed, "nthread": 1, "max_bin": 64, "multi_strategy": strategy}
    return xgboost.train({**settings, **fixed}, xgboost.DMatrix(inputs(c), wanted), trees)


def fit_boosted_resistance(runs: Targets, settings: Settings, trees: int, seed: int) -> xgboost.Booster:
    return _boost(runs.design, runs.log_q - log_reference_kn(runs.design), settings, trees, seed)


def boosted_log_q(booster: xgboost.Booster, c: Design) -> Array:
    return booster.inplace_predict(inputs(c)) + log_reference_kn(c)


def fit_boosted_curve(runs: Targets, settings: Settings, trees: int, seed: int) -> xgboost.Booster:
    faster = settings | {"eta": 2 * settings["eta"]}  # each tree costs as much as twenty for Q_m
    return _boost(runs.design, runs.curve, faster, max(trees // 3, 10), seed)


def boosted_curve(booster: xgboost.Booster, c: Design) -> Array:
    return booster.inplace_predict(inputs(c)).astype(float)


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

    train(network, loss_of, len(y), steps, _BATCH, settings["decay"])
    return network


def members_log_q(network: Ensemble, c: Design) -> Array:
    return _weakest(network(as_tensor(inputs(c)))).numpy() + _TYPICAL_LOG_RATIO + log_reference_kn(c)


def curve_loss(
    curve: torch.Tensor, logits: torch.Tensor, wanted: torch.Tensor, failure: torch.Tensor
) -> torch.Tensor:
    """The misfit of ``Targets.curve`` and of the failure modes' logits."""
    surprise = -(failure * logits.log_softmax(-1)).sum(-1)
    return ((curve - wanted) ** 2).mean() + _FAILURE_WEIGHT * surprise.mean()


def fit_curve(runs: Targets, settings: Settings, members: int, steps: int, seed: int) -> Ensemble:
    x = as_tensor(inputs(runs.design))
    wanted = as_tensor(runs.curve)
    failure = as_tensor(runs.failure)
    sizes = [wanted.shape[1], len(FAILURE_MODES)]
    network = _new_ensemble(x, settings, members, sum(sizes), seed)
    network.biases[-1].data[..., : sizes[0]] = wanted.mean(0)

    def loss_of(rows: torch.Tensor) -> torch.Tensor:
        curve, logits = network(network.jittered(x[rows])).split(sizes, -1)
        return curve_loss(curve, logits, wanted[rows], failure[rows]) + 3e-5 * network.inputs_in_use()

    train(network, loss_of, len(x), steps, _BATCH, settings["decay"])
    return network


def network_curve(network: Ensemble, c: Design) -> tuple[Array, Array]:
    """``Targets.curve``, and the failure modes' probabilities."""
    outputs = network(as_tensor(inputs(c)))
    curve, logits = outputs.split([outputs.shape[-1] - len(FAILURE_MODES), len(FAILURE_MODES)], -1)
    return curve.mean(0).double().numpy(), logits.softmax(-1).mean(0).double().numpy()

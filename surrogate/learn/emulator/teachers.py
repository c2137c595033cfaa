"""The emulators that learn from the FE runs directly: XGBoost for Q_m, and ensembles for Q_m and the curve."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import optuna
import torch
import xgboost
from numpy.typing import NDArray

from surrogate.curves import FAILURE_MODES
from surrogate.inputs.connection import Design
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.dimensionless import inputs, log_reference_kn
from surrogate.learn.emulator.networks import Ensemble, as_tensor, train
from surrogate.learn.emulator.runs import SHAPE_SLIP_MM, Targets, rms

Array = NDArray[np.float64]
Settings = dict[str, Any]

BOOSTED_START: Settings = {
    "max_depth": 4,
    "eta": 0.04,
    "subsample": 0.6,
    "colsample_bynode": 0.4,
    "min_child_weight": 5.0,
}
RESISTANCE_START: Settings = {"width": 48, "depth": 2, "decay": 0.5}
CURVE_START: Settings = {"width": 48, "depth": 2, "decay": 0.5}
_BATCH = 128
_MECHANISMS, _SHARPNESS = 4, 6
_TYPICAL_LOG_RATIO = 0.7  # of Q_m to the reference
_HUBER_DELTA = 0.05  # a run that found another mechanism should not bend the fit around it


@dataclass
class Teachers:
    booster: xgboost.Booster
    resistance: Ensemble
    curve: Ensemble
    boosted_weight: float

    def log_q(self, c: Design) -> dict[str, Array]:
        boosted, network = boosted_log_q(self.booster, c), members_log_q(self.resistance, c).mean(axis=0)
        return {
            "xgboost": boosted,
            "network": network,
            "combination": network + self.boosted_weight * (boosted - network),
        }

    def label(self, c: Design) -> Targets:
        """What the teachers say of any designs, for a student to learn."""
        shapes, logits = shape.split(self.curve(as_tensor(inputs(c))))
        shares = sum(shape.share_at(member, as_tensor(SHAPE_SLIP_MM)) for member in shapes) / len(shapes)
        curve = (shapes[..., shape.S_M].mean(0), shares, logits.softmax(-1).mean(0))
        return Targets(c, self.log_q(c)["combination"], *(values.double().numpy() for values in curve))


def fit_boosted(runs: Targets, settings: Settings, trees: int, seed: int) -> xgboost.Booster:
    data = xgboost.DMatrix(inputs(runs.design), runs.log_q - log_reference_kn(runs.design))
    return xgboost.train(settings | {"seed": seed, "nthread": 1, "max_bin": 64}, data, trees)


def boosted_log_q(booster: xgboost.Booster, c: Design) -> Array:
    return booster.inplace_predict(inputs(c)) + log_reference_kn(c)


def _new_ensemble(x: torch.Tensor, settings: Settings, members: int, outputs: int, seed: int) -> Ensemble:
    torch.manual_seed(seed)
    network = Ensemble(members, x.shape[1], settings["width"], settings["depth"], outputs)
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
        ).mean() + 2e-4 * network.inputs_in_use()

    train(network, loss_of, len(y), steps, _BATCH, settings["decay"])
    return network


def members_log_q(network: Ensemble, c: Design) -> Array:
    return _weakest(network(as_tensor(inputs(c)))).numpy() + _TYPICAL_LOG_RATIO + log_reference_kn(c)


def fit_curve(runs: Targets, settings: Settings, members: int, steps: int, seed: int) -> Ensemble:
    x, slip_mm, wanted = (
        as_tensor(inputs(runs.design)),
        as_tensor(SHAPE_SLIP_MM),
        [as_tensor(v) for v in runs[2:]],
    )
    network = _new_ensemble(x, settings, members, len(shape.TYPICAL) + len(FAILURE_MODES), seed)

    def loss_of(rows: torch.Tensor) -> torch.Tensor:
        misfit = shape.fit_loss(network(network.jittered(x[rows])), slip_mm, *(v[rows] for v in wanted))
        return misfit + 5e-5 * network.inputs_in_use()

    train(network, loss_of, len(x), steps, _BATCH, settings["decay"])
    return network


def _boosted_space(trial: optuna.Trial) -> None:
    trial.suggest_int("max_depth", 3, 7)
    trial.suggest_float("eta", 0.02, 0.1, log=True)
    trial.suggest_float("subsample", 0.4, 0.9)
    trial.suggest_float("colsample_bynode", 0.15, 0.8)
    trial.suggest_float("min_child_weight", 1, 20, log=True)


def _network_space(trial: optuna.Trial) -> None:
    trial.suggest_categorical("width", [32, 48, 64, 96])
    trial.suggest_int("depth", 2, 3)
    trial.suggest_float("decay", 0.05, 2.0, log=True)


def _tune(
    space: Callable[[optuna.Trial], None],
    start: Settings,
    errors_of: Callable[[Settings], Array],
    trials: int,
    seed: int,
) -> tuple[Settings, Array, list[Settings]]:
    """The best settings, their errors on the validation runs, and a record of every trial."""
    errors = []

    def objective(trial: optuna.Trial) -> float:
        space(trial)
        errors.append(errors_of(trial.params))
        return rms(errors[-1])

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=4))
    study.enqueue_trial(start)
    study.optimize(objective, n_trials=trials)
    record = [{"params": trial.params, "validation_rms": trial.value} for trial in study.trials]
    return study.best_params, errors[study.best_trial.number], record


def tune_and_fit(
    runs: Targets, trials: int, members: int, steps: int, trees: int, seed: int
) -> tuple[Teachers, dict[str, list[Settings]]]:
    """Tune on a fifth of ``runs``, then fit to all of them. Also returns the trials, by model."""
    validating = np.random.default_rng(seed).permutation(len(runs.log_q)) % 5 == 0
    fit, check = runs.take(~validating), runs.take(validating)

    def boosted_errors(settings: Settings) -> Array:
        return boosted_log_q(fit_boosted(fit, settings, trees, seed), check.design) - check.log_q

    def resistance_errors(settings: Settings) -> Array:
        network = fit_resistance(fit, settings, min(members, 3), steps, seed)
        return members_log_q(network, check.design).mean(axis=0) - check.log_q

    def curve_errors(settings: Settings) -> Array:
        shapes, _ = shape.split(fit_curve(fit, settings, 1, steps, seed)(as_tensor(inputs(check.design))))
        return shape.share_at(shapes[0], as_tensor(SHAPE_SLIP_MM)).numpy() - check.shares

    boosted, boosted_off, boosted_trials = _tune(_boosted_space, BOOSTED_START, boosted_errors, trials, seed)
    resistance, network_off, network_trials = _tune(
        _network_space, RESISTANCE_START, resistance_errors, trials, seed
    )
    curve, _, curve_trials = _tune(_network_space, CURVE_START, curve_errors, -(-trials // 2), seed)
    apart = network_off - boosted_off
    teachers = Teachers(
        fit_boosted(runs, boosted, trees, seed),
        fit_resistance(runs, resistance, members, steps, seed),
        fit_curve(runs, curve, members, steps, seed),
        boosted_weight=float(np.clip(network_off @ apart / (apart @ apart), 0, 1)),
    )
    return teachers, {"xgboost": boosted_trials, "network": network_trials, "curve": curve_trials}

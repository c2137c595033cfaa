"""Choosing the teachers' settings, and the weight of the trees, on runs that they are not fitted to."""

from collections.abc import Callable
from typing import NamedTuple, TypedDict

import numpy as np
import optuna
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict, Field

from surrogate.learn.emulator import teachers
from surrogate.learn.emulator.runs import Array, Targets, rms
from surrogate.learn.emulator.teachers import Pair, Settings, Teachers

_VALIDATING_ONE_IN = 5
_MEMBERS_ON_TRIAL = 2


class Effort(BaseModel):
    """How hard the emulator is trained. The defaults are those of the release."""

    model_config = ConfigDict(frozen=True, extra="forbid", strict=True)

    trials: int = Field(8, ge=1, le=1000)
    members: int = Field(6, ge=2, le=64)
    steps: int = Field(5000, ge=50)
    trees: int = Field(900, ge=10)
    distil_points: int = Field(131_072, ge=256, le=2**21)
    distil_steps: int = Field(24_000, ge=50)


class Trial(TypedDict):
    params: Settings
    validation_rms: float


class _Tuned(NamedTuple):
    settings: Settings
    errors: Array  # with those settings, on the validation runs
    # Of all the trials' mean, which is more like a full ensemble than one trial's few members.
    pooled_errors: Array
    trials: list[Trial]


def tune_and_fit(runs: Targets, effort: Effort, seed: int) -> tuple[Teachers, dict[str, list[Trial]]]:
    """Tune on a fifth of ``runs``, then fit to all of them. Also returns the trials, by model."""
    validating = np.random.default_rng(seed).permutation(len(runs.log_q)) % _VALIDATING_ONE_IN == 0
    resistance, of_resistance = _resistance_pair(runs, validating, effort, seed)
    curve, of_curve = _curve_pair(teachers.over_emulated(runs, resistance.network), validating, effort, seed)
    return Teachers(resistance, curve), of_resistance | of_curve


def _resistance_pair(
    runs: Targets, validating: NDArray[np.bool_], effort: Effort, seed: int
) -> tuple[Pair, dict[str, list[Trial]]]:
    fit = runs.take(~validating)
    check = runs.take(validating)

    def boosted_errors(settings: Settings) -> Array:
        trees = teachers.fit_boosted_resistance(fit, settings, effort.trees, seed)
        return teachers.boosted_log_q(trees, check.design) - check.log_q

    def network_errors(settings: Settings) -> Array:
        network = teachers.fit_resistance(fit, settings, _MEMBERS_ON_TRIAL, effort.steps, seed)
        return teachers.network_log_q(network, check.design) - check.log_q

    boosted = _tune(_boosted_space, teachers.BOOSTED_START, boosted_errors, effort.trials, seed)
    network = _tune(_network_space, teachers.NETWORK_START, network_errors, effort.trials, seed)
    pair = Pair(
        teachers.fit_boosted_resistance(runs, boosted.settings, effort.trees, seed),
        teachers.fit_resistance(runs, network.settings, effort.members, effort.steps, seed),
        _best_weight(boosted.errors, network.pooled_errors),
    )
    return pair, {"xgboost": boosted.trials, "network": network.trials}


def _curve_pair(
    runs: Targets, validating: NDArray[np.bool_], effort: Effort, seed: int
) -> tuple[Pair, dict[str, list[Trial]]]:
    fit = runs.take(~validating)
    check = runs.take(validating)
    x = teachers.curve_inputs(check.design, check.log_q)

    def boosted_errors(settings: Settings) -> Array:
        trees = teachers.fit_boosted_curve(fit, settings, effort.trees, seed)
        return teachers.boosted_curve(trees, x) - check.curve

    def network_errors(settings: Settings) -> Array:
        network = teachers.fit_curve(fit, settings, _MEMBERS_ON_TRIAL, effort.steps, seed)
        return teachers.network_curve(network, x)[0] - check.curve

    trials = -(-effort.trials // 2)
    boosted = _tune(_boosted_space, teachers.BOOSTED_START, boosted_errors, trials, seed)
    network = _tune(_curve_network_space, teachers.CURVE_NETWORK_START, network_errors, trials, seed)
    pair = Pair(
        teachers.fit_boosted_curve(runs, boosted.settings, effort.trees, seed),
        teachers.fit_curve(runs, network.settings, 3 * effort.members, 2 * effort.steps, seed),
        _best_weight(boosted.errors, network.pooled_errors),
    )
    return pair, {"xgboost curve": boosted.trials, "network curve": network.trials}


def _best_weight(boosted_errors: Array, network_errors: Array) -> float:
    """The share of the trees that gives the least squared error."""
    apart = network_errors - boosted_errors
    return float(np.clip((network_errors * apart).sum() / (apart**2).sum(), 0, 1))


def _boosted_space(trial: optuna.Trial) -> None:
    trial.suggest_int("max_depth", 3, 7)
    trial.suggest_float("eta", 0.02, 0.1, log=True)
    trial.suggest_float("subsample", 0.4, 0.9)
    trial.suggest_float("colsample_bynode", 0.15, 0.8)
    trial.suggest_float("min_child_weight", 1, 20, log=True)


def _network_space(trial: optuna.Trial) -> None:
    trial.suggest_categorical("width", [48, 64, 96])
    trial.suggest_int("depth", 2, 3)
    trial.suggest_float("decay", 0.03, 1.0, log=True)


def _curve_network_space(trial: optuna.Trial) -> None:
    # Wide members with little decay do worse alone, and better as the full ensemble, than a trial can show.
    trial.suggest_categorical("width", [128, 160])
    trial.suggest_int("depth", 3, 4)
    trial.suggest_float("decay", 0.06, 0.12, log=True)


def _tune(
    space: Callable[[optuna.Trial], None],
    start: Settings,
    errors_of: Callable[[Settings], Array],
    trials: int,
    seed: int,
) -> _Tuned:
    errors = []

    def objective(trial: optuna.Trial) -> float:
        space(trial)
        errors.append(errors_of(trial.params))
        return rms(errors[-1])

    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=seed, n_startup_trials=4))
    study.enqueue_trial(start)
    study.optimize(objective, n_trials=trials)
    record = [Trial(params=trial.params, validation_rms=trial.value) for trial in study.trials]
    return _Tuned(study.best_params, errors[study.best_trial.number], np.mean(errors, axis=0), record)

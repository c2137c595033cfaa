"""Choosing the next FE runs where the ensemble is least sure."""

import numpy as np
import pandas as pd
import torch
from scipy.spatial.distance import cdist

from surrogate.errors import InputError
from surrogate.inputs.batch import to_design
from surrogate.learn.emulator import teachers
from surrogate.learn.emulator.dimensionless import inputs
from surrogate.learn.emulator.networks import Ensemble
from surrogate.learn.emulator.runs import Array, Targets
from surrogate.learn.emulator.training import is_held_out

_LEAST_RUNS = 4
_MEMBERS = 8
_STEPS = 1500
_CURVE_MEMBERS = 4
_CURVE_STEPS_PER_RUN = 0.5


def least_certain(runs: pd.DataFrame, candidates: pd.DataFrame, count: int, seed: int) -> pd.DataFrame:
    """The ``count`` candidates on whose Q_m the members differ most, kept apart from one another."""
    ensemble = _resistance_ensemble(runs, seed)
    doubt = teachers.members_log_q(ensemble, to_design(candidates)).std(axis=0)
    return _apart(candidates, doubt, ensemble, count)


def least_certain_curves(runs: pd.DataFrame, candidates: pd.DataFrame, count: int, seed: int) -> pd.DataFrame:
    """The ``count`` candidates on whose load-slip curve the members differ most, kept apart from one another."""
    runs = runs[~is_held_out(runs)]  # the runs that score the emulator must not steer it
    resistance = _resistance_ensemble(runs, seed)
    known = teachers.over_emulated(Targets.of_runs(runs), resistance)
    steps = max(round(_CURVE_STEPS_PER_RUN * len(runs)), _STEPS)
    ensemble = teachers.fit_curve(known, teachers.CURVE_NETWORK_START, _CURVE_MEMBERS, steps, seed)
    c = to_design(candidates)
    x = teachers.curve_inputs(c, teachers.network_log_q(resistance, c))
    return _apart(candidates, teachers.curve_doubt(ensemble, x), resistance, count)


def _resistance_ensemble(runs: pd.DataFrame, seed: int) -> Ensemble:
    if len(runs) < _LEAST_RUNS:
        raise InputError(f"adaptive runs need at least {_LEAST_RUNS} finished space-filling runs first")
    torch.set_num_threads(1)
    return teachers.fit_resistance(Targets.of_runs(runs), teachers.NETWORK_START, _MEMBERS, _STEPS, seed)


def _apart(candidates: pd.DataFrame, doubt: Array, ensemble: Ensemble, count: int) -> pd.DataFrame:
    places = (inputs(to_design(candidates)) - ensemble.centre.numpy()) / ensemble.spread.numpy()
    chosen = []
    for _ in range(count):
        chosen.append(int(doubt.argmax()))
        # A run also informs the emulator about its neighbours, so they become less worth running.
        doubt *= 1 - np.exp(-cdist(places, places[chosen[-1:]], "sqeuclidean")[:, 0] / (places.shape[1] / 3))
    return candidates.iloc[chosen]

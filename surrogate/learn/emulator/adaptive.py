"""Choosing the next FE runs where the ensemble is least sure."""

import numpy as np
import pandas as pd
import torch
from scipy.spatial.distance import cdist

from surrogate.errors import InputError
from surrogate.inputs.batch import to_design
from surrogate.learn.emulator import teachers
from surrogate.learn.emulator.dimensionless import inputs
from surrogate.learn.emulator.runs import Targets

_LEAST_RUNS = 4
_MEMBERS = 8
_STEPS = 1500


def least_certain(runs: pd.DataFrame, candidates: pd.DataFrame, count: int, seed: int) -> pd.DataFrame:
    """The ``count`` candidates on whose Q_m the members differ most, kept apart from one another."""
    if len(runs) < _LEAST_RUNS:
        raise InputError(f"adaptive runs need at least {_LEAST_RUNS} finished space-filling runs first")
    torch.set_num_threads(1)
    ensemble = teachers.fit_resistance(Targets.of_runs(runs), teachers.NETWORK_START, _MEMBERS, _STEPS, seed)
    design = to_design(candidates)
    doubt = teachers.members_log_q(ensemble, design).std(axis=0)
    places = (inputs(design) - ensemble.centre.numpy()) / ensemble.spread.numpy()
    chosen = []
    for _ in range(count):
        chosen.append(int(doubt.argmax()))
        # A run also informs the emulator about its neighbours, so they become less worth running.
        doubt *= 1 - np.exp(-cdist(places, places[chosen[-1:]], "sqeuclidean")[:, 0] / (places.shape[1] / 3))
    return candidates.iloc[chosen]

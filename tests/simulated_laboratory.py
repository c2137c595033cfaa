"""A SYNTHETIC laboratory for judging ``plan``. Its truth differs from the model, also in ways that it cannot learn."""

from itertools import product

import numpy as np
import pandas as pd

from surrogate import Predictor

_DECK = {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
_LAYOUTS = [{"n_r": 1}, *(_DECK | {"n_r": n_r, "position": side} for n_r, side in product((1, 2), "FCU"))]
CANDIDATES = pd.DataFrame(
    {"d_mm": d_mm, "h_sc_mm": 100, "f_c_mpa": f_c_mpa, "normal_load_ratio": pressed} | layout
    for d_mm, f_c_mpa, pressed, layout in product((13, 16, 19), (25, 45), (0, 0.1), _LAYOUTS)
)
WANTED = pd.DataFrame(
    {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": f_c_mpa, "normal_load_ratio": 0, "n_r": 2, "position": side}
    | _DECK
    for f_c_mpa, side in product((28, 33, 38), "CU")
)


def true_q_m_kn(connections):
    """A loose rig and a brittle mix; thick studs that are weak, and a normal load that helps more than it should."""
    rig = connections.assign(uplift_restraint=0.15, concrete_toughness=0.2)
    bias = -0.08 - 0.3 * np.log(connections.d_mm / 16) + 1.5 * connections.normal_load_ratio
    return Predictor.load().resistance(rig).q_m_kn * np.exp(bias)


def with_results(connections, rng):
    q_m_kn = true_q_m_kn(connections) * np.exp(rng.normal(0, 0.06, len(connections)))
    return connections.assign(q_m_kn=q_m_kn, study="simulated", specimen=connections.index.astype(str))

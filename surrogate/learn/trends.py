"""Sweeps that check a model's trends: Q_m never falls as a strength rises, and nothing steps."""

import numpy as np
import pandas as pd

from surrogate.inputs import batch
from surrogate.inputs.sampling import sample_connections
from surrogate.model.predictor import Predictor

RISING = {"f_c_mpa": (15, 115), "f_u_mpa": (400, 650), "d_mm": (10, 32), "t_mm": (0.7, 2.0)}
_OTHERS = {"h_sc_mm": (50, 200), "h_p_mm": (38, 110), "b_0_mm": (60, 220), "normal_load_ratio": (1e-3, 0.2)}
_BASES = 64
_POINTS = 1000


def worst_trends(predictor: Predictor, seed: int) -> dict[str, float]:
    """The largest fall of ln Q_m along a ``RISING`` input, and its largest step in any sweep of 1000 points."""
    # Without these, the rib and the yield strength follow the swept input, as they do for most users.
    bases = sample_connections(_BASES, seed).drop(columns=["f_y_mpa", "b_top_mm", "b_bot_mm", "e_mm"])
    sides = pd.Series(np.resize(["C", "F", "U"], _BASES)).where(bases.ribs == "across")
    bases["position"] = bases.position.fillna(sides)
    falls = [0.0]
    steps = [0.0]
    for name, (low, high) in (RISING | _OTHERS).items():
        sweep = bases.loc[bases.index.repeat(_POINTS)].assign(
            **{name: np.tile(np.geomspace(low, high, _POINTS), _BASES)}
        )
        sweep = sweep[bases[name].notna().to_numpy().repeat(_POINTS)]
        valid = ~batch.bad_rows(batch.check(sweep)[1], len(sweep))
        log_q = np.full(len(sweep), np.nan)
        resistance = predictor.resistance(sweep[valid])
        log_q[valid] = np.where(resistance.in_domain | (name in RISING), np.log(resistance.q_m_kn), np.nan)
        table = log_q.reshape(-1, _POINTS)
        steps.append(np.nanmax(abs(np.diff(table))))
        if name in RISING:
            falls.append(np.nanmax(np.fmax.accumulate(table, axis=1) - table))
    return {"largest_fall": float(max(falls)), "largest_step": float(max(steps))}

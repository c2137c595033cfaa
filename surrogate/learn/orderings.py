"""Comparisons that any engineer would make between two ordinary connections, and how a model fares in them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from surrogate.inputs import batch
from surrogate.inputs.sampling import in_solid_slab, ordinary_connections
from surrogate.model.predictor import Predictor

_DESIGNS = 2048


def comparisons(seed: int) -> Iterator[tuple[str, pd.DataFrame, pd.DataFrame]]:
    """Each ordering's name, with connections and the others that they may not be stronger than."""
    ordinary = ordinary_connections(_DESIGNS, seed)
    decks = ordinary[ordinary.slab != "solid"]
    yield "deck ≤ solid", decks, in_solid_slab(decks)

    normal = ordinary.drop(columns="density_kg_m3")
    yield (
        "lightweight ≤ normal",
        normal.assign(density_kg_m3=np.resize([1450, 1750, 2100], len(normal))),
        normal,
    )

    in_line = ordinary[ordinary.position != "staggered"]
    across = in_line[in_line.ribs == "across"].drop(columns="e_mm")
    yield "U ≤ C", across.assign(position="U"), across.assign(position="C")
    yield "C ≤ F", across.assign(position="C"), across.assign(position="F")

    spaced = in_line.assign(s_y_mm=in_line.s_y_mm.fillna(4 * in_line.d_mm))
    yield "two studs ≤ one", spaced.assign(n_r=2), spaced.assign(n_r=1)
    yield "three studs ≤ two", spaced.assign(n_r=3), spaced.assign(n_r=2)

    yield "shorter stud ≤ taller", ordinary, ordinary.assign(h_sc_mm=ordinary.slab_depth_mm - 5)


def worst_orderings(predictor: Predictor, seed: int) -> dict[str, float]:
    """For each ordering, the most by which ln Q_m goes against it; 0 if it never does."""
    worst = {}
    for name, weaker, stronger in comparisons(seed):
        problems = batch.check(weaker)[1] + batch.check(stronger)[1]
        buildable = ~batch.bad_rows(problems, len(weaker))
        ratio = (
            predictor.resistance(weaker[buildable]).q_m_kn / predictor.resistance(stronger[buildable]).q_m_kn
        )
        worst[name] = float(np.log(ratio).max(initial=0))
    return worst

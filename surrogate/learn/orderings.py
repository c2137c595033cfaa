"""Comparisons that any engineer would make between two ordinary connections, and how a model fares in them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from surrogate.inputs import batch
from surrogate.inputs.sampling import in_solid_slab, ordinary_connections
from surrogate.model.predictor import Predictor
from surrogate.model.unknowns import UNKNOWNS

_DESIGNS = 2048
_LARGEST_WELDED_THROUGH_MM = 20


class Comparison(NamedTuple):
    """No stud of ``weaker`` may carry more than ``most`` times the one in the same row of ``stronger``."""

    name: str
    weaker: pd.DataFrame
    stronger: pd.DataFrame
    most: float = 1.0


def comparisons(seed: int) -> Iterator[Comparison]:
    ordinary = ordinary_connections(_DESIGNS, seed)
    ordinary.loc[::2, [unknown.name for unknown in UNKNOWNS]] = np.nan  # as most users leave them
    decks = ordinary[ordinary.slab != "solid"]
    yield Comparison("deck ≤ solid", decks, in_solid_slab(decks))

    normal = ordinary.drop(columns="density_kg_m3")
    yield Comparison(
        "lightweight ≤ normal",
        normal.assign(density_kg_m3=np.resize([1450, 1750, 2100], len(normal))),
        normal,
    )

    in_line = ordinary[ordinary.position != "staggered"]
    across = in_line[in_line.ribs == "across"].drop(columns="e_mm")
    yield Comparison("U ≤ C", across.assign(position="U"), across.assign(position="C"))
    yield Comparison("C ≤ F", across.assign(position="C"), across.assign(position="F"))

    spaced = in_line.assign(s_y_mm=in_line.s_y_mm.fillna(4 * in_line.d_mm))
    yield Comparison("two studs ≤ one", spaced.assign(n_r=2), spaced.assign(n_r=1))
    yield Comparison("three studs ≤ two", spaced.assign(n_r=3), spaced.assign(n_r=2))
    in_rib = spaced[spaced.ribs == "across"]
    yield Comparison(
        "a rib of three ≤ 1.1 ribs of two", in_rib.assign(n_r=3), in_rib.assign(n_r=2), 1.1 * 2 / 3
    )

    weldable = decks[decks.d_mm <= _LARGEST_WELDED_THROUGH_MM]
    yield Comparison(
        "in a hole ≤ welded through",
        weldable.assign(welding="holes"),
        weldable.assign(welding="through_deck"),
    )

    yield Comparison("shorter stud ≤ taller", ordinary, ordinary.assign(h_sc_mm=ordinary.slab_depth_mm - 5))


def worst_orderings(predictor: Predictor, seed: int) -> dict[str, float]:
    """For each ordering, the most by which ln Q_m goes against it; 0 if it never does."""
    worst = {}
    for name, weaker, stronger, most in comparisons(seed):
        problems = batch.check(weaker)[1] + batch.check(stronger)[1]
        buildable = ~batch.bad_rows(problems, len(weaker))
        ratio = (
            predictor.resistance(weaker[buildable]).q_m_kn / predictor.resistance(stronger[buildable]).q_m_kn
        )
        worst[name] = float(np.log(ratio / most).max(initial=0))
    return worst

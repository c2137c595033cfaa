"""The regressors of each laboratory's own effects, and the prior on the solver's error along each.

The standard deviations here set only proportions: the evidence scales them.
"""

from collections.abc import Sequence

import numpy as np
import torch
from torch import Tensor

from surrogate.learn.correction.linear import DECK, EFFECTS, INTERCEPT, Array, Prior
from surrogate.learn.emulator import shape
from surrogate.model.features import NAMES

# The corrections of the curve, each a shift of one number of its shape.
SHAPE_SHIFTS = {
    "s_m": shape.S_M,
    "s_u90": shape.S_U90,
    "rise": shape.S_SERVICE,
    "rise_power": shape.RISE_POWER,
    "residual": shape.RESIDUAL,
    "break": shape.BREAK_LENGTH,
}
SLIPS = ("s_m", "s_u90")
SLIP_UNIT = 4.0  # slips scatter about four times as much as loads
_LOOSE_UNIT = 12.0  # for the other numbers of a shape, which one curve settles only roughly

# The features, then what the emulator itself says.
LOAD_REGRESSORS = (*NAMES, *EFFECTS)
SHAPE_REGRESSORS = (*NAMES, *EFFECTS, *(f"emulated_{name}" for name in SHAPE_SHIFTS))

# Per unit of a regressor: for any stud, and for what a deck adds.
LOAD_SD_OF_STUD = {
    **{INTERCEPT: 0.06, "d": 0.08, "f_c": 0.06, "f_u": 0.08, "density": 0.3, "h_sc": 0.06, "depth": 0.04},
    **{"narrow": 0.04, "mesh": 0.05, "normal_load": 0.03, "row": 0.02, "three": 0.08, "crowding": 0.02},
    "close_row": 0.05,
}
LOAD_SD_OF_DECK = {
    **{DECK: 0.1, "deck_d": 0.15, "deck_f_c": 0.08, "deck_f_u": 0.06, "deck_density": 0.2, "deck_row": 0.06},
    **{"deck_normal_load": 0.1, "along": 0.12, "reentrant": 0.12, "holes": 0.1, "staggered": 0.05},
    **{"stiffener": 0.04, "offset": 0.06, "h_p": 0.1, "b_0": 0.1, "taper": 0.05, "above_deck": 0.06},
    **{"t": 0.1, "deck_f_y": 0.03},
}
# A small correction where there are tests is no evidence for the kinds of connection that few have tested.
SELDOM_TESTED = ("along", "reentrant", "holes", "three", "density", "deck_density")
LOAD_OWN_SD = LOAD_SD_OF_STUD | LOAD_SD_OF_DECK | dict.fromkeys(EFFECTS, 0.0)
LOAD_KINDS = (INTERCEPT, DECK, *SELDOM_TESTED)

_SLIP_SD = {
    **{INTERCEPT: 0.15, "d": 0.2, "f_c": 0.15, "density": 0.6, DECK: 0.4, "deck_row": 0.2, "h_p": 0.4},
    **{"along": 0.3, "reentrant": 0.3, "holes": 0.3, "far_from_web": 0.4, "near_web": 0.4, "pressed": 0.3},
    "far_from_web_pressed": 0.3,
    **dict.fromkeys(EFFECTS, 0.0),
}
# The solver has no gap or weak layer at any stud's root, so what a deck's rise teaches holds in a solid slab too.
_RISE_SD = {INTERCEPT: 1.0, DECK: 0.3, "deck_row": 0.15, "far_from_web": 0.2, "near_web": 0.2}
# The fall has other causes in deck than in a solid slab.
_FALL_SD = {INTERCEPT: 0.3, DECK: 1.0, "deck_row": 0.3, "far_from_web": 0.3, "near_web": 0.3}
_SHAPE_SD = dict(zip(SHAPE_SHIFTS, (_SLIP_SD, _SLIP_SD, _RISE_SD, _RISE_SD, _FALL_SD, _FALL_SD), strict=True))
# Of the slope on the emulator's own number in deck: at 0 the solver's trends are believed, and at -1 ignored.
_TRUST_SD = 0.5
_SHAPE_SCALES = (0.5, 1, 2)

_PLACES = list(SHAPE_SHIFTS.values())
_PICKED = torch.eye(len(shape.TYPICAL))[:, _PLACES]
_TYPICAL = torch.tensor(shape.TYPICAL)[_PLACES]
_DECK = NAMES.index(DECK)


def shape_prior(name: str) -> Prior:
    """The prior of the correction of one of ``SHAPE_SHIFTS``, whose basis is just its regressors."""
    prior_sd = _SHAPE_SD[name] | {f"emulated_{name}": _TRUST_SD}
    hypotheses = np.outer(_SHAPE_SCALES, list(prior_sd.values()))
    return Prior(prior_sd, (), (hypotheses,), SLIP_UNIT if name in (*SLIPS, "rise") else _LOOSE_UNIT)


def of_load(inputs: Tensor, effects: Tensor) -> Tensor:
    """``LOAD_REGRESSORS``, from the features as (row, feature)."""
    return torch.cat([inputs, effects], 1)


def of_shape(inputs: Tensor, effects: Tensor, numbers: Tensor) -> Tensor:
    """``SHAPE_REGRESSORS``, from the features and the emulated shape."""
    return torch.cat([inputs, effects, inputs[:, _DECK : _DECK + 1] * (numbers @ _PICKED - _TYPICAL)], 1)


def chosen(table: Tensor, among: Sequence[str], names: Sequence[str]) -> Array:
    """The columns ``names`` of a table whose columns are ``among``."""
    return table[:, [among.index(name) for name in names]].double().numpy()

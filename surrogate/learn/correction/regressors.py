"""What the corrections are linear in, and how far the solver was judged able to be out in each."""

from collections.abc import Sequence

import torch
from torch import Tensor

from surrogate.learn.correction.linear import INTERCEPT, RESTRAINT, Array
from surrogate.learn.emulator import shape
from surrogate.model.features import NAMES

# The features, then what the emulator itself says: the restraint's effect, and its slips less the typical ones.
LOAD_REGRESSORS = (*NAMES, RESTRAINT)
SLIP_REGRESSORS = (*NAMES, "emulated_s_m", "emulated_s_u90")
_UNKNOWN_RESTRAINT = NAMES.index("restraint_unknown")

# Standard deviations per unit of a regressor. They are judgements, not fitted.
LOAD_PRIOR_SD = {
    **{INTERCEPT: 0.06, "d": 0.08, "f_c": 0.06, "f_u": 0.08, "density": 0.3, "h_sc": 0.06, "depth": 0.04},
    **{"narrow": 0.04, "mesh": 0.05, "normal_load": 0.03, "row": 0.02, "three": 0.06, "crowding": 0.02},
    **{"close_row": 0.05, "deck": 0.1, "deck_d": 0.15, "deck_f_c": 0.08, "deck_f_u": 0.06, "deck_row": 0.06},
    **{"deck_normal_load": 0.1, "along": 0.12, "reentrant": 0.12, "holes": 0.1, "staggered": 0.05},
    **{"stiffener": 0.04, "offset": 0.06, "h_p": 0.1, "b_0": 0.1, "taper": 0.05, "above_deck": 0.06},
    # The solver knows nothing of a weld that is too large to be made well through the sheet.
    "oversize": 0.15,
    # The restraint is each laboratory's own unknown, so it has next to no shared weight.
    **{"t": 0.1, "deck_f_y": 0.03, RESTRAINT: 1e-4},
}
SLIP_PRIOR_SD = {
    **{INTERCEPT: 0.15, "d": 0.2, "f_c": 0.15, "density": 0.6, "deck": 0.4, "deck_row": 0.15, "along": 0.3},
    **{"reentrant": 0.3, "holes": 0.3, "far_from_web": 0.5, "near_web": 0.5, "pressed": 0.4},
    "far_from_web_pressed": 0.4,
}
# Real slips may vary more or less with the design than the tempered ones do.
SHRINKAGE_SD = 0.25


def of_load(inputs: Tensor, restraint_effect: Tensor) -> Tensor:
    """``LOAD_REGRESSORS``, from the features as (row, feature)."""
    return torch.cat([inputs, restraint_effect * inputs[:, _UNKNOWN_RESTRAINT : _UNKNOWN_RESTRAINT + 1]], 1)


def of_slips(inputs: Tensor, numbers: Tensor) -> Tensor:
    """``SLIP_REGRESSORS``, from the features and the numbers of the emulated shape."""
    return torch.cat([inputs, numbers[:, :2] - torch.tensor(shape.TYPICAL[:2])], 1)


def chosen(table: Tensor, among: Sequence[str], names: Sequence[str]) -> Array:
    """The columns ``names`` of a table whose columns are ``among``."""
    return table[:, [among.index(name) for name in names]].double().numpy()

"""What is taken off the solver's curves before any test is seen, because they are known to overstate it."""

import torch
from torch import Tensor

from surrogate.learn.emulator import shape
from surrogate.model.features import NAMES

# Deck tests of one class scatter by a factor of 1.6, replicates and laboratories included. The solver's slips
# scatter nearly as much from the design alone, so only about half of that can be real.
_DOUBTED_IN_DECK = 0.5
# What a deck's curve is drawn towards: the middle of the slip medians, and the slow fall of the solver's
# cones, since deck tests nearly all end in a cone.
_DECK_TYPICAL = {shape.S_M: 1.1, shape.S_U90: 1.8, shape.FALL_POWER: -3.0, shape.RESIDUAL: 0.7}
# With no gap or weak layer at the root, the solver is nearly three times as stiff as the 100 kN/mm of
# EN 1994-1-1 A.3. This shift of the rise's scale goes about half way, in logarithms.
_SOFTER_RISE = 0.7

_PLACES = range(len(shape.TYPICAL))
_DOUBTED = torch.tensor([_DOUBTED_IN_DECK * (place in _DECK_TYPICAL) for place in _PLACES])
_TARGET = torch.tensor([_DECK_TYPICAL.get(place, 0.0) for place in _PLACES])
_SHIFT = torch.tensor([_SOFTER_RISE * (place == shape.RISE_SCALE) for place in _PLACES])
_DECK = NAMES.index("deck")


def tempered(inputs: Tensor, numbers: Tensor) -> Tensor:
    """The numbers of emulated shapes, as the correction starts from them. ``inputs`` is (row, feature)."""
    return numbers + _SHIFT + inputs[:, _DECK : _DECK + 1] * _DOUBTED * (_TARGET - numbers)

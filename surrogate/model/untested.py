"""Kinds of connection that a model may know from FE runs alone. Its manifest names those that it does."""

from collections.abc import Callable
from typing import NamedTuple

from surrogate.inputs.design import REENTRANT, Design, Mask


class Kind(NamedTuple):
    words: str
    applies: Callable[[Design], Mask]


UNTESTED = {
    "reentrant": Kind("re-entrant deck", lambda c: c.slab == REENTRANT),
    "holes": Kind("studs in holes", lambda c: c.holes == 1),
    "along": Kind("ribs along the beam", lambda c: c.ribs_along == 1),
    "three": Kind("three studs in a row", lambda c: c.n_r == 3),
}

"""Whether tests lie near a connection, and if not, in what the nearest ones differ."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from surrogate.inputs.defaults import LIGHTWEIGHT_BELOW_KG_M3
from surrogate.inputs.design import Design, Designs, Values
from surrogate.inputs.fields import LIMITS

# A test is near if it is of the same kind, and within these of the connection.
_DENSITY_KG_M3 = 250
_DIAMETER_FACTOR = 1.1
_STRENGTH_FACTOR = 1.5
_GROUP_BELOW_D = 5  # EN 1994's least spacing along the beam
# The steps in which the three are compared.
_DENSITY_STEP = 100
_STRENGTH_STEP = 5
_RIBS_ALONG = 3  # after the codes of ``slab``

# By the first field of ``Tested`` in which every test differs, counted from 1. Tests are near at 0.
LACKING = {
    1: "this kind of slab",
    2: "this welding in such a slab",
    3: "concrete of about this density in such a slab",
    4: "this number of studs in a row in such a slab",
    5: "this spacing along the beam in such a slab",
    6: "a stud of about this diameter in such a connection",
    7: "concrete of about this strength in such a connection",
}


class Tested(NamedTuple):
    """A kind of connection, in whole numbers. Manifests store these, so their meaning is fixed."""

    slab: int  # as in ``Design``, or 3 for ribs along the beam
    holes: int
    density: int  # in 100 kg/m³; normal weight is 22
    n_r: int
    group: int  # 1 if closer than 5 d along the beam
    d_mm: int
    strength: int  # in 5 MPa


_NORMAL_WEIGHT = int(LIGHTWEIGHT_BELOW_KG_M3) // _DENSITY_STEP
_SHAPE = (
    4,
    2,
    _NORMAL_WEIGHT + 1,
    4,
    2,
    int(LIMITS["d_mm"][1]) + 1,
    int(LIMITS["f_c_mpa"][1]) // _STRENGTH_STEP + 3,
)


def _kind(c: Design) -> tuple[Values, ...]:
    """The fields of ``Tested``, not yet cut to whole numbers."""
    light = c.density_kg_m3 < LIGHTWEIGHT_BELOW_KG_M3
    return (
        c.slab + c.ribs_along * (_RIBS_ALONG - c.slab),
        c.holes,
        _NORMAL_WEIGHT + light * (c.density_kg_m3 / _DENSITY_STEP - _NORMAL_WEIGHT),
        c.n_r,
        c.s_long_mm < _GROUP_BELOW_D * c.d_mm,
        c.d_mm + 0.5,
        c.f_cm_mpa / _STRENGTH_STEP + 0.5,
    )


def kinds_of(tests: Designs) -> tuple[Tested, ...]:
    """The distinct kinds among some tests."""
    return tuple(Tested(*row) for row in np.unique(np.array(_kind(tests)).astype(int).T, axis=0).tolist())


class Nearness:
    """A table over every kind of connection, so that an answer costs one look-up."""

    def __init__(self, tested: Iterable[Tested]) -> None:
        self._table = np.ones(_SHAPE, dtype=np.int8)
        near = [_neighbourhood(kind) for kind in tested]
        for matched in range(1, len(_SHAPE) + 1):
            for ranges in {kind[:matched] for kind in near}:
                self._table[tuple(slice(low, high + 1) for low, high in ranges)] = (matched + 1) % (
                    len(_SHAPE) + 1
                )

    def lacking(self, c: Design) -> Values:
        """What the nearest tests lack, as a key of ``LACKING``, or 0 where tests lie near."""
        if isinstance(c.d_mm, np.ndarray):
            return self._table[tuple(np.asarray(values, np.intp) for values in _kind(c))]
        return self._table.item(*map(int, _kind(c)))


def _neighbourhood(kind: Tested) -> tuple[tuple[int, int], ...]:
    """The first and the last value of each field that is near ``kind``."""
    reach = _DENSITY_KG_M3 // _DENSITY_STEP
    lightweight = (kind.density - reach, min(kind.density + reach, _NORMAL_WEIGHT - 1))
    return (
        (kind.slab, kind.slab),
        (kind.holes, kind.holes),
        lightweight if kind.density < _NORMAL_WEIGHT else (_NORMAL_WEIGHT, _NORMAL_WEIGHT),
        (kind.n_r, kind.n_r),
        (kind.group, kind.group),
        (int(np.ceil(kind.d_mm / _DIAMETER_FACTOR)), int(kind.d_mm * _DIAMETER_FACTOR)),
        (int(np.ceil(kind.strength / _STRENGTH_FACTOR)), int(kind.strength * _STRENGTH_FACTOR)),
    )

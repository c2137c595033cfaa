"""``Design``: connections as the physics reads them, in numbers and with every default filled in."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from surrogate.inputs.fields import CHOICES

# A float for one connection, or an array with an entry for each of many. The same formula serves both,
# which a union of the two types could not tell a type checker.
Values: TypeAlias = Any

SOLID, TRAPEZOIDAL, REENTRANT = map(CHOICES["slab"].index, ("solid", "trapezoidal", "reentrant"))
CENTRAL, FAVOURABLE, UNFAVOURABLE, STAGGERED = map(CHOICES["position"].index, ("C", "F", "U", "staggered"))

HEAD_DIAMETER_OVER_D = 1.67
WELD_DIAMETER_OVER_D = 1.3


class Design(NamedTuple):
    """Connections with every default filled in: floats for one, equally long arrays for many.

    Words are coded by their place in ``CHOICES``. What has no meaning is 0, such as a solid slab's deck
    sizes or one stud's ``s_y_mm``. With ribs along the beam, the row is central in the trough.
    """

    slab: Values
    d_mm: Values
    h_sc_mm: Values
    f_cm_mpa: Values  # mean cylinder strength
    f_u_mpa: Values
    f_y_mpa: Values
    h_p_mm: Values
    b_0_mm: Values
    t_mm: Values
    b_top_mm: Values
    b_bot_mm: Values
    deck_f_y_mpa: Values
    holes: Values  # 0 or 1
    n_r: Values
    s_y_mm: Values  # between neighbours
    position: Values
    e_mm: Values  # of the favourable stud, in a staggered pair
    offset_mm: Values  # from the trough's middle, favourable positive; a staggered pair is at plus and minus
    stiffener: Values  # 0 or 1
    s_long_mm: Values  # infinite when wide, and with ribs across the beam
    slab_depth_mm: Values
    slab_width_mm: Values
    mesh_layers: Values
    normal_load_ratio: Values
    lightweight: Values  # 0 or 1
    density_kg_m3: Values
    ribs_along: Values  # 0 or 1
    uplift_restraint: Values
    concrete_toughness: Values
    defaults: Values  # which defaults were taken: read it with ``is_default`` and ``defaults_note``


def in_deck_else(c: Design, size: Values, in_solid_slab: float) -> Values:
    """One of the deck's sizes, with a stand-in where the slab is solid and the size therefore 0."""
    return size + in_solid_slab * (c.slab == SOLID)


class Ops(NamedTuple):
    """The few operations that differ between floats and arrays."""

    where: Callable[[Values, Values, Values], Values]
    minimum: Callable[[Values, Values], Values]
    maximum: Callable[[Values, Values], Values]
    empty: Callable[[Values], Values]
    any: Callable[[Values], Values]


FLOAT_OPS = Ops(
    where=lambda condition, yes, no: yes if condition else no,
    minimum=lambda a, b: b if b < a else a,  # quicker than min and max
    maximum=lambda a, b: b if b > a else a,
    empty=math.isnan,
    any=bool,
)
ARRAY_OPS = Ops(np.where, np.minimum, np.maximum, np.isnan, np.any)

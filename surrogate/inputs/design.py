"""``Design``: connections as the physics reads them, in numbers and with every default filled in."""

import math
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray
from typing_extensions import TypeVar  # typing's takes no default before Python 3.13

from surrogate.inputs.fields import CHOICES

Floats: TypeAlias = NDArray[np.float64]
# One formula serves a single connection, as plain floats, and many, as arrays with an entry for each.
# ``export`` runs the same formulas on stand-ins for arrays: see portable/tracing.py.
Values: TypeAlias = float | NDArray[Any]
Mask: TypeAlias = bool | NDArray[np.bool_]  # a condition on one connection, or on each of many
V = TypeVar("V", bound=Values, default=Values, covariant=True)

SOLID, TRAPEZOIDAL, REENTRANT = map(CHOICES["slab"].index, ("solid", "trapezoidal", "reentrant"))
CENTRAL, FAVOURABLE, UNFAVOURABLE, STAGGERED = map(CHOICES["position"].index, ("C", "F", "U", "staggered"))

HEAD_DIAMETER_OVER_D = 1.67
WELD_DIAMETER_OVER_D = 1.3


class Design(NamedTuple, Generic[V]):
    """Connections with every default filled in: floats for one, equally long arrays for many.

    Words are coded by their place in ``CHOICES``. What has no meaning is 0, such as a solid slab's deck
    sizes or one stud's ``s_y_mm``. With ribs along the beam, the row is central in the trough.
    """

    slab: V
    d_mm: V
    h_sc_mm: V
    f_cm_mpa: V  # mean cylinder strength
    f_u_mpa: V
    f_y_mpa: V
    h_p_mm: V
    b_0_mm: V
    t_mm: V
    b_top_mm: V
    b_bot_mm: V
    deck_f_y_mpa: V
    holes: V  # 0 or 1
    n_r: V
    s_y_mm: V  # between neighbours
    position: V
    e_mm: V  # of the favourable stud, in a staggered pair
    offset_mm: V  # from the trough's middle, favourable positive; a staggered pair is at plus and minus
    stiffener: V  # 0 or 1
    s_long_mm: V  # infinite when wide, and with ribs across the beam
    slab_depth_mm: V
    slab_width_mm: V
    mesh_layers: V
    normal_load_ratio: V
    lightweight: V  # 0 or 1
    density_kg_m3: V
    ribs_along: V  # 0 or 1
    uplift_restraint: V
    concrete_toughness: V
    defaults: V  # which defaults were taken: read it with ``is_default`` and ``defaults_note``


# A function that takes a plain ``Design`` accepts either of these.
OneDesign: TypeAlias = Design[float]
Designs: TypeAlias = Design[Floats]

absolute = cast(Callable[[Values], Values], abs)  # a type checker loses the type of ``abs`` of a union


def in_deck_else(c: Design, size: Values, in_solid_slab: float) -> Values:
    """One of the deck's sizes, with a stand-in where the slab is solid and the size therefore 0."""
    return size + in_solid_slab * (c.slab == SOLID)


class Ops(NamedTuple):
    """The few operations that differ between floats and arrays."""

    where: Callable[[Mask, Values, Values], Values]
    minimum: Callable[[Values, Values], Values]
    maximum: Callable[[Values, Values], Values]
    empty: Callable[[Values], Mask]
    any: Callable[[Values], bool | np.bool_]


FLOAT_OPS = Ops(
    where=lambda condition, yes, no: yes if condition else no,
    minimum=lambda a, b: b if b < a else a,  # quicker than min and max
    maximum=lambda a, b: b if b > a else a,
    empty=math.isnan,
    any=bool,
)
ARRAY_OPS = Ops(np.where, np.minimum, np.maximum, np.isnan, np.any)

"""The authors' quantities as our inputs, and the tests that our inputs cannot describe.

Their e_t runs from the top corner of the concrete rib that a stud bears towards, to the centre of the nearest
stud. Our e runs to that web's mid-height, and for a staggered pair from the farther stud.
"""

import numpy as np
import pandas as pd

from surrogate.evidence.repeats import DECK, SOLID_LIGHTWEIGHT
from surrogate.inputs.connection import INPUT_COLUMNS

_MEASURED = ("q_m_kn", "s_m_mm", "s_u90_mm")
_LIGHTWEIGHT_UP_TO_KG_M3 = 2000  # EN 206. Ordinary American mixes can be below EN 1992's 2,200
# E_cm over EN 1992's value for normal weight. Concrete of 1,900 kg/m³ has 0.75, and ACI's formula gives 0.78 or more.
_LIGHTWEIGHT_MODULUS = 0.75
_CENTRAL_WITHIN = 0.1  # of b_0, as in the default of ``position``


def connections(theirs: pd.DataFrame, database: str) -> pd.DataFrame:
    """Our inputs and measurements for each row. What the workbook does not give stays empty."""
    ours = theirs.filter([*INPUT_COLUMNS, *_MEASURED])
    from_cubes = theirs.f_c_mpa.isna() & theirs.f_cube_mpa.notna()
    ours = ours.assign(
        f_c_mpa=theirs.f_c_mpa.fillna(theirs.f_cube_mpa),
        f_c_basis=np.where(from_cubes, "cube", "cylinder"),
        # Their 0 means that there is no neighbour across the beam.
        s_y_mm=theirs.s_y_mm.where((theirs.n_r > 1) & (theirs.s_y_mm > 0)),
    )
    if database != DECK:
        return ours.assign(
            slab="solid", concrete_type="lightweight" if database == SOLID_LIGHTWEIGHT else "normal"
        )
    by_density = np.where(theirs.density_kg_m3 < _LIGHTWEIGHT_UP_TO_KG_M3, "lightweight", "normal")
    is_reentrant = theirs.b_top_mm < theirs.b_bot_mm
    by_widths = np.where(is_reentrant, "reentrant", "trapezoidal")
    is_staggered = _is_staggered(theirs)
    return ours.assign(
        concrete_type=theirs.concrete_type.where(theirs.concrete_type.notna(), by_density),
        slab=theirs.slab.where(theirs.slab.notna(), by_widths),
        b_0_mm=_b_0_mm(theirs),
        position=np.where(is_staggered, "staggered", _side(theirs)),
        e_mm=(_middle_mm(theirs) + theirs.s_x_mm / 2).where(is_staggered, nearest_e_mm(theirs)),
        # A pair in line along the beam is a staggered pair with no spacing across it.
        s_y_mm=ours.s_y_mm.mask(is_staggered & (theirs.s_y_mm == 0), 0.0),
    )


def nearest_e_mm(theirs: pd.DataFrame) -> pd.Series:
    """From the nearest stud to the mid-height of the web that it bears towards."""
    return theirs.e_t_mm - (theirs.b_top_mm - theirs.b_bot_mm) / 4


def beyond_our_inputs(theirs: pd.DataFrame, database: str) -> dict[int, str]:
    """Why each test must be set aside, where our inputs could describe it only by a default or a guess."""
    causes = {
        "it has no concrete strength": theirs.f_c_mpa.isna() & theirs.f_cube_mpa.isna(),
        "it has no strength of the stud": theirs.f_u_mpa.isna(),
    }
    if database == DECK:
        off_centre = _side(theirs) != "C"
        normal_modulus_mpa = 22_000 * (theirs.f_c_mpa / 10) ** 0.3
        is_soft = theirs.e_cm_mpa < _LIGHTWEIGHT_MODULUS * normal_modulus_mpa
        needed = ["b_top_mm", "b_bot_mm", "e_t_mm", "n_r"]
        causes |= {f"it has no {name}": theirs[name].isna() for name in needed}
        causes |= {
            "only a pair can be staggered": (theirs.n_r > 2) & (theirs.s_x_mm > 0),
            "its single studs have a spacing sx, so they may alternate sides": (
                (theirs.n_r == 1) & (theirs.s_x_mm > 0)
            ),
            "its staggered pair is not centred in the trough": _is_staggered(theirs) & off_centre,
            "its stated position contradicts et": (
                theirs.position.isin(["F", "U"]) & off_centre & (theirs.position != _side(theirs))
            ),
            "its low modulus suggests lightweight concrete, and it has no density": (
                is_soft & theirs.density_kg_m3.isna() & theirs.concrete_type.isna()
            ),
        }
    return {row: cause for cause, rows in reversed(causes.items()) for row in theirs.index[rows]}


def _is_staggered(theirs: pd.DataFrame) -> pd.Series:
    return (theirs.n_r == 2) & (theirs.s_x_mm > 0)


def _middle_mm(theirs: pd.DataFrame) -> pd.Series:
    return (theirs.b_top_mm + theirs.b_bot_mm) / 4


def _b_0_mm(theirs: pd.DataFrame) -> pd.Series:
    """The mean width of an open trough, and the least of a re-entrant one."""
    return theirs.b_top_mm.clip(upper=2 * _middle_mm(theirs))


def _side(theirs: pd.DataFrame) -> pd.Series:
    """F, U or C, for the centre of the studs in a rib."""
    centre_mm = nearest_e_mm(theirs) + (theirs.s_x_mm / 2).where(_is_staggered(theirs), 0.0)
    offset = (centre_mm - _middle_mm(theirs)) / _b_0_mm(theirs)
    sides = np.select([offset > _CENTRAL_WITHIN, offset < -_CENTRAL_WITHIN], ["F", "U"], "C")
    return pd.Series(sides, index=theirs.index)

"""Spremic et al. (2016): groups of four studs, two by two, closer together than EN 1994 allows."""

import math
from typing import NamedTuple

from surrogate.errors import InputError, Problem
from surrogate.inputs.batch import to_design
from surrogate.inputs.connection import SOLID, Connection
from surrogate.rules import ec4
from surrogate.rules.rule import below, texts_at

STUDS_IN_A_GROUP = 4
# Table 1: alpha_G by diameter in mm, for 100 mm studs that stand 3 d apart along the beam.
TABLE = {12.0: 1.00, 16.0: 0.95, 19.0: 0.86}
TABLE_H_SC_MM = 100.0
_SAME_SIZE_MM = 0.1  # a 3/4 in stud is a 19 mm stud


class StudGroup(NamedTuple):
    """A group's resistance and, for a given shear force and length, the groups that carry it."""

    stud_kn: float
    alpha_g: float
    group_kn: float
    groups_required: float | None  # shear force over group resistance, not rounded
    groups: int | None
    group_spacing_mm: float | None  # of that whole number of groups, evenly spread
    notes: str


def group_factor(d_mm: float, h_sc_mm: float, spacing_mm: float) -> float:
    """alpha_G. The paper has no formula, so between its entries this is the lower one; beyond them, none."""
    if not below(spacing_mm, 5 * d_mm):
        return 1.0
    problems = []
    if below(spacing_mm, 3 * d_mm - 3 * _SAME_SIZE_MM):
        problems.append(
            Problem(None, "spacing_mm", f"{spacing_mm:g} mm is less than 3 d, the least in the table")
        )
    if not min(TABLE) <= d_mm <= max(TABLE) + _SAME_SIZE_MM:
        problems.append(Problem(None, "d_mm", "studs closer than 5 d have a factor only from 12 to 19 mm"))
    if abs(h_sc_mm - TABLE_H_SC_MM) > 2:
        problems.append(Problem(None, "h_sc_mm", "studs closer than 5 d have a factor only if 100 mm high"))
    if problems:
        raise InputError(problems)
    return next(factor for size, factor in TABLE.items() if d_mm <= size + _SAME_SIZE_MM)


def stud_group(
    connection: Connection,
    spacing_mm: float,
    *,
    shear_kn: float | None = None,
    length_mm: float | None = None,
    basis: str = "design",
) -> StudGroup:
    """Give the resistance of a 2 x 2 group of studs in a solid slab, by equation (2) of Spremic et al.

    Parameters
    ----------
    connection : Connection
        The stud and its concrete, in mm and MPa.
    spacing_mm : float
        Between the studs along the beam, in mm.
    shear_kn : float, optional
        The longitudinal shear to be carried, in kN.
    length_mm : float, optional
        The length that carries it, in mm: half the span of a simply supported beam under uniform load.
    basis : {"mean", "characteristic", "design"}
        The strengths and the partial factor that are used.

    Returns
    -------
    StudGroup
        ``stud_kn``, ``alpha_g`` and ``group_kn``; for a shear and a length, ``groups`` and
        ``group_spacing_mm``.

    Examples
    --------
    >>> solid = studslip.Connection(d_mm=16, h_sc_mm=100, f_c_mpa="C30/37")
    >>> group = studslip.stud_group(solid, spacing_mm=50, shear_kn=1500, length_mm=4500)
    """
    given = {"spacing_mm": spacing_mm, "shear_kn": shear_kn, "length_mm": length_mm}
    problems = [
        Problem(None, name, f"{value:g} is not a positive number")
        for name, value in given.items()
        if value is not None and not 0 < value < math.inf
    ]
    if length_mm is not None and shear_kn is None:
        problems.append(Problem(None, "shear_kn", "is needed to space the groups over a length"))
    if connection.design.slab != SOLID:
        problems.append(Problem(None, "slab", "the group factor is for solid slabs only"))
    if problems:
        raise InputError(problems)

    factor = group_factor(connection.d_mm, connection.h_sc_mm, spacing_mm)
    single = ec4.RULE(to_design(connection), basis)
    stud_kn = float(single.kn[0])
    group_kn = factor * STUDS_IN_A_GROUP * stud_kn
    notes = [f"{basis} basis"]
    if connection.f_u_mpa is None:
        notes.append(f"defaults: f_u_mpa={connection.design.f_u_mpa:g}")
    if broken := texts_at(single.outside, 0):
        notes.append(f"ec4 outside its range: {', '.join(broken)}")
    if below(spacing_mm, 5 * connection.d_mm):
        notes.append("alpha_g is the table's at 3 d, for this diameter or the next larger")
        if connection.design.lightweight:
            notes.append("alpha_g outside its range: lightweight concrete")
    required = None if shear_kn is None else shear_kn / group_kn
    groups = None if required is None else math.ceil(required)
    group_spacing_mm = length_mm / groups if length_mm and groups else None
    if group_spacing_mm is not None and below(group_spacing_mm, spacing_mm + 5 * connection.d_mm):
        notes.append("the groups do not fit: less than 5 d is left between them")
    return StudGroup(stud_kn, factor, group_kn, required, groups, group_spacing_mm, "; ".join(notes))

"""The paper's specimen, scaled to any stud: shank, weld collar, base plate, springs and supports.

x runs up the stud from the plate's face and y is the direction of slip. Every size but the stud's height is
the paper's times d / 13 mm.
"""

from dataclasses import dataclass

import numpy as np

from surrogate.dowel.bearing import Bearing
from surrogate.dowel.elements import Elements, circle, rectangle
from surrogate.dowel.steel import Array
from surrogate.inputs.connection import HEAD_DIAMETER_OVER_D

PAPER_D_MM = 13.0
# The paper does not print the strength of the concrete in its bearing test, so this is our assumption.
ASSUMED_PAPER_F_CM_MPA = 30.0

_COLLAR_D_MM = 16.0
_COLLAR_HEIGHT_MM = 5.0
_PLATE_LENGTH_MM = 250.0
_PLATE_WIDTH_MM = 60.0
_PLATE_THICKNESS_MM = 16.0
_PLATE_F_Y_MPA = 300.0
_PLATE_ELEMENTS = 26
_CONTACT_MPA = 170_000.0
_SHANK_ELEMENTS = (4, 59)  # fewest and most


@dataclass(frozen=True)
class Specimen:
    """The frame model of a stud and its base plate. The stud's nodes and elements come first, from its base."""

    d_mm: float
    f_u_mpa: float
    heights_mm: Array  # of the stud's nodes
    collar_elements: int
    elements: Elements
    bearing: Bearing
    bearing_lengths_mm: Array  # of shank, at each of the stud's nodes
    contact_n_per_mm: Array  # at each of the plate's nodes
    head_nmm_per_rad: float
    held: tuple[int, ...]  # freedoms that cannot move
    loaded: int  # the freedom that the shear force acts on


def build(
    d_mm: float, h_sc_mm: float, f_cm_mpa: float, f_y_mpa: float, f_u_mpa: float, refinement: int = 1
) -> Specimen:
    """The model of one stud. ``refinement`` divides each of the stud's elements."""
    size = d_mm / PAPER_D_MM
    collar_mm = _COLLAR_HEIGHT_MM * size
    thickness_mm = _PLATE_THICKNESS_MM * size
    shank_elements = refinement * int(np.clip(round(h_sc_mm / collar_mm) - 1, *_SHANK_ELEMENTS))
    heights = np.r_[
        np.linspace(0, collar_mm, refinement + 1)[:-1], np.linspace(collar_mm, h_sc_mm, shank_elements + 1)
    ]
    along_plate = np.linspace(-0.5, 0.5, _PLATE_ELEMENTS + 1) * _PLATE_LENGTH_MM * size
    nodes = np.array([*((x, 0) for x in heights), *((-thickness_mm / 2, y) for y in along_plate)])
    head = len(heights) - 1
    under_stud = len(heights) + _PLATE_ELEMENTS // 2

    ends = [(node, node + 1) for node in range(len(nodes) - 1) if node != head]
    sections = [circle(_COLLAR_D_MM * size, f_y_mpa)] * refinement + [circle(d_mm, f_y_mpa)] * shank_elements
    sections += [rectangle(_PLATE_WIDTH_MM * size, thickness_mm, _PLATE_F_Y_MPA)] * _PLATE_ELEMENTS
    # A stiff link spans from the plate's centre line to its face.
    ends.append((under_stud, 0))
    sections.append(circle(10 * d_mm, np.inf))

    bearing = Bearing().scaled(size, f_cm_mpa / ASSUMED_PAPER_F_CM_MPA)
    # The paper gives no stiffness for the head's rotation. This is its overhang bedded on the same concrete.
    overhang_mm4 = np.pi / 64 * (HEAD_DIAMETER_OVER_D**4 - 1) * d_mm**4
    return Specimen(
        d_mm=d_mm,
        f_u_mpa=f_u_mpa,
        heights_mm=heights,
        collar_elements=refinement,
        elements=Elements.between(nodes, ends, sections),
        bearing=bearing,
        bearing_lengths_mm=_tributary(heights),
        contact_n_per_mm=_CONTACT_MPA * _tributary(along_plate),
        head_nmm_per_rad=bearing.unloading_mpa / d_mm * overhang_mm4,
        held=(3 * head,),
        loaded=3 * under_stud + 1,
    )


def _tributary(places_mm: Array) -> Array:
    """Each element's length, shared equally between its two nodes."""
    return np.convolve(np.diff(places_mm), [0.5, 0.5])

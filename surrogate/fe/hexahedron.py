"""The one-point hexahedron: mean gradient, hourglass modes and nodal forces.

Corner i + 2j + 4k lies at (i, j, k). A Hadamard transform turns the corner vectors into the modes
x, y, z and the hourglass modes xy, xz, yz, xyz. Those four carry the element's own bending stiffness,
and their stress yields together with the deviator, so hourglass control has no free constant.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.fe.blocks import Pointer, accumulate, get, get3, put3
from surrogate.fe.jit import HALF, THIRD, ZERO, f32, inline
from surrogate.fe.vectors import Mat, Vec, add, add_outer, add_scaled, apply, dot, scale, sub, times

# Fields that every hexahedron has. A material's own start at FIELDS.
GRADIENT = 0
WARP = 18
SIZE = 30
VOLUME = 33
STRESS = 34
BENDING = 40
WORK = 52
HOURGLASS_WORK = 53
FIELDS = 54

Four = tuple[Vec, Vec, Vec, Vec]

_X, _Y, _Z = (np.array([(corner >> axis & 1) * 2.0 - 1 for corner in range(8)]) for axis in range(3))
_MODES = np.array([_X, _Y, _Z, _X * _Y, _X * _Z, _Y * _Z, _X * _Y * _Z])


class Shape(NamedTuple):
    """What the reference geometry of hexahedra gives, computed once."""

    volume_mm3: NDArray[np.float64]
    gradient: NDArray[np.float64]  # (element, corner, axis): mean shape-function gradients
    warp_mm: NDArray[np.float64]  # (element, hourglass mode, axis)
    size_mm: NDArray[np.float64]  # (element, axis)

    def fields(self) -> dict[int, NDArray[np.float64]]:
        modal = np.einsum("ma,eai->emi", _MODES[:6], self.gradient) / 8
        return {GRADIENT: modal, WARP: self.warp_mm, SIZE: self.size_mm, VOLUME: self.volume_mm3}

    def stiffness_bound(self, young_mpa: float, poisson: float) -> NDArray[np.float64]:
        """A diagonal stiffness, (element, axis), that no deformation of the element exceeds."""
        shear = young_mpa / (2 + 2 * poisson)
        bulk = young_mpa / (3 - 6 * poisson)
        hourglass = _MODES[3:].T - self.gradient @ self.warp_mm.transpose(0, 2, 1)
        bound = np.empty_like(self.size_mm)
        for axis in range(3):
            moduli = np.where(np.arange(3) == axis, 3 * bulk, 2 * shear)
            bending = np.sqrt(young_mpa / 48) / self.size_mm[:, axis, None, None]
            root = np.concatenate([self.gradient * np.sqrt(moduli), hourglass * bending], axis=2)
            bound[:, axis] = np.linalg.eigvalsh(root.transpose(0, 2, 1) @ root)[:, -1]
        return bound * self.volume_mm3[:, None]


def shape(corners_mm: NDArray[np.float64]) -> Shape:
    """Integrate the shape-function gradients of (element, corner, axis) exactly, at 2 x 2 x 2 points."""
    volume = np.zeros(len(corners_mm))
    integral = np.zeros_like(corners_mm)
    signs = _MODES[:3].T
    for point in signs / np.sqrt(3):
        factors = 1 + signs * point
        natural = signs * factors.prod(axis=1, keepdims=True) / factors / 8
        tangents = natural.T @ corners_mm
        cofactor = np.cross(tangents[:, [1, 2, 0]], tangents[:, [2, 0, 1]])
        volume += (tangents[:, 0] * cofactor[:, 0]).sum(axis=1)
        integral += natural @ cofactor
    if (volume <= 0).any():
        raise ValueError("the mesh has an inverted element")
    gradient = integral / volume[:, None, None]
    return Shape(volume, gradient, _MODES[3:] @ corners_mm, (2 * (gradient**2).sum(axis=1)) ** -0.5)


@inline
def _sum_and_difference(low: Vec, high: Vec) -> tuple[Vec, Vec]:
    return add(high, low), sub(high, low)


@inline
def _face_modes(scratch: Pointer, first: int, lane: int) -> Four:
    sum_0, x_0 = _sum_and_difference(get3(scratch, first, lane), get3(scratch, first + 3, lane))
    sum_1, x_1 = _sum_and_difference(get3(scratch, first + 6, lane), get3(scratch, first + 9, lane))
    total, y = _sum_and_difference(sum_0, sum_1)
    x, xy = _sum_and_difference(x_0, x_1)
    return total, x, y, xy


@inline
def _put_face(scratch: Pointer, first: int, lane: int, total: Vec, x: Vec, y: Vec, xy: Vec) -> None:
    sum_0 = sub(total, y)
    sum_1 = add(total, y)
    x_0 = sub(x, xy)
    x_1 = add(x, xy)
    put3(scratch, first, lane, sub(sum_0, x_0))
    put3(scratch, first + 3, lane, add(sum_0, x_0))
    put3(scratch, first + 6, lane, sub(sum_1, x_1))
    put3(scratch, first + 9, lane, add(sum_1, x_1))


@inline
def increments(block: Pointer, scratch: Pointer, lane: int) -> tuple[Mat, Four]:
    """The displacement gradient and the hourglass amplitudes of the gathered increments."""
    low = _face_modes(scratch, 0, lane)
    high = _face_modes(scratch, 12, lane)
    z = sub(high[0], low[0])
    x, xz = _sum_and_difference(low[1], high[1])
    y, yz = _sum_and_difference(low[2], high[2])
    xy, xyz = _sum_and_difference(low[3], high[3])
    first = get3(block, GRADIENT, lane)
    gradient = scale(x, first[0]), scale(x, first[1]), scale(x, first[2])
    gradient = add_outer(gradient, y, get3(block, GRADIENT + 3, lane))
    gradient = add_outer(gradient, z, get3(block, GRADIENT + 6, lane))
    gradient = add_outer(gradient, xy, get3(block, GRADIENT + 9, lane))
    gradient = add_outer(gradient, xz, get3(block, GRADIENT + 12, lane))
    gradient = add_outer(gradient, yz, get3(block, GRADIENT + 15, lane))
    return gradient, (
        sub(xy, apply(gradient, get3(block, WARP, lane))),
        sub(xz, apply(gradient, get3(block, WARP + 3, lane))),
        sub(yz, apply(gradient, get3(block, WARP + 6, lane))),
        sub(xyz, apply(gradient, get3(block, WARP + 9, lane))),
    )


@inline
def _edge_strain_factors(block: Pointer, lane: int) -> Vec:
    size = get3(block, SIZE, lane)
    return f32(0.25) / size[0], f32(0.25) / size[1], f32(0.25) / size[2]


@inline
def _bend(block: Pointer, field: int, lane: int, strain: Vec, young_mpa: float) -> Vec:
    before = get3(block, field, lane)
    trial = add_scaled(before, strain, young_mpa)
    put3(block, field, lane, trial)
    return dot(trial, trial), dot(before, strain), dot(trial, strain)


@inline
def bend_elastically(
    block: Pointer, lane: int, hourglass: Four, young_mpa: float, intact: float
) -> tuple[float, float]:
    """Store the trial bending stresses. Returns their mean square, and their half of the step's work."""
    factors = _edge_strain_factors(block, lane)
    sums = _bend(block, BENDING, lane, times(hourglass[0], factors), young_mpa)
    sums = add(sums, _bend(block, BENDING + 3, lane, times(hourglass[1], factors), young_mpa))
    sums = add(sums, _bend(block, BENDING + 6, lane, times(hourglass[2], factors), young_mpa))
    sums = add(sums, _bend(block, BENDING + 9, lane, times(hourglass[3], factors), young_mpa))
    weight = HALF * THIRD * intact * get(block, VOLUME, lane)
    accumulate(block, HOURGLASS_WORK, lane, weight * sums[1])
    return THIRD * sums[0], weight * sums[2]


@inline
def _bending_force(block: Pointer, field: int, lane: int, relaxed: float, factors: Vec) -> Vec:
    stress = scale(get3(block, field, lane), relaxed)
    put3(block, field, lane, stress)
    return times(stress, factors)


@inline
def put_forces(
    block: Pointer, scratch: Pointer, lane: int, stress_volume: Mat, relaxed: float, intact: float
) -> None:
    """Corner forces from volume times stress, and from the bending stresses once scaled by ``relaxed``."""
    factors = scale(_edge_strain_factors(block, lane), THIRD * intact * get(block, VOLUME, lane))
    xy = _bending_force(block, BENDING, lane, relaxed, factors)
    xz = _bending_force(block, BENDING + 3, lane, relaxed, factors)
    yz = _bending_force(block, BENDING + 6, lane, relaxed, factors)
    xyz = _bending_force(block, BENDING + 9, lane, relaxed, factors)
    zero = (ZERO, ZERO, ZERO)
    total = add_outer(stress_volume, sub(zero, xy), get3(block, WARP, lane))
    total = add_outer(total, sub(zero, xz), get3(block, WARP + 3, lane))
    total = add_outer(total, sub(zero, yz), get3(block, WARP + 6, lane))
    total = add_outer(total, sub(zero, xyz), get3(block, WARP + 9, lane))
    x = apply(total, get3(block, GRADIENT, lane))
    y = apply(total, get3(block, GRADIENT + 3, lane))
    z = apply(total, get3(block, GRADIENT + 6, lane))
    xy = add(xy, apply(total, get3(block, GRADIENT + 9, lane)))
    xz = add(xz, apply(total, get3(block, GRADIENT + 12, lane)))
    yz = add(yz, apply(total, get3(block, GRADIENT + 15, lane)))
    _put_face(scratch, 0, lane, sub(zero, z), sub(x, xz), sub(y, yz), sub(xy, xyz))
    _put_face(scratch, 12, lane, z, add(x, xz), add(y, yz), add(xy, xyz))

"""Two-node Timoshenko elements with finite rotation (Reissner's strains) and one fibre section each."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.dowel import steel
from surrogate.dowel.steel import Array

FIBRES = 12
# An element's freedoms are x, y and rotation at its first node, then at its second.
_MEAN_ROTATION = np.array([0, 0, 0.5, 0, 0, 0.5])
_ROTATION_CHANGE = np.array([0, 0, -1.0, 0, 0, 1.0])
_CHORD_CHANGE = np.array([[-1.0, 0, 0, 1, 0, 0], [0, -1, 0, 0, 1, 0]])


class Section(NamedTuple):
    """A cross-section as layers of one steel."""

    offsets_mm: Array
    areas_mm2: Array
    shear_coefficient: float
    f_y_mpa: float


def circle(d_mm: float, f_y_mpa: float) -> Section:
    """Gauss-Chebyshev layers, which give a circle's area and second moment exactly."""
    angles = np.arange(1, FIBRES + 1) * np.pi / (FIBRES + 1)
    areas = np.pi * d_mm**2 / (2 * (FIBRES + 1)) * np.sin(angles) ** 2
    return Section(d_mm / 2 * np.cos(angles), areas, 0.89, f_y_mpa)


def rectangle(width_mm: float, depth_mm: float, f_y_mpa: float) -> Section:
    """A rectangular section, as Gauss-Legendre layers over its depth."""
    points, weights = np.polynomial.legendre.leggauss(FIBRES)
    return Section(depth_mm / 2 * points, width_mm * depth_mm / 2 * weights, 0.85, f_y_mpa)


class Response(NamedTuple):
    """Every element's forces and stiffness at a given displacement."""

    forces: Array  # on its six freedoms
    stiffness: Array
    axial_strain: Array
    curvature_per_mm: Array
    fibres: steel.Fibres


@dataclass(frozen=True)
class Elements:
    """All the elements of a frame, as arrays."""

    freedoms: NDArray[np.int_]
    chords_mm: Array
    offsets_mm: Array
    areas_mm2: Array
    moduli_mpa: Array
    f_y_mpa: Array

    @classmethod
    def between(cls, nodes_mm: Array, ends: list[tuple[int, int]], sections: list[Section]) -> "Elements":
        pairs = np.array(ends)
        offsets, areas, shear_coefficients, f_y = (np.array(values) for values in zip(*sections, strict=True))
        moduli = np.array([np.full(len(ends), steel.E_MPA), shear_coefficients * steel.G_MPA])
        freedoms = (3 * pairs[:, :, None] + np.arange(3)).reshape(-1, 6)
        chords = nodes_mm[pairs[:, 1]] - nodes_mm[pairs[:, 0]]
        return cls(freedoms, chords, offsets, areas, moduli[:, :, None], f_y[:, None])

    def respond(self, displacements: Array, plastic_strain: Array) -> Response:
        own = displacements[self.freedoms]
        length = np.hypot(*self.chords_mm.T)
        angle = np.arctan2(self.chords_mm[:, 1], self.chords_mm[:, 0]) + own @ _MEAN_ROTATION
        cos = np.cos(angle)
        sin = np.sin(angle)
        along = np.array([cos, sin]).T / length[:, None]
        across = np.array([-sin, cos]).T / length[:, None]
        chord = self.chords_mm + own @ _CHORD_CHANGE.T
        stretch = (chord * along).sum(axis=1)
        shear = (chord * across).sum(axis=1)
        curvature = own @ _ROTATION_CHANGE / length

        y = self.offsets_mm
        area = self.areas_mm2
        strain = np.empty_like(plastic_strain)
        strain[0] = (stretch - 1)[:, None] - y * curvature[:, None]
        strain[1] = shear[:, None]
        fibres = steel.respond(strain, plastic_strain, self.moduli_mpa, self.f_y_mpa)
        n, v = (fibres.stress_mpa * area).sum(axis=2)
        m = -(fibres.stress_mpa[0] * area * y).sum(axis=1)
        weighted = fibres.tangent_mpa * area
        nn, nv, vv = weighted.sum(axis=2)
        nm, vm = -(weighted[:2] * y).sum(axis=2)
        section = np.array([[nn, nv, nm], [nv, vv, vm], [nm, vm, (weighted[0] * y**2).sum(axis=1)]]).T

        d_along = along @ _CHORD_CHANGE
        d_across = across @ _CHORD_CHANGE
        b = np.empty((len(length), 3, 6))
        b[:, 0] = d_along + shear[:, None] * _MEAN_ROTATION
        b[:, 1] = d_across - stretch[:, None] * _MEAN_ROTATION
        b[:, 2] = _ROTATION_CHANGE / length[:, None]
        forces = (np.array([n, v, m]).T[:, None] @ b)[:, 0] * length[:, None]
        turning = n[:, None] * d_across - v[:, None] * d_along
        turning -= (n * stretch + v * shear)[:, None] * _MEAN_ROTATION / 2
        half_geometric = turning[:, :, None] * _MEAN_ROTATION
        stiffness = b.mT @ section @ b + half_geometric + half_geometric.mT
        return Response(forces, stiffness * length[:, None, None], stretch - 1, curvature, fibres)

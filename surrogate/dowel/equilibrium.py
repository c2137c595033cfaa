"""One step of slip: Newton's method for the displacements and the shear force that goes with them."""

from typing import NamedTuple

import numpy as np

from surrogate.dowel.elements import Response
from surrogate.dowel.specimen import Specimen
from surrogate.dowel.steel import Array

SLIP = 1  # the freedom: y at the stud's base
_SIDES = np.array([[1.0], [-1.0]])  # concrete bears on the shank from either side
_ITERATIONS = 30
_HALVINGS = 5
_TOLERANCE = 1e-7  # of the shank's tensile strength


class State(NamedTuple):
    """The specimen in equilibrium."""

    displacements: Array
    load_n: float
    deepest_mm: Array  # indentation so far, by side and node
    response: Response

    @property
    def slip_mm(self) -> float:
        return float(self.displacements[SLIP])


def at_rest(specimen: Specimen) -> State:
    """The specimen before any slip or load."""
    displacements = np.zeros(specimen.elements.freedoms.max() + 1)
    response = specimen.elements.respond(displacements, np.zeros((2, *specimen.elements.areas_mm2.shape)))
    return State(displacements, 0.0, np.zeros((2, len(specimen.heights_mm))), response)


def advance(specimen: Specimen, last: State, guess: Array, slip_mm: float) -> State | None:
    """The state at ``slip_mm``, reached in one step from ``last``. None if the iteration does not settle."""
    tolerance_n = _TOLERANCE * specimen.f_u_mpa * specimen.d_mm**2
    held = list(specimen.held)
    # Moments are divided by d, to compare with forces.
    weights = np.tile([1.0, 1.0, 1 / specimen.d_mm], len(guess) // 3)
    weights[held] = 0
    # The slip is prescribed, so the loaded freedom's force is a reaction, and is no part of the residual.
    weights[specimen.loaded] = 0
    displacements = guess.copy()
    change = np.zeros_like(guess)
    displacements[SLIP] = slip_mm
    best = np.inf
    for _ in range(_ITERATIONS):
        for halving in range(_HALVINGS):
            tried = displacements + change / 2**halving
            forces, stiffness, response = _assemble(specimen, last, tried)
            unbalanced = float(np.linalg.norm(weights * forces))
            # With springs that open and close, full Newton steps can cycle, so halve them if need be.
            if unbalanced < 2 * best:
                break
        displacements = tried
        best = unbalanced
        if unbalanced < tolerance_n:
            deepest = np.maximum(last.deepest_mm, _indentation_mm(specimen, displacements))
            return State(displacements, float(forces[specimen.loaded]), deepest, response)
        equations = [*held, specimen.loaded]
        kept = [*held, SLIP]
        stiffness[equations] = 0
        forces[equations] = 0
        stiffness[equations, kept] = stiffness.max()
        try:
            change[:] = -np.linalg.solve(stiffness, forces)
        except np.linalg.LinAlgError:
            return None
    return None


def _indentation_mm(specimen: Specimen, displacements: Array) -> Array:
    return _SIDES * displacements[1 : 3 * len(specimen.heights_mm) : 3]


def _assemble(specimen: Specimen, last: State, displacements: Array) -> tuple[Array, Array, Response]:
    """Internal forces and tangent stiffness. With some 150 freedoms, a dense matrix is quick enough."""
    count = len(displacements)
    stud = 3 * len(specimen.heights_mm)
    freedoms = specimen.elements.freedoms
    response = specimen.elements.respond(displacements, last.response.fibres.plastic_strain)
    forces = np.bincount(freedoms.ravel(), response.forces.ravel(), count).astype(float, copy=False)
    places = freedoms[:, :, None] * count + freedoms[:, None, :]
    stiffness = np.bincount(places.ravel(), response.stiffness.ravel(), count**2).astype(float, copy=False)

    springs = np.zeros(count)
    springs[stud::3] = specimen.contact_n_per_mm * (displacements[stud::3] >= 0)
    springs[stud - 1] = specimen.head_nmm_per_rad
    forces += springs * displacements
    bearing, slope = specimen.bearing.respond(_indentation_mm(specimen, displacements), last.deepest_mm)
    forces[1:stud:3] += specimen.bearing_lengths_mm * (_SIDES * bearing).sum(axis=0)
    springs[1:stud:3] = specimen.bearing_lengths_mm * slope.sum(axis=0)
    stiffness[:: count + 1] += springs
    return forces, stiffness.reshape(count, count), response

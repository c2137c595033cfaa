"""The dowel's parts against closed forms."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from surrogate.dowel import steel
from surrogate.dowel.bearing import Bearing
from surrogate.dowel.elements import Elements, circle
from surrogate.dowel.equilibrium import advance, at_rest
from surrogate.dowel.history import run
from surrogate.dowel.specimen import build

E, G, H = steel.E_MPA, steel.G_MPA, steel.HARDENING_MPA


def stresses(*strains):
    plastic = np.zeros((2, 1, 1))
    for strain in strains:
        fibres = steel.respond(np.reshape(strain, (2, 1, 1)), plastic, np.reshape([E, G], (2, 1, 1)), 360.0)
        plastic = fibres.plastic_strain
    return fibres.stress_mpa.ravel()


def test_steel_hardens_linearly_and_keeps_its_elastic_range_on_reversal():
    peak = 360 + E * H / (E + H) * (0.02 - 360 / E)
    assert_allclose(stresses([0.02, 0]), [peak, 0])
    assert_allclose(stresses([0.02, 0], [0.02 - 720 / E, 0]), [peak - 720, 0])
    assert_allclose(stresses([0.02, 0], [-0.02, 0]), [-peak, 0])


def test_steel_yields_in_shear_at_f_y_over_root_3():
    tau_y = 360 / math.sqrt(3)
    assert_allclose(stresses([0, 0.02]), [0, tau_y + G * H / (3 * G + H) * (0.02 - tau_y / G)])


def bearing_force(indentation, deepest=0.0, law=None):
    return (law or Bearing()).respond(np.array([indentation]), np.array([deepest]))[0][0]


def test_bearing_follows_the_polynomial_then_holds_and_unloads_to_a_gap():
    at_half = 1000 * (1.1 / 2 + 9.4 / 4 - 13.9 / 8 + 5.5 / 16)
    assert bearing_force(0.5) == pytest.approx(at_half)
    assert bearing_force(10) == bearing_force(0.97) == pytest.approx(2094, abs=1)
    assert bearing_force(0.45, deepest=0.5) == pytest.approx(at_half - 8000 * 0.05)
    assert bearing_force(0.3, deepest=0.5) == bearing_force(-1) == 0
    assert bearing_force(1.0, law=Bearing().scaled(size=2, strength=1.5)) == pytest.approx(3 * at_half)


ELEMENT = Elements.between(np.array([[0.0, 0.0], [3.0, 4.0]]), [(0, 1)], [circle(13, 360)])
UNSTRAINED = np.zeros((2, *ELEMENT.areas_mm2.shape))


def test_a_large_rigid_rotation_strains_nothing():
    quarter_turn = np.array([0, 0, math.pi / 2, -4 - 3, 3 - 4, math.pi / 2])
    assert_allclose(ELEMENT.respond(quarter_turn, UNSTRAINED).forces, 0, atol=1e-6)


def test_the_tangent_is_the_derivative_of_the_forces_while_yielding():
    moved = np.array([0.01, -0.02, 0.05, -0.25, 0.23, 0.07])
    response = ELEMENT.respond(moved, UNSTRAINED)
    assert response.fibres.plastic_strain.any()
    columns = [
        (
            ELEMENT.respond(moved + nudge, UNSTRAINED).forces
            - ELEMENT.respond(moved - nudge, UNSTRAINED).forces
        )[0]
        for nudge in 1e-7 * np.eye(6)
    ]
    assert_allclose(response.stiffness[0], np.transpose(columns) / 2e-7, rtol=1e-4, atol=1)


def test_stiffness_converges_to_a_timoshenko_beam_on_an_elastic_foundation():
    d, k, slip = 13.0, 8000.0, 1e-3
    bending, shear = E * math.pi * d**4 / 64, 0.89 * G * math.pi * d**2 / 4
    # A long beam whose loaded end cannot turn: half of an infinite beam under a point load.
    decay = math.sqrt(k / shear + 2 * math.sqrt(k / bending))
    exact_n = slip * bending * decay / (math.sqrt(bending / k) + bending / shear)
    errors = []
    for refinement in (1, 2):
        specimen = build(d, 200, 30, 360, 450, refinement)
        nodes = np.c_[specimen.heights_mm, np.zeros_like(specimen.heights_mm)]
        ends = [(node, node + 1) for node in range(len(nodes) - 1)]
        shank = Elements.between(nodes, ends, [circle(d, 360)] * len(ends))
        bare = replace(
            specimen,
            elements=shank,
            bearing=Bearing((k,), k, math.inf),
            contact_n_per_mm=np.zeros(0),
            held=(0, 2),
            loaded=1,
        )
        start = at_rest(bare)
        errors.append(abs(advance(bare, start, start.displacements, slip).load_n / exact_n - 1))
    assert errors[0] < 0.01  # all of it discretisation, as the rate shows
    assert errors[0] / errors[1] == pytest.approx(4, rel=0.1)


def test_geometrically_similar_studs_give_similar_curves():
    small, large = (run(build(d, 6 * d, 30, 400, 480)).steps[-1] for d in (10, 20))
    assert (large.load_kn, large.slip_mm) == pytest.approx((4 * small.load_kn, 2 * small.slip_mm), rel=1e-3)

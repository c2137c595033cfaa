"""Elements, contact and time stepping against closed forms."""

import numpy as np
import pytest

from surrogate.fe import bars, concrete, contact, hexahedron, loads, sheet, steel


@pytest.mark.parametrize("material", ["concrete", "steel"])
def test_patch_of_distorted_elements_takes_a_uniform_strain_exactly(bench, material):
    b = bench((30, 30, 30), (3, 3, 3))
    inside = b.index[1:-1, 1:-1, 1:-1].ravel()
    b.points[inside] += np.random.default_rng(0).uniform(-3, 3, (8, 3))
    gradient = 1e-5 * np.array([[-3, 1, 0.5], [2, -1, 1], [-1, 0.5, -2]])
    exact = b.points @ gradient.T
    b.held[:], b.drive[:] = True, exact
    b.held[inside], b.drive[inside] = False, 0
    b.push(b.solid(material), 1.0, steps=4000, damping=0.5)

    np.testing.assert_allclose(b.system.nodes.displacement[inside, :3], exact[inside], atol=2e-7)
    young, poisson = (
        (steel.YOUNG_MPA, steel.POISSON)
        if material == "steel"
        else (b.materials.concrete.young_mpa, concrete.POISSON)
    )
    strain = (gradient + gradient.T) / 2
    stress = young / (1 + poisson) * (strain + poisson / (1 - 2 * poisson) * np.trace(strain) * np.eye(3))
    computed = getattr(b.system.elements, material).read(hexahedron.STRESS, 6)
    expected = [*np.diag(stress), stress[1, 2], stress[0, 2], stress[0, 1]]
    np.testing.assert_allclose(computed, np.tile(expected, (27, 1)), atol=2e-3 * abs(stress).max())


def test_a_stressed_steel_element_turns_through_a_right_angle_and_its_stress_turns_with_it(bench):
    b = bench((10, 10, 10))
    b.held[:], b.drive[:, 0] = True, b.points[:, 0]
    b.push(b.solid("steel"), 5e-4, steps=50)
    xx, yy, zz = b.system.elements.steel.read(hexahedron.STRESS, 3)[0]
    x, y, _ = (b.points * [1.0005, 1, 1]).T
    turned = [
        np.stack([x * np.cos(a) - y * np.sin(a), x * np.sin(a) + y * np.cos(a)], 1)
        for a in np.linspace(0, np.pi / 2, 1001)
    ]
    for move in np.diff(turned, axis=0):
        b.system.applied = b.system.applied._replace(drive=loads.pattern(move + 1e-20))
        b.system.advance(np.ones(1))
    np.testing.assert_allclose(
        b.system.elements.steel.read(hexahedron.STRESS, 6)[0], [yy, xx, zz, 0, 0, 0], atol=0.01 * xx
    )


def test_cantilever_of_four_elements_or_more_meets_its_plastic_collapse_load(bench):
    errors = []
    for through in (2, 4, 8):
        width_mm = 10 / through
        b = bench((50, width_mm, 10), (5 * through, 1, through), f_y_mpa=400)
        b.materials = b.materials._replace(steel=b.materials.steel._replace(hardening_mpa=np.float32(0)))
        b.held[b.at(0, 0), 0] = b.held[b.at(0, 0) & b.at(2, 5), 2] = b.held[b.at(1, 0), 1] = True
        b.drive[b.at(0, 50), 2] = 1
        load_n = b.push(b.solid("steel"), 2.0, steps=15_000 * through)
        errors.append(load_n[-5000:].mean() / (400 * width_mm * 10**2 / 4 / 50) - 1)
    assert abs(errors[0]) < 0.15
    assert errors[1:] == pytest.approx([0, 0], abs=0.025)


@pytest.mark.parametrize("friction", [0.0, 0.2, 0.5])
def test_a_sliding_block_meets_coulombs_friction(bench, friction):
    b = bench((20, 20, 10), (2, 2, 1))
    underside = b.index[:, :, 0].ravel()
    pairs = contact.Pairs(
        np.stack([0 * underside, underside], 1),
        np.tile([0, 0, 400 / 9], (9, 1)),
        np.zeros(9),
        np.full(9, friction),
    )
    b.held[b.at(2, 10)], b.drive[b.at(2, 10)] = True, (1, 0, -2e-3)
    b.push(b.solid("concrete") | {"contacts": contact.contact_group(pairs, 5000)}, 1.0)
    along, _, down, _ = b.system.nodes.force[b.at(2, 10)].sum(axis=0)
    assert -down > 1000
    assert along / -down == pytest.approx(friction, abs=0.005)


def test_the_restraint_holds_a_lifting_slab_down_by_a_share_of_the_driving_force(bench):
    b = bench((10, 10, 10))
    b.hold_three_faces()
    b.drive[b.at(0, 10), 0] = -1  # squeezed along x, the block swells upwards against the restraint
    top = b.at(2, 10)
    b.supports.restraint_limit[top, 2] = 0.1 / top.sum()
    b.supports.restraint_n_per_mm[top, 2] = 1e6
    b.push(b.solid("steel"), 0.005, damping=0.5)
    along, _, upward = b.system.elements.steel.read(hexahedron.STRESS, 3)[0]
    assert upward / along == pytest.approx(0.1, rel=0.01)


def test_a_bar_yields_and_unloads_elastically(bench):
    b = bench((100, 1, 1))
    b.held[:], b.drive[b.at(0, 100), 0] = True, 1
    ends = b.index[:, 0, 0][None]
    assert b.push({"bars": bars.bar_group(ends, b.points, np.array([38.0]))}, 1.0)[-1] == pytest.approx(
        38 * 500
    )
    assert b.system.advance(np.array([-0.1]))[0] == pytest.approx(38 * (500 - 200), rel=1e-4)


def test_sheet_yields_in_tension_and_then_tears(bench):
    b = bench((10, 10, 1), f_y_mpa=350, tear_mm=4)
    b.hold_three_faces()
    b.drive[b.at(0, 10), 0] = 1
    load_n = b.push(b.plate(0.9), 4.0)
    assert np.interp(0.1, b.travel_mm[1:], load_n) == pytest.approx(350 * 0.9 * 10, rel=0.02)
    assert load_n[-1] == 0
    assert (b.system.elements.membranes.read(sheet.STRETCH) >= 4).all()


def test_a_pinned_strip_of_sheet_buckles_at_eulers_load(bench):
    b = bench((100, 5, 1), (12, 1, 1), f_y_mpa=1000)
    b.points[:, 2] += 0.005 * np.sin(np.pi * b.points[:, 0] / 100)
    b.held[b.at(1, 0), 1], b.held[b.at(0, 0), ::2], b.held[b.at(0, 100), 2] = True, True, True
    b.drive[b.at(0, 100), 0] = -1
    load_n = b.push(b.plate(1.0), 0.1, steps=600_000, damping=0.3)
    # Between a beam's stiffness and an incompressible plate's, which is a third more.
    euler_n = np.pi**2 * steel.YOUNG_MPA * 5 / 12 / 100**2
    assert 0.9 < load_n[-50_000:].mean() / euler_n < 1.4
    assert abs(b.system.nodes.displacement[:, 2]).max() > 1

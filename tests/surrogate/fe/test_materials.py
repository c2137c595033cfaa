"""One element of each material against closed forms."""

import numpy as np
import pytest

from surrogate.fe import concrete, solids
from surrogate.fe.settings import Constants


def loaded(bench, size_mm, directions, **material):
    b = bench((size_mm,) * 3, **material)
    b.hold_three_faces()
    for axis, sign in directions.items():
        b.drive[b.at(axis, size_mm), axis] = sign
    return b


def test_concrete_follows_en_1992_to_its_uniaxial_strength_and_then_softens(bench):
    b = loaded(bench, 50, {0: -1})
    stress = b.push(b.solid("concrete"), 3.0, steps=200_000) / 50**2
    m = b.materials.concrete
    for eta in (0.5, 0.8):
        en_1992 = 30 * (m.plasticity_number * eta - eta**2) / (1 + (m.plasticity_number - 2) * eta)
        assert np.interp(eta * m.peak_strain * 50, b.travel_mm[1:], stress) == pytest.approx(
            en_1992, rel=0.01
        )
    assert stress.max() == pytest.approx(30, rel=0.01)
    assert stress[-1] < 0.3 * 30


def test_concrete_equibiaxial_strength(bench):
    b = loaded(bench, 50, {0: -1, 1: -1})
    assert b.push(b.solid("concrete"), 0.3).max() / 2 / 50**2 == pytest.approx(1.16 * 30, rel=0.01)


@pytest.mark.parametrize("size_mm", [(10, 10, 10), (40, 40, 40), (5, 40, 20)])
def test_concrete_tensile_strength_and_fracture_energy_do_not_depend_on_the_element(bench, size_mm):
    b = bench(size_mm)
    b.hold_three_faces()
    b.drive[b.at(0, size_mm[0]), 0] = 1
    stress = b.push(b.solid("concrete"), 0.8, steps=400_000) / (size_mm[1] * size_mm[2])
    constants = Constants()
    assert stress.max() == pytest.approx(constants.tensile_factor * 0.25 * 30 ** (2 / 3), rel=0.01)
    energy = stress @ np.diff(b.travel_mm)
    assert energy == pytest.approx(constants.fracture_energy_n_per_mm * 3**0.7, rel=0.04)


def test_toughness_moves_the_constants_from_the_brittle_ones_to_the_tough():
    assert Constants().at_toughness(0) == Constants()
    tough = Constants().at_toughness(1)
    assert (tough.tensile_factor, tough.fracture_energy_n_per_mm) == pytest.approx((1.2, 0.11))


def test_lightweight_concrete_follows_en_1992_section_11():
    normal, light, heavy = (concrete.concrete(30, density, Constants()) for density in (2200, 1650, 2500))
    assert light.young_mpa / normal.young_mpa == pytest.approx(0.75**2)
    assert light.f_t_mpa / normal.f_t_mpa == pytest.approx(0.4 + 0.6 * 0.75)
    assert heavy == normal


def test_confinement_slows_crushing():
    material, crushing = concrete.concrete(30, 2400, Constants()), []
    for lateral_mpa in (0.0, -8.0):
        stress = (
            tuple(np.float32([-30 + 4.83 * lateral_mpa, lateral_mpa, lateral_mpa])),
            (np.float32(0),) * 3,
        )
        strain = (tuple(np.float32([-1e-4, 2e-5, 2e-5])), (np.float32(0),) * 3)
        at_peak = concrete.History(*np.float32([0, 0, 30, 1]))
        size = np.float32(10)
        crushing.append(
            concrete.update(material, stress, strain, np.float32(0), (size,) * 3, size, at_peak)[2].crushing
        )
    assert 0 < crushing[1] < crushing[0] / 5


@pytest.mark.parametrize(("f_y_mpa", "f_u_mpa"), [(350, 450), (563, 610)])
def test_steel_yields_at_f_y_and_peaks_at_f_u(bench, f_y_mpa, f_u_mpa):
    b = loaded(bench, 10, {0: 1}, f_y_mpa=f_y_mpa, f_u_mpa=f_u_mpa)
    stress = b.push(b.solid("steel"), 2.5, steps=100_000) / 100
    assert np.interp(10 * f_y_mpa / 200_000 * 1.1, b.travel_mm[1:], stress) == pytest.approx(
        f_y_mpa, rel=0.01
    )
    assert stress.max() == pytest.approx(f_u_mpa, rel=0.005)


@pytest.mark.parametrize("size_mm", [5, 10])
def test_steel_fractures_in_tension_but_not_in_compression(bench, size_mm):
    pulled, pushed = (loaded(bench, size_mm, {2: sign}, fracture_mm=1.0) for sign in (1, -1))
    load_n = pulled.push(pulled.solid("steel"), 1.0)
    assert pulled.travel_mm[np.flatnonzero(load_n)[-1]] == pytest.approx(0.53, abs=0.03)
    pushed.push(pushed.solid("steel"), 1.0)
    assert pushed.system.elements.steel.read(solids.STRETCH)[0] < 0.02

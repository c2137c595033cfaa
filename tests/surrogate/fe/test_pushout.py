"""The mesh, and whole analyses at a coarse resolution."""

import json

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate import Connection
from surrogate.fe import hexahedron, pushout
from surrogate.fe.analysis import AnalysisError, analyse
from surrogate.fe.settings import Constants, Settings
from surrogate.fe.vtk import write_frames
from surrogate.inputs import batch
from surrogate.inputs.sampling import sample_connections

COARSE = Settings(refinement=0.7, steps=14_000)
STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
DECK = STUD | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


def run(inputs, **more):
    return analyse(Connection(**inputs | more).design, COARSE, keep_frames=True)


@pytest.fixture(scope="module")
def favourable():
    return run(DECK, position="F", stiffener="yes")


@settings(max_examples=25)
@given(st.integers(0, 10_000))
def test_any_sampled_design_meshes_with_the_studs_true_volume(seed):
    c = batch.to_connections(sample_connections(1, seed))[0].design
    model = pushout.build(c, Settings())
    volume = model.system.elements.steel.read(hexahedron.VOLUME).sum() / model.grid.stud_count
    head, collar = (1.67**2 - 1) * 0.5 * c.d_mm, (1.2**2 - 1) * 0.14 * c.d_mm
    assert volume == pytest.approx(np.pi / 4 * c.d_mm**2 * (c.h_sc_mm + head + collar), rel=0.04)


@pytest.mark.parametrize(
    "odd",
    [
        {"h_sc_mm": 61, "slab_depth_mm": 61},
        {"b_0_mm": 32, "mesh_layers": 2},
        {"n_r": 2, "position": "staggered", "s_y_mm": 0},
        {"n_r": 2, "s_y_mm": 32, "slab_width_mm": 110, "mesh_layers": 0},
        {"slab": "reentrant", "e_mm": 17.5, "stiffener": "yes", "welding": "holes"},
        {"h_p_mm": 15, "d_mm": 40, "h_sc_mm": 80},
    ],
)
def test_geometry_at_the_limits_meshes_and_moves(odd):
    model = pushout.build(Connection(**DECK | odd).design, Settings())
    assert 0 < model.system.advance(np.full(200, 1e-4))[-50:].mean() < 1e6


def test_energy_balances_and_the_run_is_quasi_static(favourable):
    h = favourable.history.iloc[5:]
    np.testing.assert_allclose(
        h.internal_j + h.friction_j + h.kinetic_j + h.damping_j, h.external_j, rtol=0.005
    )
    assert h.external_j.iloc[-1] == pytest.approx(np.trapezoid(favourable.history.load_kn, dx=0.1), rel=0.01)
    assert 0 < favourable.kinetic_ratio < 0.05


def test_root_and_weld_carry_the_whole_load_in_a_deck(favourable):
    h = favourable.history.iloc[3:15]
    assert (h.root_shear_kn + h.sheet_weld_kn).mean() == pytest.approx(h.load_kn.mean(), rel=0.02)
    assert (h.root_tension_kn > 0).all()
    assert (h.root_moment_knm > 0).all()


def test_the_same_input_gives_the_same_curve(favourable):
    assert run(DECK, position="F", stiffener="yes").history.equals(favourable.history)


def test_holes_take_the_sheets_share_away(favourable):
    in_holes = run(DECK, position="F", stiffener="yes", welding="holes")
    assert (in_holes.history.sheet_weld_kn == 0).all()
    assert in_holes.measures.q_m_kn < favourable.measures.q_m_kn


def test_a_run_that_is_too_fast_is_refused():
    with pytest.raises(AnalysisError, match=r"not quasi-static|unstable"):
        analyse(Connection(**DECK).design, Settings(refinement=0.7, steps=200))


def test_an_unstable_run_is_refused():
    with pytest.raises(AnalysisError, match="unstable"):
        analyse(Connection(**DECK).design, Settings(refinement=0.5, steps=1000, damping=-0.9))


def test_frames_open_in_meshio_with_the_slip_at_the_root(favourable, tmp_path):
    write_frames(favourable, tmp_path)
    last = json.loads((tmp_path / "frames.vtu.series").read_text())["files"][-1]
    mesh = meshio.read(tmp_path / last["name"])
    assert last["time"] == 15
    np.testing.assert_allclose(
        mesh.point_data["displacement_mm"][favourable.model.root_nodes, 0], 15, rtol=1e-3
    )
    assert {cells.type for cells in mesh.cells} == {"hexahedron", "triangle"}
    assert mesh.cell_data["crack_mm"][0].max() > 0.2


def test_the_version_names_every_setting():
    others = [Settings(steps=100), Settings(refinement=1.5), Settings(constants=Constants(friction=0.4))]
    assert len({settings.version for settings in [Settings(), *others]}) == 4

"""The mesh, and whole analyses at a coarse resolution."""

import json
import os
import subprocess
import sys

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate import Connection
from surrogate.fe import hexahedron, pushout
from surrogate.fe.analysis import AnalysisError, analyse, check
from surrogate.fe.grid import welded_through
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
    head = (1.67**2 - 1) * 0.5 * c.d_mm
    collar = 0 if welded_through(c) else (1.27**2 - 1) * 0.28 * c.d_mm
    assert model.grid.stud_count % c.n_r == 0 or 2 * model.grid.stud_count == c.n_r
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
        {"n_r": 3, "s_y_mm": 32, "position": "U", "stiffener": "yes"},
        {"ribs": "along", "b_0_mm": 32, "slab_width_mm": 100, "s_long_mm": 38},
        {"ribs": "along", "slab": "reentrant", "n_r": 3, "welding": "holes", "position": "F"},
        {"density_kg_m3": 1200, "uplift_restraint": 1},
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
    assert (h.root_moment_knm > 0).all()


def test_the_same_input_gives_the_same_curve(favourable):
    assert run(DECK, position="F", stiffener="yes").history.equals(favourable.history)


def test_holes_take_the_sheets_share_away(favourable):
    in_holes = run(DECK, position="F", stiffener="yes", welding="holes")
    assert (in_holes.history.sheet_weld_kn == 0).all()
    assert favourable.history.sheet_weld_kn.max() > 1


def test_a_run_that_is_too_fast_is_refused():
    with pytest.raises(AnalysisError, match=r"not quasi-static|unstable"):
        analyse(Connection(**DECK).design, Settings(refinement=0.7, steps=200))


# Which check a diverging run fails first depends on the processor's rounding.
def test_a_run_that_diverges_is_refused():
    with pytest.raises(AnalysisError, match=r"not quasi-static|unstable"):
        analyse(Connection(**DECK).design, Settings(refinement=0.5, steps=1000, damping=-0.9))


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda h: h.assign(external_j=1.05 * h.external_j), "unstable"),
        (lambda h: h.assign(internal_j=np.nan), "unstable"),
        (lambda h: h.assign(internal_j=0.9 * h.internal_j, kinetic_j=0.1 * h.internal_j), "not quasi-static"),
    ],
)
def test_each_check_names_its_cause(favourable, spoil, cause):
    with pytest.raises(AnalysisError, match=cause):
        check(spoil(favourable.history), 2.0)


# Each of these differs by a tenth or more, far beyond what rounding does to a crack's path.
@pytest.mark.parametrize(
    ("weaker", "stronger"),
    [
        (DECK, STUD),
        (DECK | {"position": "U"}, DECK | {"position": "F"}),
        (STUD | {"density_kg_m3": 1400}, STUD),
        (DECK | {"n_r": 3, "s_y_mm": 60}, DECK),
        (DECK | {"n_r": 2, "uplift_restraint": 0}, DECK | {"n_r": 2, "uplift_restraint": 1}),
        (DECK | {"ribs": "along", "b_0_mm": 36}, DECK | {"ribs": "along"}),
    ],
)
def test_the_orderings_that_an_engineer_checks_first(weaker, stronger):
    assert run(weaker).measures.q_m_kn < 0.96 * run(stronger).measures.q_m_kn


def test_a_cone_in_tough_concrete_lets_a_pair_slip_further():
    free = DECK | {"n_r": 2, "position": "F", "uplift_restraint": 0}
    brittle, tough = (run(free, concrete_toughness=toughness).measures for toughness in (0, 1))
    assert tough.s_u90_mm > 1.3 * brittle.s_u90_mm


def test_a_run_ends_once_its_stud_has_broken():
    result = run(STUD, d_mm=10, h_sc_mm=50, f_c_mpa=50)
    assert result.steps < 0.95 * COARSE.steps * COARSE.refinement
    assert result.history.slip_mm.iloc[-1] == 15
    assert result.history.load_kn.iloc[-1] == 0


def test_the_first_run_after_compiling_equals_a_cached_one(tmp_path):
    code = (
        "from surrogate import Connection; from surrogate.fe import analysis, settings;"
        f"run = analysis.analyse(Connection(**{DECK}).design, settings.Settings(0.7, 6000));"
        "print(run.history.load_kn.tolist())"
    )
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    fresh, cached = (
        subprocess.run(
            [sys.executable, "-c", code], env=environment, capture_output=True, text=True, check=True
        )
        for _ in range(2)
    )
    assert "Compiling" in fresh.stderr
    assert "Compiling" not in cached.stderr
    assert fresh.stdout == cached.stdout


def test_frames_open_in_meshio_with_the_slip_at_the_root(favourable, tmp_path):
    write_frames(favourable, tmp_path)
    last = json.loads((tmp_path / "frames.vtu.series").read_text())["files"][-1]
    mesh = meshio.read(tmp_path / last["name"])
    assert last["time"] > 4
    np.testing.assert_allclose(
        mesh.point_data["displacement_mm"][favourable.model.root_nodes, 0], last["time"], rtol=1e-3
    )
    assert {cells.type for cells in mesh.cells} == {"hexahedron", "triangle"}
    assert mesh.cell_data["crack_mm"][0].max() > 0.2


def test_the_version_names_every_setting():
    others = [Settings(steps=100), Settings(refinement=1.5), Settings(constants=Constants(friction=0.4))]
    assert len({settings.version for settings in [Settings(), *others]}) == 4

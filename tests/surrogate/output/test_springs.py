"""The OpenSees export runs in OpenSeesPy here. The Abaqus export is only read back."""

from itertools import pairwise
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate import Predictor
from surrogate.errors import InputError
from surrogate.output.springs import Spring, abaqus, opensees
from surrogate.tables import InputWarning
from tests.opensees import needs_opensees, ops

# Synthetic, with two slips that are the same once rounded.
SPRING = Spring(3, [0, 1, 1.0000001, 15], [0, 79.9, 80, 40], "two\nlines \\")


SLIP_MM = 15 * np.linspace(0, 1, 61) ** 2
SHAPES_KN = {
    "softening": 80 * np.sqrt(4 * SLIP_MM / (SLIP_MM**2 + 4)),
    "rising": 100 * (1 - np.exp(-0.709 * SLIP_MM)) ** 0.4,
    "level": np.minimum(200 * SLIP_MM, 90),
    "fracture": 100 * (1 - np.exp(-2 * SLIP_MM)) * (SLIP_MM < 7),
}


def define(*springs, units="si"):
    ops.wipe()
    exec(opensees(springs, units, python=True), {})


def respond(slips, tag=1):
    """The force in thousands, and the tangent, at each slip in turn."""
    ops.testUniaxialMaterial(tag)
    history = []
    for slip in slips:
        ops.setStrain(float(slip))
        history.append((ops.getStress() / 1000, ops.getTangent()))
    return np.transpose(history)


def path(*turns):
    return np.concatenate([np.linspace(start, end, 200) for start, end in pairwise(turns)])


@needs_opensees
def test_predicted_curves_are_followed_within_one_per_cent():
    curves = Predictor.load().curve(pd.read_csv(Path(__file__).parents[3] / "examples" / "connections.csv"))
    springs = [Spring(row, own.slip_mm, own.load_kn) for row, own in curves.groupby("row")]
    define(*springs)
    for tag, slip_mm, load_kn, _ in springs:
        np.testing.assert_allclose(respond(slip_mm, tag)[0], load_kn, atol=0.01 * load_kn.max())


@needs_opensees
@pytest.mark.parametrize("shape", SHAPES_KN)
@pytest.mark.parametrize("sign", [1, -1])
def test_an_analysis_runs_either_way_far_beyond_the_curve(shape, sign):
    load_kn = SHAPES_KN[shape]
    define(Spring(1, SLIP_MM, load_kn))
    ops.model("basic", "-ndm", 1, "-ndf", 1)
    ops.node(1, 0.0)
    ops.node(2, 0.0)
    ops.fix(1, 1)
    ops.element("zeroLength", 1, 1, 2, "-mat", 1, "-dir", 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(2, 1000.0 * sign)
    ops.system("BandGeneral")
    ops.numberer("Plain")
    ops.constraints("Plain")
    ops.test("NormDispIncr", 1e-9, 20)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", 2, 1, 0.05 * sign)
    ops.analysis("Static")
    for step in range(1, 601):
        assert ops.analyze(1) == 0, f"no equilibrium at {0.05 * step} mm"
        assert ops.getLoadFactor(1) == pytest.approx(np.interp(0.05 * step, SLIP_MM, load_kn), abs=2)


@needs_opensees
def test_unloading_after_the_peak_sheds_the_load_and_reloading_returns_to_the_curve():
    load_kn = SHAPES_KN["softening"]
    define(Spring(1, SLIP_MM, load_kn))
    slips = path(0, 9, 8.5, 9, 12)
    _, unloading, reloading, onwards = respond(slips)[0].reshape(4, -1)
    assert (np.diff(unloading) < 0).all()
    assert abs(unloading[-1]) < 0.1 * unloading[0]
    assert (np.diff(reloading) > 0).all()
    np.testing.assert_allclose(onwards, np.interp(slips[-200:], SLIP_MM, load_kn), atol=0.8)


@needs_opensees
def test_reverse_slip_meets_the_mirrored_curve_at_its_peak():
    load_kn = SHAPES_KN["softening"]
    define(Spring(1, SLIP_MM, load_kn))
    slips = path(0, 9, -2, -20)
    _, back, reverse = respond(slips)[0].reshape(3, -1)
    assert (np.diff(back) < 0).all()
    np.testing.assert_allclose(reverse, -np.interp(-slips[-200:], SLIP_MM, load_kn), atol=0.8)


@needs_opensees
@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.sampled_from(list(SHAPES_KN)), st.lists(st.floats(-20, 20), min_size=2, max_size=6))
def test_no_history_passes_the_peak_or_gives_back_energy(shape, turns):
    load_kn = SHAPES_KN[shape]
    define(Spring(1, SLIP_MM, load_kn))
    slips = path(0, *turns)
    force_kn, _ = respond(slips)
    assert np.abs(force_kn).max() <= 1.01 * load_kn.max()
    work = np.cumsum(np.diff(slips) * (force_kn[1:] + force_kn[:-1]) / 2)
    assert work.min() > -1e-6


@needs_opensees
@pytest.mark.parametrize("shape", SHAPES_KN)
def test_the_tangent_is_never_zero(shape):
    define(Spring(1, SLIP_MM, SHAPES_KN[shape]))
    assert np.abs(respond(np.linspace(0.01, 200, 2000))[1]).min() > 1e-3


@needs_opensees
def test_kips_and_inches():
    define(SPRING, units="us")
    assert 1000 * respond([1 / 25.4], tag=3)[0] == pytest.approx([80 / 4.448222], rel=1e-4)


def test_tcl_has_the_same_commands_as_python():
    text = opensees([SPRING])
    assert "Force in N, slip in mm" in text
    assert "# two lines /\n" in text
    calls = []
    script = opensees([SPRING], python=True).replace("import openseespy.opensees as ops", "")
    exec(script, {"ops": SimpleNamespace(uniaxialMaterial=lambda *arguments: calls.append(arguments))})
    commands = [line.split() for line in text.splitlines() if line and not line.startswith("#")]
    assert commands == [["uniaxialMaterial", *map(str, call)] for call in calls]


def test_abaqus_gives_force_then_slip_both_ways():
    lines = [line for line in abaqus([SPRING]).splitlines() if not line.startswith("**")]
    assert lines[0] == "*Connector Behavior, name=STUD-3, extrapolation=CONSTANT, regularize=OFF"
    assert lines[1] == "*Connector Elasticity, component=1, nonlinear"
    points = [tuple(map(float, line.split(","))) for line in lines[2:]]
    assert points == [(-40_000, -15), (-80_000, -1), (0, 0), (80_000, 1), (40_000, 15)]


def test_falling_slips_are_refused():
    with pytest.raises(InputError, match="slips that rise"):
        abaqus([Spring(1, [0, 2, 1], [0, 1, 2])])


@needs_opensees
def test_a_dip_that_cannot_be_followed_is_told():
    with pytest.warns(InputWarning, match="off by 30% of the peak"):
        define(Spring(1, [0, 1, 2, 3], [0, 80, 60, 100]))
    assert respond([1, 2, 3])[0] == pytest.approx([80, 90, 100], rel=1e-3)

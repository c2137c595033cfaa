"""The composite beam against Newmark's closed form and against the same beam in OpenSees."""

import math
from itertools import pairwise

import numpy as np
import pytest

from surrogate.beams.analysis import laws, loading
from surrogate.beams.analysis.model import Model
from surrogate.beams.member import Load, Member
from surrogate.beams.sections.shape import STEEL_MODULUS_MPA, ISection
from tests.opensees import needs_opensees, ops

E_C = 33_000.0
IPE_400 = ISection(400, 180, 13.5, 8.6, 355)


def uncracked(strain, memory):
    return laws.Response(E_C * strain, np.full_like(strain, E_C), memory)


def rows_at_mm(member, pitch_mm):
    return np.arange(pitch_mm / 2, member.span_mm / 2, pitch_mm)


def follow(member, pitch_mm, concrete, slip_mm, force_n, wanted):
    at_mm = rows_at_mm(member, pitch_mm)
    rows = laws.StudRows(slip_mm, [force_n] * len(at_mm))
    return loading.follow(
        Model(member, at_mm, laws.Steel(355), concrete, rows, Load(member.span_mm, 1)), wanted
    )


def newmark(member, pitch_mm, row_n_per_mm, load):
    """Slip at the rows and deflection at mid-span of an elastic beam with a smeared connection."""
    slab, steel, span = member.slab, member.steel, member.span_mm
    depth = slab.top_mm - slab.bottom_mm
    arm = steel.h_mm / 2 + slab.top_mm - depth / 2
    apart = STEEL_MODULUS_MPA * steel.second_moment_mm4 + E_C * slab.area_mm2 * depth**2 / 12
    axial = 1 / (1 / (STEEL_MODULUS_MPA * steel.area_mm2) + 1 / (E_C * slab.area_mm2))
    together = apart + axial * arm**2
    alpha = math.sqrt(row_n_per_mm / pitch_mm * together / (axial * apart))
    from_middle = span / 2 - rows_at_mm(member, pitch_mm)
    cosh = math.cosh(alpha * span / 2)
    slip = load * arm / (apart * alpha**2) * (from_middle - np.sinh(alpha * from_middle) / (alpha * cosh))
    extra = load / alpha**4 * (1 / apart - 1 / together) * (1 / cosh + (alpha * span) ** 2 / 8 - 1)
    return slip, 5 * load * span**4 / (384 * together) + extra


def assert_newmark(member, pitch_mm, concrete, stiffness, load):
    ours = follow(member, pitch_mm, concrete, [0, 15], [0, 15 * stiffness], [load]).at[load]
    slip, deflection = newmark(member, pitch_mm, stiffness, load)
    assert ours.slip_mm == pytest.approx(slip, abs=0.01 * slip.max())
    assert ours.deflection_mm == pytest.approx(deflection, rel=0.01)


@pytest.mark.parametrize("stiffness", [2e3, 2e4, 1e5, 4e5])
@pytest.mark.parametrize("h_p_mm", [0, 60])
def test_an_elastic_beam_is_newmarks(stiffness, h_p_mm):
    assert_newmark(Member(9000, IPE_400, 2250, 140, h_p_mm), 150, uncracked, stiffness, 15.0)


def test_so_is_one_of_real_concrete_while_its_slab_stays_in_compression():
    member = Member(12_000, ISection(600, 220, 19, 12, 355), 1500, 130, 60)
    assert_newmark(member, 200, laws.Concrete(E_C, 30), 1e5, 20.0)


def opensees(member, pitch_mm, f_c, slip_mm, force_n, deflection_mm, steps=150):
    """Load, deflection and slip at the rows, of two fibre beams that share deflection and rotation.

    Both have their nodes at the interface, where springs join them. Half the span is modelled.
    """
    steel, half = member.steel, member.span_mm / 2
    stations = [0, *rows_at_mm(member, pitch_mm), half]
    x = [*np.concatenate([np.linspace(a, b, 6, endpoint=False) for a, b in pairwise(stations)]), half]
    ops.wipe()
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.uniaxialMaterial("Steel01", 1, steel.f_y_mpa, STEEL_MODULUS_MPA, 0.01)
    # A trace of stiffness after cracking and crushing keeps the matrix regular.
    concrete = ("-strain", -1.0, -f_c / E_C, 0.0, 1.0, "-stress", -f_c - 1, -f_c, 0.0, 1.0)
    ops.uniaxialMaterial("ElasticMultiLinear", 2, 0.0, *concrete)
    ops.uniaxialMaterial("ElasticMultiLinear", 3, 0.0, "-strain", -1.0, *slip_mm, "-stress", -1e5, *force_n)
    ops.section("Fiber", 1)
    web = steel.t_f_mm - steel.h_mm
    for top, bottom, width in [(0, -steel.t_f_mm, steel.b_mm), (-steel.t_f_mm, web, steel.t_w_mm),
                               (web, -steel.h_mm, steel.b_mm)]:  # fmt: skip
        ops.patch("rect", 1, 20, 1, bottom, -width / 2, top, width / 2)
    ops.section("Fiber", 2)
    ops.patch("rect", 2, 40, 1, member.h_p_mm, 0, member.slab_depth_mm, member.b_eff_mm)
    for layer, centroid in [(1, -steel.h_mm / 2), (2, (member.h_p_mm + member.slab_depth_mm) / 2)]:
        ops.geomTransf("Linear", layer, "-jntOffset", 0.0, centroid, 0.0, centroid)
        ops.beamIntegration("Legendre", layer, layer, 2)
        for node, at in enumerate(x):
            ops.node(1000 * layer + node, at, 0.0)
        for node in range(1000 * layer, 1000 * layer + len(x) - 1):
            ops.element("dispBeamColumn", node, node, node + 1, layer, layer)
    middle = len(x) - 1
    ops.fix(1000, 0, 1, 0)
    ops.fix(1000 + middle, 1, 0, 1)
    ops.fix(2000 + middle, 1, 0, 0)
    for node in range(len(x)):
        ops.equalDOF(1000 + node, 2000 + node, 2, 3)
    rows = range(6, middle, 6)
    for node in rows:
        ops.element("zeroLength", node, 2000 + node, 1000 + node, "-mat", 3, "-dir", 1)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node, length in enumerate(np.diff(x), 1000):
        ops.load(node, 0, -length / 2, 0)
        ops.load(node + 1, 0, -length / 2, 0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-5, 200)
    ops.algorithm("Newton")
    ops.integrator("DisplacementControl", 1000 + middle, 2, -deflection_mm / steps)
    ops.analysis("Static")
    path = [(0, 0, 0)]
    for _ in range(steps):
        assert ops.analyze(1) == 0
        slip = max(ops.nodeDisp(1000 + node, 1) - ops.nodeDisp(2000 + node, 1) for node in rows)
        path.append((ops.getLoadFactor(1), -ops.nodeDisp(1000 + middle, 2), slip))
    ops.wipe()
    return np.array(path).T


SLIPS = [0, 0.3, 1, 3, 6, 10, 15]
DUCTILE = [0, 40e3, 70e3, 90e3, 95e3, 95e3, 90e3]
SOFTENING = [0, 40e3, 70e3, 80e3, 55e3, 30e3, 20e3]


@needs_opensees
@pytest.mark.parametrize(
    ("member", "pitch_mm", "force_n"),
    [
        (Member(9000, IPE_400, 2250, 140, 60), 300, DUCTILE),
        (Member(9000, IPE_400, 2250, 140, 0), 180, DUCTILE),
        (Member(9000, IPE_400, 2250, 140, 60), 300, [2 * force for force in SOFTENING]),
    ],
    ids=["deck", "solid", "past the peak"],
)
def test_a_yielding_beam_is_that_of_opensees(member, pitch_mm, force_n):
    history = follow(member, pitch_mm, laws.Concrete(E_C, 30), SLIPS, force_n, [])
    path = history.path[1:]
    deflection = [point.deflection_mm for point in path]
    load, their_deflection, slip = opensees(member, pitch_mm, 30, SLIPS, force_n, deflection[-1])
    assert [p.load_n_per_mm for p in path] == pytest.approx(
        np.interp(deflection, their_deflection, load), rel=0.03
    )
    assert [p.slip_mm.max() for p in path] == pytest.approx(
        np.interp(deflection, their_deflection, slip), rel=0.03
    )
    assert (path[-1].load_n_per_mm < 0.98 * history.peak.load_n_per_mm) == (force_n is not DUCTILE)

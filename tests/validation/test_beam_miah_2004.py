"""The dowel against what Miah et al. (2004) say of their stud. They tabulate no curve."""

import numpy as np
import pandas as pd
import pytest

from surrogate.dowel.history import cycles_of, run
from surrogate.dowel.specimen import ASSUMED_PAPER_F_CM_MPA, build

SPECIMEN = build(13, 100, ASSUMED_PAPER_F_CM_MPA, 360, 450)


def test_root_strains_are_about_1_5_and_3_5_times_those_at_mid_height():
    # The paper names no load, and the ratios grow once the root yields: it is enough that both hold at one
    # load, to the half unit in which they are given.
    step = run(SPECIMEN, [(18.0,)]).steps[-1]
    assert step.root_axial_strain / step.mid_axial_strain == pytest.approx(1.5, abs=0.25)
    assert step.root_bending_strain / step.mid_bending_strain == pytest.approx(-3.5, abs=0.25)


def test_the_shank_is_in_tension_and_curves_both_ways_at_every_load():
    steps = pd.DataFrame(run(SPECIMEN).steps[1:])
    assert (steps.root_bending_strain * steps.mid_bending_strain < 0).all()
    assert (steps.mid_axial_strain > 0).all()


def test_reloading_retraces_unloading_and_rejoins_the_envelope():
    steps = pd.DataFrame(run(SPECIMEN, cycles_of("pulsating", 30, 2)).steps)
    first, second = (steps[steps.cycle == cycle] for cycle in (1, 2))
    unloading = first.loc[first.load_kn.idxmax() :][::-1]
    reloading = second.loc[: second.load_kn.idxmax()]
    # Straight lines between steps account for the tolerances.
    slips = [np.interp([5, 10], leg.load_kn, leg.slip_mm) for leg in (unloading, reloading)]
    assert slips[0] == pytest.approx(slips[1], rel=0.02)
    assert second.slip_mm.max() == pytest.approx(run(SPECIMEN, [(30.0,)]).steps[-1].slip_mm, rel=0.01)


def test_an_alternating_load_opens_a_loop():
    steps = pd.DataFrame(run(SPECIMEN, cycles_of("alternating", 30, 1)).steps)
    assert (steps.load_kn.max(), steps.load_kn.min()) == pytest.approx((30, -30), rel=1e-3)
    assert steps.slip_mm.iloc[-1] < -0.1
    assert np.trapezoid(steps.load_kn, steps.slip_mm) > 0.25 * 30 * steps.slip_mm.max()

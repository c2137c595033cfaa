"""The Bayesian correction and its calibration, on synthetic studies with a known truth."""

import numpy as np
import pandas as pd
import pytest
import torch

from surrogate.inputs.batch import to_design
from surrogate.learn.correction import calibration, evidence
from surrogate.learn.correction.laboratories import own_correction
from surrogate.learn.correction.linear import RESTRAINT, Evidence, Source, Study
from surrogate.learn.correction.tempering import tempered
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.students import student_inputs
from surrogate.tables.push_tests import CURVE_SLIP_MM, curve_text

PRIOR_SD = {"x": 0.1, "one": 0.1}


def study(rng, rows, offset, slope=0.1, source=Source.TESTS):
    x = np.column_stack([rng.normal(size=rows), np.ones(rows)])
    return Study(x, slope * x[:, 0] + offset + rng.normal(0, 0.07, rows), np.full(rows, 0.06**2), source)


def test_it_recovers_a_shared_slope_and_its_intervals_hold_in_new_laboratories():
    rng = np.random.default_rng(0)
    found = Evidence({str(k): study(rng, 8, 0.05 + rng.normal(0, 0.12)) for k in range(30)}, PRIOR_SD)
    fit = found.fit().new_laboratory
    assert fit.weights == pytest.approx([0.1, 0.05], abs=0.04)
    new = [study(rng, 4, 0.05 + rng.normal(0, 0.12)) for _ in range(500)]
    x = np.concatenate([s.regressors for s in new])
    gap = np.concatenate([s.gap for s in new])
    variance = calibration.variance_factor(found, lambda name: {name}) * fit.variance(x)
    reach = calibration.multipliers(30)["0.9"] * np.sqrt(variance)
    assert np.mean(abs(gap - fit.mean(x)) < reach) == pytest.approx(0.9, abs=0.06)


@pytest.mark.parametrize("source", [Source.TESTS, Source.OTHER_SOLVER])
def test_a_study_counts_once_however_many_rows_it_has(source):
    rng = np.random.default_rng(1)
    small = {str(k): study(rng, 5, 0.0) for k in range(6)}
    pulls = [
        Evidence(small | {"big": study(rng, rows, 0.3, source=source)}, PRIOR_SD)
        .fit()
        .new_laboratory.weights[1]
        for rows in (10, 300)
    ]
    assert pulls[1] == pytest.approx(pulls[0], abs=0.02)
    assert pulls[1] < 0.3 / 4


def test_with_no_evidence_it_corrects_nothing_and_stays_unsure():
    fit = Evidence({}, PRIOR_SD).fit().new_laboratory
    assert (fit.weights == 0).all()
    assert fit.variance(np.array([[3.0, 1]])) > fit.variance(np.array([[0.0, 1]])) > 0.15**2


def test_a_known_laboratory_gets_most_of_its_own_offset_and_a_narrower_interval():
    rng = np.random.default_rng(2)
    studies = {str(k): study(rng, 8, rng.normal(0, 0.12)) for k in range(10)} | {"mine": study(rng, 6, -0.3)}
    found = Evidence(studies, PRIOR_SD)
    shared = found.fit().new_laboratory
    own = own_correction(found.fit(), studies["mine"])
    typical = np.array([[0.0, 1]])
    assert abs(shared.mean(typical)) < 0.1
    assert own.mean(typical) == pytest.approx(-0.3, abs=0.07)
    assert own.weights[0] == shared.weights[0]  # its own slope could undo an ordering
    assert own.variance(typical) < 0.6 * shared.variance(typical)


@pytest.mark.parametrize("own_effect", [-0.3, 0.3])
def test_a_known_laboratorys_pairs_may_be_weaker_than_others_but_never_stronger(own_effect):
    rng = np.random.default_rng(4)
    x = np.column_stack([rng.normal(size=12), np.arange(12) % 2, np.ones(12)])
    effects = dict.fromkeys("abcdefgh", 0.0) | {"mine": own_effect}
    studies = {
        name: Study(x, effect * x[:, 1] + rng.normal(0, 0.05, 12), np.full(12, 0.06**2))
        for name, effect in effects.items()
    }
    posterior = Evidence(studies, {"x": 0.1, "deck_row": 0.2, "one": 0.1}).fit()
    moved = own_correction(posterior, studies["mine"]).weights - posterior.shared.weights
    assert moved[1] <= 0
    assert moved[1] == pytest.approx(min(own_effect, 0), abs=0.1)


def test_lucky_studies_narrow_the_interval_only_half_way():
    exact = Study(np.array([[0.0, 1]]), np.zeros(1), np.full(1, 0.06**2))
    found = Evidence(dict.fromkeys("abcdefghijklmnopqr", exact), PRIOR_SD)
    assert 0.5 < calibration.variance_factor(found, lambda name: {name}) < 0.6


def test_tempering_halves_the_spread_of_slips_in_deck_and_leaves_a_solid_slabs():
    solid = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
    deck = solid | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
    numbers = torch.tensor([[0.0, 0.5, *shape.TYPICAL[2:]], [2.0, 2.5, *shape.TYPICAL[2:]]] * 2)
    found = tempered(student_inputs(to_design([solid, solid, deck, deck])), numbers)
    assert found[:2, :2].equal(numbers[:2, :2])
    assert (found[3, :2] - found[2, :2]).tolist() == pytest.approx([1, 1])
    assert (found[:, shape.RISE_SCALE] > numbers[:, shape.RISE_SCALE]).all()


@pytest.mark.parametrize("restraint_sd", [0, 0.75])
def test_it_finds_out_whether_restraint_sets_laboratories_apart(restraint_sd):
    rng = np.random.default_rng(3)
    studies = {str(k): study(rng, 12, 0.0, slope=0) for k in range(12)}
    for name, found in studies.items():
        effect = rng.uniform(0, 0.4, 12)
        gap = found.gap + effect * rng.normal(0, restraint_sd)
        studies[name] = found._replace(regressors=np.column_stack([found.regressors, effect]), gap=gap)
    belief = Evidence(studies, PRIOR_SD | {RESTRAINT: 1e-4}).fit().restraint_belief
    assert belief == pytest.approx(float(restraint_sd > 0), abs=0.05)


def test_measured_curves_correct_the_shape():
    emulated = torch.tensor([[0.7, 2.2, *shape.TYPICAL[2:]]] * 3)
    truth = emulated[0].clone()
    truth[shape.RISE_SCALE] += 1.0
    truth[shape.S_U90] -= 0.25
    loads_kn = 80 * shape.share_at(truth, torch.tensor(CURVE_SLIP_MM).float()).numpy()
    test = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "kind": "test", "q_m_kn": 80, "specimen": "a"}
    rows = pd.DataFrame([test | {"study": name} for name in "abc"])
    rows = rows.assign(curve_kn=curve_text(loads_kn), s_m_mm=float(shape.Shape(truth).s_m_mm))
    rows = rows.assign(s_u90_mm=np.nan, s_m_at_peak=None, n_averaged=1)
    found = evidence.shape_evidence(rows, lambda _: emulated)
    gaps = {name: found[name].studies["a"].gap[0] for name in evidence.SHAPE_SHIFTS}
    assert gaps == pytest.approx({"s_m": 0, "s_u90": -0.25, "rise": 1.0, "residual": 0}, abs=0.01)
    assert found["rise"].fit().new_laboratory.mean(found["rise"].studies["a"].regressors)[0] > 0.05

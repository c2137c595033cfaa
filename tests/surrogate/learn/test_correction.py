"""The Bayesian correction and its calibration, on synthetic studies with a known truth."""

import numpy as np
import pandas as pd
import pytest
import torch

from surrogate.learn.correction import evidence
from surrogate.learn.correction.calibration import calibrate
from surrogate.learn.correction.linear import Evidence, Study
from surrogate.learn.emulator import shape
from surrogate.tables.push_tests import CURVE_SLIP_MM, curve_text

PRIOR_SD = np.array([0.1, 0.1])


def study(rng, rows, offset, slope=0.1, is_test=True):
    x = np.column_stack([rng.normal(size=rows), np.ones(rows)])
    return Study(
        x, slope * x[:, 0] + offset + rng.normal(0, 0.07, rows), np.arange(rows), np.zeros((rows, 1)), is_test
    )


def test_it_recovers_a_shared_slope_and_its_intervals_hold_in_new_laboratories():
    rng = np.random.default_rng(0)
    studies = {str(k): study(rng, 8, 0.05 + rng.normal(0, 0.12)) for k in range(30)}
    fitted = calibrate(Evidence(studies, PRIOR_SD), lambda name: {name})
    assert fitted.correction.weights == pytest.approx([0.1, 0.05], abs=0.04)
    new = [study(rng, 4, 0.05 + rng.normal(0, 0.12)) for _ in range(500)]
    x, gap = np.concatenate([s.features for s in new]), np.concatenate([s.gap for s in new])
    reach = fitted.multipliers()["0.9"] * fitted.scale * fitted.correction.sd(x)
    assert np.mean(abs(gap - fitted.correction.mean(x)) < reach) == pytest.approx(0.9, abs=0.06)


@pytest.mark.parametrize("is_test", [True, False])
def test_a_study_counts_once_however_many_rows_it_has(is_test):
    rng = np.random.default_rng(1)
    small = {str(k): study(rng, 5, 0.0) for k in range(6)}
    pulls = [
        Evidence(small | {"big": study(rng, rows, 0.3, is_test=is_test)}, PRIOR_SD).fit().weights[1]
        for rows in (10, 300)
    ]
    assert pulls[1] == pytest.approx(pulls[0], abs=0.02)
    assert pulls[1] < 0.3 / 4


def test_with_no_evidence_it_corrects_nothing_and_stays_unsure():
    correction = Evidence({}, PRIOR_SD).fit()
    assert (correction.weights == 0).all()
    assert correction.sd(np.array([[3.0, 1]])) > correction.sd(np.array([[0.0, 1]])) > 0.15


def test_measured_curves_correct_the_shape():
    emulated = torch.tensor([shape.TYPICAL] * 3)
    truth = emulated[0].clone()
    truth[shape.RISE_SCALE] += 1.0
    truth[list(shape.WIDTHS)] -= 0.5
    loads_kn = 80 * shape.share_at(truth, torch.tensor(CURVE_SLIP_MM).float()).numpy()
    test = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "kind": "test", "q_m_kn": 80, "s_u90_mm": np.nan}
    rows = pd.DataFrame([test | {"study": name} for name in "abc"])
    rows = rows.assign(curve_kn=curve_text(loads_kn), s_m_mm=float(shape.Shape(truth).s_m_mm))
    found = evidence.shape_evidence(rows, emulated)
    gaps = {name: found[name].studies["a"].gap[0] for name in evidence.SHAPE_SHIFTS}
    assert gaps == pytest.approx({"s_m": 0, "rise": 1.0, "fall": -0.5, "depth": 0}, abs=0.01)
    assert found["rise"].fit().mean(found["rise"].studies["a"].features)[0] > 0.6

"""The Bayesian correction and its calibration, on synthetic studies with a known truth."""

import numpy as np
import pandas as pd
import pytest
import torch

from surrogate.inputs.push_tests import CURVE_SLIP_MM, curve_text
from surrogate.learn.correction import calibration, laboratories, regressors
from surrogate.learn.correction.evidence import Observed
from surrogate.learn.correction.fitting import Evidence
from surrogate.learn.correction.linear import Correction, Prior, Source, Study
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.curve_student import Shaped


def prior(**sd):
    return Prior(sd, ("one",), (np.outer([0.25, 0.5, 1], list(sd.values())),))


PRIOR = prior(x=0.1, one=0.1)
TYPICAL = np.array([[0.0, 1]])


def study_of(x, gap, source=Source.TESTS):
    return Study(x, x, gap, np.full(len(x), 0.06**2), np.arange(len(x)), source)


def study(rng, rows, offset, slope=0.1, source=Source.TESTS):
    x = np.column_stack([rng.normal(size=rows), np.ones(rows)])
    return study_of(x, slope * x[:, 0] + offset + rng.normal(0, 0.07, rows), source)


def alone(name):
    return {name}


def shared(posterior):
    return Correction(posterior.names, posterior.weights, posterior.covariance)


def test_it_recovers_a_shared_slope_and_its_intervals_hold_in_new_laboratories():
    rng = np.random.default_rng(0)
    found = Evidence({str(k): study(rng, 8, 0.05 + rng.normal(0, 0.12)) for k in range(30)}, PRIOR)
    fit, _, factor = calibration.calibrated(found, alone)
    assert fit.weights == pytest.approx([0.1, 0.05], abs=0.04)
    new = [study(rng, 4, 0.05 + rng.normal(0, 0.12)) for _ in range(500)]
    errors = np.concatenate([fit.residual(s) / np.sqrt(factor * fit.variance(s)) for s in new])
    assert np.mean(abs(errors) < calibration.multipliers(30)["0.9"]) == pytest.approx(0.9, abs=0.06)


def test_trust_needs_many_laboratories_that_agree():
    rng = np.random.default_rng(5)

    def trust(count, slope):
        studies = {
            str(k): study(rng, 6, rng.normal(0, 0.12), slope + rng.normal(0, 0.05)) for k in range(count)
        }
        return calibration.calibrated(Evidence(studies, PRIOR), alone).trust[0]

    assert trust(9, 0.2) == 0
    assert 0 < trust(14, 0.2) < 0.5
    assert trust(25, 0.2) > 0.9
    assert np.median([trust(25, 0) for _ in range(5)]) < 0.2


def test_one_laboratory_cannot_earn_trust_and_what_it_found_widens_the_interval():
    rng = np.random.default_rng(6)
    fits = [
        calibration.calibrated(Evidence({"only": study(rng, 200, 0, slope)}, PRIOR), alone).posterior
        for slope in (0, 0.3)
    ]
    assert not fits[1].weights.any()
    far = study_of(np.array([[2.0, 1]]), np.zeros(1))
    assert fits[1].variance(far) > 1.5 * fits[0].variance(far)


@pytest.mark.parametrize("source", [Source.TESTS, Source.OTHER_SOLVER])
def test_a_study_counts_once_however_many_rows_it_has(source):
    rng = np.random.default_rng(1)
    small = {str(k): study(rng, 5, 0.0) for k in range(6)}
    pulls = [
        Evidence(small | {"big": study(rng, rows, 0.3, source=source)}, PRIOR).fit().weights[1]
        for rows in (10, 300)
    ]
    assert pulls[1] == pytest.approx(pulls[0], abs=0.02)
    assert pulls[1] < 0.3 / 4


def test_a_study_that_scatters_widely_counts_for_less_and_still_widens_the_interval():
    rng = np.random.default_rng(2)
    careful = {str(k): study(rng, 12, 0.0) for k in range(4)}
    wild = study(rng, 40, 0.0, slope=0.4)
    wild = wild._replace(gap=wild.gap + rng.normal(0, 0.35, 40))
    found = Evidence(careful | {"wild": wild}, PRIOR._replace(extra_sds=((0, 0.6), (0.1, 0.3), (0.3, 0.1))))
    assert found.studies["wild"].extra_variance == pytest.approx(0.3**2, rel=0.05)
    assert max(found.studies[name].extra_variance for name in careful) < 0.05**2
    assert found.fit().scatter.sum() > 2 * found.fit({"wild"}).scatter.sum()
    # Taken as alike, the studies would all be thought wild, and the careful ones would teach less.
    assert found.fit().covariance[0, 0] < Evidence(careful | {"wild": wild}, PRIOR).fit().covariance[0, 0]


def test_with_no_evidence_it_corrects_nothing_and_stays_unsure():
    posterior = Evidence({}, PRIOR).fit()
    fit = laboratories.for_new_laboratory(posterior, shared(posterior))
    assert (fit.weights == 0).all()
    assert fit.variance(np.array([[3.0, 1]])) > fit.variance(TYPICAL) > 0.15**2


def test_a_known_laboratory_gets_most_of_its_own_offset_and_a_narrower_interval():
    rng = np.random.default_rng(2)
    studies = {str(k): study(rng, 8, rng.normal(0, 0.12)) for k in range(10)} | {"mine": study(rng, 6, -0.3)}
    posterior = Evidence(studies, PRIOR).fit()
    new = laboratories.for_new_laboratory(posterior, shared(posterior))
    own = laboratories.for_known_laboratory(
        posterior, shared(posterior), studies["mine"], laboratories.KEEPING_ORDERINGS
    )
    assert abs(new.mean(TYPICAL)) < 0.1
    assert own.mean(TYPICAL) == pytest.approx(-0.3, abs=0.07)
    assert own.weights[0] == new.weights[0]  # its own slope could undo an ordering
    assert own.variance(TYPICAL) < 0.6 * new.variance(TYPICAL)


@pytest.mark.parametrize("own_effect", [-0.3, 0.3])
def test_a_known_laboratorys_pairs_may_be_weaker_than_others_but_never_stronger(own_effect):
    rng = np.random.default_rng(4)
    x = np.column_stack([rng.normal(size=12), np.arange(12) % 2, np.ones(12)])
    effects = dict.fromkeys("abcdefgh", 0.0) | {"mine": own_effect}
    studies = {
        name: study_of(x, effect * x[:, 1] + rng.normal(0, 0.05, 12)) for name, effect in effects.items()
    }
    posterior = Evidence(studies, prior(x=0.1, deck_row=0.2, one=0.1)).fit()
    own = laboratories.for_known_laboratory(
        posterior, shared(posterior), studies["mine"], laboratories.KEEPING_ORDERINGS
    )
    moved = own.weights - posterior.weights
    assert moved[1] <= 0
    assert moved[1] == pytest.approx(min(own_effect, 0), abs=0.1)


def test_lucky_studies_narrow_the_interval_only_half_way():
    found = Evidence(dict.fromkeys("abcdefghijklmnopqr", study_of(TYPICAL, np.zeros(1))), PRIOR)
    assert 0.5 < calibration.calibrated(found, alone).variance_factor < 0.6


def test_tests_that_say_nothing_leave_the_unknowns_open_and_one_cell_pins_them():
    silent = laboratories.estimated_ranges([0.0] * len(laboratories.CELLS))
    assert set(silent.values()) == {(0.5, 1.0)}
    decided = laboratories.estimated_ranges(
        [-50.0 * (place != 3) for place in range(len(laboratories.CELLS))]
    )
    assert decided == laboratories.CELLS[3]


def test_measured_curves_correct_the_shape():
    emulated = torch.tensor([1.2, 2.2, *shape.TYPICAL[2:]])
    truth = emulated.clone()
    truth[shape.S_SERVICE] += 1.0
    truth[shape.S_U90] -= 0.25
    loads_kn = 80 * shape.share_at(truth, torch.tensor(CURVE_SLIP_MM).float()).numpy()
    test = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "kind": "test", "q_m_kn": 80, "specimen": "a"}
    rows = pd.DataFrame([test | {"study": name} for name in "abc"])
    rows = rows.assign(curve_kn=curve_text(loads_kn), s_m_mm=float(shape.Shape(truth).s_m_mm))
    rows = rows.assign(s_u90_mm=np.nan, s_m_at_peak=None, n_averaged=1, batches=np.nan, mean_curve=None)

    def shapes(inputs):
        return Shaped(emulated.repeat(len(inputs), 1), None, torch.zeros(len(inputs), 2))

    found = Observed.of(rows, shapes).shape_studies(shapes)
    gaps = {name: studies["a"].gap[0] for name, studies in found.items()}
    assert gaps == pytest.approx(dict.fromkeys(gaps, 0) | {"s_u90": -0.25, "rise": 1.0}, abs=0.01)
    posterior = Evidence(found["rise"], regressors.shape_prior("rise")).fit()
    assert found["rise"]["a"].basis @ posterior.weights > 0.6

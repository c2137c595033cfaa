"""``StudRegressor`` among scikit-learn's tools. The laboratories here are synthetic."""

import pickle

import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GroupKFold, cross_val_score

from pipelines.estimator import StudRegressor
from surrogate import InputError, ModelError, Predictor, bundled
from surrogate.tables import read_tests

X = pd.DataFrame({"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": np.linspace(24, 45, 8), "normal_load_ratio": 0})
X = X.assign(h_p_mm=60, b_0_mm=150, t_mm=0.9)
BUNDLED = read_tests(bundled.PUSH_TESTS)


@pytest.fixture(scope="module")
def shipped():
    return Predictor.load().resistance(X)


@pytest.fixture(scope="module")
def weak(shipped):
    return StudRegressor().fit(X.assign(study="mine"), 0.75 * shipped.q_m_kn)


def test_a_fitted_laboratory_gets_its_own_level_and_a_new_one_does_not(weak, shipped):
    q_m_kn, sd_kn = weak.predict(X.assign(f_c_mpa=X.f_c_mpa + 0.01), return_std=True)
    np.testing.assert_allclose(q_m_kn, 0.75 * shipped.q_m_kn, rtol=0.08)
    assert (sd_kn / q_m_kn < shipped.log_sd).all()
    np.testing.assert_allclose(weak.predict(X.assign(study="elsewhere")), shipped.q_m_kn, rtol=0.03)
    assert weak.laboratories_ == ("mine",)


def test_it_clones_and_pickles(weak):
    assert clone(weak).get_params() == {"model": None, "random_state": 0}
    with pytest.raises(NotFittedError):
        clone(weak).predict(X)
    before = weak.predict(X)
    np.testing.assert_array_equal(pickle.loads(pickle.dumps(weak)).predict(X), before)


@pytest.mark.parametrize("names_its_study", [True, False])
def test_a_held_out_study_stays_out_of_the_bundled_tests(weak, names_its_study):
    """Lam's four tests pull the solid slabs down, so with them the model gives less than the emulator alone."""
    his = BUNDLED.query("study == 'Lam and El-Lobody 2005'")
    left_out = pd.read_csv(bundled.RELEASE_MODEL / "cv_predictions.csv").pred_q_m_kn[his.index]
    found = weak.predict(his if names_its_study else his.drop(columns=["study", "specimen"]))
    np.testing.assert_allclose(found, left_out, rtol=0.002)
    assert not np.allclose(found, Predictor.load().predict_tests(his).pred_q_m_kn, rtol=0.01)


def test_it_is_scored_by_group():
    tests = BUNDLED[BUNDLED.study.isin(["Lam and El-Lobody 2005", "Shen and Chung 2017"])]
    scores = cross_val_score(
        StudRegressor(),
        tests.drop(columns="q_m_kn"),
        tests.q_m_kn,
        groups=tests.study,
        cv=GroupKFold(2),
        scoring="neg_root_mean_squared_log_error",
        error_score="raise",
    )
    assert ((scores > -0.35) & (scores < -0.02)).all()


@pytest.mark.parametrize(
    ("given", "y", "cause"),
    [
        (X.to_numpy(), [80] * 8, "must be a DataFrame"),
        (X, [80] * 7, "8 rows and y has 7"),
        (X, [80] * 7 + [np.nan], "row 8, column y"),
        (X, [80_000] * 8, "is it in N"),
        (X.assign(d_mm=0.75), [80] * 8, "row 1, column d_mm"),
    ],
)
def test_bad_tests_are_refused(given, y, cause):
    with pytest.raises(InputError, match=cause):
        StudRegressor().fit(given, y)


def test_a_model_without_an_emulator_says_what_to_do(request):
    with pytest.raises(ModelError, match="retrain it"):
        StudRegressor(request.config.rootpath / "tests/fixtures/formats/model-2").fit(X, [80] * 8)

"""``plan``, on a simulated laboratory whose truth differs from the model."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from pipelines.plan import plan
from pipelines.retrain.trained import Trained
from surrogate import InputError, Predictor
from surrogate.learn.correction.evidence import LOAD
from surrogate.learn.folds import errors_given
from tests.simulated_laboratory import CANDIDATES, WANTED, true_q_m_kn, with_results

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture(scope="module")
def six():
    return plan(CANDIDATES, WANTED, 6)


def test_its_choice_beats_the_median_of_twenty_random_ones(six):
    """With the laboratory's own correction refitted; benchmarks/plan_gain.py refits the whole model."""
    trained = Trained.load(None)
    rng = np.random.default_rng(0)
    truth = WANTED.assign(q_m_kn=true_q_m_kn(WANTED), study="simulated", specimen="wanted")
    tests = [trained.predictor.training_tests, with_results(CANDIDATES, rng), truth]
    corrector = trained.corrector(pd.concat(tests, ignore_index=True))
    simulated = corrector.observed.take(corrector.observed.study == "simulated")
    wanted = simulated.take(slice(len(CANDIDATES), None))

    def error(chosen):
        errors = pd.concat(errors_given(corrector, "simulated", simulated.take(np.array(chosen)), wanted))
        return np.sqrt((errors.named[errors.quantity == LOAD] ** 2).mean())

    random = [error(rng.choice(len(CANDIDATES), 6, replace=False)) for _ in range(20)]
    assert error(six.tests.index) < np.median(random)


def test_it_says_by_how_much_and_each_test_adds_less(six):
    assert six.tests.index.is_unique
    assert list(six.tests.order) == [1, 2, 3, 4, 5, 6]
    gains = np.diff([0, *six.tests.narrowing])
    assert gains.min() > 0
    assert gains[0] > 3 * gains[-1]
    assert six.intervals.narrowing.mean() == pytest.approx(six.tests.narrowing.iloc[-1])
    np.testing.assert_allclose(
        six.intervals.pred_q_lo_kn, Predictor.load().resistance(WANTED).q_lo_kn, rtol=1e-5
    )
    assert (six.intervals.planned_q_lo_kn > six.intervals.pred_q_lo_kn).all()


def test_a_laboratory_gains_little_from_what_it_has_already_tested():
    his = Predictor.load().training_tests.query("study == 'Lloyd and Wright 1990'")
    new, known = (plan(his, his, 2, laboratory=name) for name in (None, "lloyd and wright 1990"))
    assert known.tests.narrowing.iloc[-1] < 0.2 * new.tests.narrowing.iloc[-1]


@pytest.mark.parametrize(
    ("candidates", "wanted", "cause"),
    [
        (CANDIDATES[:2], WANTED, "cannot choose 3 tests from 2"),
        (CANDIDATES, WANTED[:0], "no connection"),
        (CANDIDATES.assign(f_c_mpa=180), WANTED, "only 0 of the candidates"),
    ],
)
def test_what_cannot_be_planned_is_refused(candidates, wanted, cause):
    with pytest.raises(InputError, match=cause):
        plan(candidates, wanted, 3)


def test_the_command_keeps_the_users_labels(tmp_path):
    table = str(EXAMPLES / "connections.csv")
    out = tmp_path / "intervals.csv"
    result = CliRunner().invoke(
        app, ["plan", table, "--for", table, "--tests", "2", "--intervals-out", str(out)]
    )
    assert result.exit_code == 0, result.stderr
    assert set(pd.read_csv(io.StringIO(result.stdout)).id) < set(pd.read_csv(out).id)
    assert "should narrow the 90 % intervals by" in result.stderr

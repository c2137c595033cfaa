import math
import statistics

import pandas as pd
import pytest

from surrogate import bundled
from surrogate.evidence.scores import compare, score


def test_score_of_a_synthetic_worked_example():
    b = (100 * 80 + 60 * 75 + 90 * 90) / (80**2 + 75**2 + 90**2)
    ratios = [1.25, 0.8, 1.0]
    variance = statistics.variance(math.log(ratio / b) for ratio in ratios)
    mean = statistics.mean(ratios)
    rms_log = math.log(1.25) * math.sqrt(2 / 3)
    expected = (
        3,
        mean,
        statistics.stdev(ratios) / mean,
        rms_log,
        1 / 3,
        b,
        math.sqrt(math.exp(variance) - 1),
    )
    assert score([100, 60, 90, math.nan, 50], [80, 75, 90, 70, math.nan]) == pytest.approx(expected)


@pytest.mark.filterwarnings("error")
def test_too_few_tests_give_no_scatter():
    assert score([], []).n == 0
    one = score([100], [80])
    assert one.mean == 1.25
    assert math.isnan(one.cov)
    assert math.isnan(one.v_delta)


def test_compare_lists_the_extras_then_the_rules_that_apply():
    tests = pd.read_csv(bundled.PUSH_TESTS).query("slab == 'solid'")
    table = compare(tests, {"double": 2 * tests.q_m_kn}).set_index("predictor")
    assert list(table.index) == ["double", "ec4", "beta", "aisc22", "aisc", "bonilla", "ollgaard"]
    assert list(table.loc["double", ["n", "mean", "unsafe_share"]]) == [5, 0.5, 1]
    assert pd.isna(table.n_in_range["double"])
    assert table.n_in_range["bonilla"] == 4  # one test has 50 MPa concrete
    assert table.mean_in_range["bonilla"] != table["mean"]["bonilla"]

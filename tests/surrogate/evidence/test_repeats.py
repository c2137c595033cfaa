import numpy as np
import pandas as pd
import pytest

from surrogate import bundled
from surrogate.evidence.repeats import same_tests
from surrogate.tables import read_tests

KIP = 4.4482216152605
STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 33, "study": "Lab", "specimen": "A", "q_m_kn": 100.0}


@pytest.fixture(scope="module")
def published():
    return read_tests(bundled.PUSH_TESTS)


def test_each_bundled_test_matches_itself_alone(published):
    assert (same_tests(published, published) == np.eye(len(published))).all()


@pytest.mark.parametrize(
    "copied",
    [
        lambda kn: kn,
        lambda kn: kn.round(),
        lambda kn: (kn / KIP).round(1) * KIP,
        lambda kn: (kn / KIP).round(2) * KIP,
        lambda kn: ((kn / KIP).round(1) * KIP).round(1),
    ],
    ids=["exactly", "whole kN", "0.1 kip", "0.01 kip", "through kips"],
)
def test_a_bundled_test_is_caught_under_another_name(published, copied):
    copies = published.assign(study="A review", specimen="x", q_m_kn=copied(published.q_m_kn))
    assert same_tests(copies, published).diagonal().all()


def test_a_bundled_test_is_caught_by_its_name_although_its_details_differ(published):
    copies = published.assign(
        study="A review", f_c_mpa=published.f_c_mpa * 0.8, q_m_kn=published.q_m_kn * 1.002
    )
    assert same_tests(copies, published).diagonal().all()


@pytest.mark.parametrize(
    ("change", "is_repeat"),
    [
        ({}, True),
        ({"study": "Other", "specimen": "B"}, True),
        ({"q_m_kn": 22.5 * KIP}, True),
        ({"f_c_mpa": 41}, True),
        ({"q_m_kn": 100.2}, False),
        ({"q_m_kn": 100.1, "specimen": "B"}, False),
        ({"specimen": "B", "s_m_mm": 7.0}, False),
        ({"study": "Other", "f_c_mpa": 41}, False),
        ({"d_mm": 22}, False),
    ],
)
def test_a_replicate_is_not_a_repeat(change, is_repeat):
    known = STUD | {"s_m_mm": 5.0}
    assert same_tests(pd.DataFrame([known | change]), pd.DataFrame([known])).item() == is_repeat


def test_a_row_number_is_not_a_name():
    known = STUD | {"specimen": "row 1"}
    assert not same_tests(pd.DataFrame([known | {"f_c_mpa": 41}]), pd.DataFrame([known])).item()

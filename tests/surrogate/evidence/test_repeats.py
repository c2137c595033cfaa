import numpy as np
import pandas as pd
import pytest

from surrogate import bundled
from surrogate.evidence.programmes import bundled_study
from surrogate.evidence.repeats import bundled_study_names, same_tests
from surrogate.inputs.batch import to_design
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


def as_a_database_lists(tests):
    """Bundled tests with another table's names, conversions, measured sizes and rounding. The changes are made up."""
    design = to_design(tests)
    return tests.drop(columns=["s_m_mm", "s_u90_mm", "e_mm"]).assign(
        database="deck",
        n_averaged=1,
        specimen=[f"K{row}" for row in range(len(tests))],
        f_c_mpa=design.f_cm_mpa * 1.06,
        f_c_basis="cylinder",
        h_sc_mm=tests.h_sc_mm - 5,
        d_mm=tests.d_mm * 1.003,
        h_p_mm=tests.h_p_mm * 1.016,
        n_r=tests.n_r.where(tests.slab != "solid"),
        q_m_kn=(tests.q_m_kn * 1.004).round(2),
    )


def test_every_bundled_test_is_caught_in_a_database(published):
    copies = as_a_database_lists(published).assign(study=published.study.str.replace(" and ", " & ").str[:-5])
    repeats = same_tests(copies, published)
    assert repeats.any(axis=0).all()
    assert repeats.any(axis=1).all()


def test_a_specimen_has_one_copy_so_its_replicates_count(published):
    copies = as_a_database_lists(published[published.specimen == "SP-1"].iloc[[0, 0]])
    assert same_tests(copies.assign(q_m_kn=[131.2, 130.6]), published).any(axis=1).tolist() == [False, True]


def test_a_database_s_mean_of_bundled_specimens_is_a_repeat(published):
    series = published.specimen.str.startswith("S8-")
    mean = as_a_database_lists(published[series][:1]).assign(q_m_kn=round(published.q_m_kn[series].mean(), 1))
    assert (same_tests(mean, published)[0] == series).all()


def test_a_study_under_an_unknown_name_is_recognised_by_its_results(published):
    lloyd = published[published.study == "Lloyd and Wright 1990"]
    copies = as_a_database_lists(lloyd).assign(study="A review", q_m_kn=lloyd.q_m_kn)
    assert set(bundled_study_names(copies, published)) == {"Lloyd and Wright 1990"}
    others = copies.assign(q_m_kn=np.linspace(70.03, 110.03, len(copies)))
    assert set(bundled_study_names(others, published)) == {"A review"}


def test_only_a_database_s_rows_are_matched_loosely(published):
    assert not same_tests(as_a_database_lists(published).drop(columns="database"), published).any()


@pytest.mark.parametrize(
    ("name", "study"),
    [
        ("Yuan (1996)", "Johnson and Yuan 1998"),
        ("Rambo-Roddenberry et al.", "Rambo-Roddenberry 2002"),
        ("Easterling, WS, Murray, TM 2002", "Rambo-Roddenberry 2002"),
        ("Gibbings et al. 1993", "Easterling et al. 1993"),
        ("Lam & Ellobody 2005", "Lam and El-Lobody 2005"),
        ("S.J. Hicks 2009", "Hicks 2007"),
        ("Hicks 1997", None),
        ("Hicks and Smith", None),
        ("Sublett, Easterling and Murray 1992", None),
    ],
)
def test_a_bundled_study_is_known_by_its_authors_and_year(name, study):
    assert bundled_study(name) == study


def test_every_bundled_study_is_known_by_its_own_name(published):
    assert [bundled_study(study) for study in published.study.unique()] == list(published.study.unique())

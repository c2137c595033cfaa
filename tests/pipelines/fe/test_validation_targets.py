"""The checks of `studslip validate`, given the published values as if they were ours."""

import pytest

from pipelines.fe.validation import cases, run, tables, targets
from surrogate import InputError


@pytest.fixture(scope="module")
def wanted():
    return cases.all_cases()


def test_shens_own_results_meet_his_targets_and_weak_favourable_studs_do_not(wanted):
    shen = wanted["shen"]
    exact = shen.assign(fe_q_m_kn=shen.q_m_kn, ratio=1.0)
    assert [bool(check.met) for check in targets.shen(exact)] == [True] * 3
    wrong = exact.assign(fe_q_m_kn=exact.q_m_kn.mask(exact.position == "F", 0.7 * exact.q_m_kn))
    wrong["ratio"] = wrong.q_m_kn / wrong.fe_q_m_kn
    assert [bool(check.met) for check in targets.shen(wrong)] == [False] * 3


def test_a_case_without_a_result_meets_nothing(wanted):
    ratio = wanted["bonilla"].q_m_kn * 0 + 1
    ratio.iloc[0] = float("nan")
    assert [bool(check.met) for check in targets.scatter("Bonilla", ratio, (0.9, 1.1), 0.1)] == [False] * 2


def test_the_tests_own_ratio_of_unfavourable_to_favourable_is_four_fifths(wanted):
    tests = wanted["tests"].assign(fe_q_m_kn=100.0)
    assert tables.unfavourable_over_favourable(tests).mean().tolist() == pytest.approx([0.8, 1], abs=0.01)


def test_qureshis_sample_spans_all_his_variables(wanted):
    assert len(wanted["qureshi"]) >= 60
    assert wanted["qureshi"][["position", "t_mm", "f_c_mpa", "n_r"]].nunique().tolist() == [4, 4, 4, 2]


def test_someone_elses_readme_is_not_overwritten(tmp_path):
    (tmp_path / "README.md").write_text("# My project")
    with pytest.raises(InputError, match="not an earlier validation"):
        run.validate(tmp_path, tmp_path / "work", None, None, 1)

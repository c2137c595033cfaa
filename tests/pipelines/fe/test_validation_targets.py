"""The checks of `studslip validate`, given the published values as if they were ours."""

from pipelines.fe.validation import cases, targets


def test_shens_own_results_meet_his_targets_and_a_strong_ur_does_not():
    shen = cases.all_cases()["shen"]
    exact = shen.assign(fe_q_m_kn=shen.q_m_kn, ratio=1.0)
    assert [bool(check.met) for check in targets._shen(exact)] == [True] * 4
    wrong = exact.assign(fe_q_m_kn=exact.q_m_kn.mask(exact.specimen == "SC-110Ur", 70))
    wrong["ratio"] = wrong.q_m_kn / wrong.fe_q_m_kn
    assert [bool(check.met) for check in targets._shen(wrong)] == [False] * 4


def test_a_case_without_a_result_meets_nothing():
    ratio = cases.all_cases()["bonilla"].q_m_kn * 0 + 1
    ratio.iloc[0] = float("nan")
    assert not any(check.met for check in targets._scatter("Bonilla", ratio, 0.1, (0.9, 1.1)))


def test_qureshis_sample_spans_all_his_variables():
    qureshi = cases.all_cases()["qureshi"]
    assert len(qureshi) >= 60
    assert qureshi[["position", "t_mm", "f_c_mpa", "n_r"]].nunique().tolist() == [4, 4, 4, 2]

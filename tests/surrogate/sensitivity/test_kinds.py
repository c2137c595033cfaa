from statistics import NormalDist

import numpy as np
import pytest

from surrogate import Connection, InputError, apply_rules
from surrogate.sensitivity.model_error import ModelErrorLaw

GRID = {
    "x": {"variable": "d_mm", "range": [16, 22], "points": 3},
    "y": {"variable": "f_c_mpa", "range": [20, 50], "points": 2},
}


def test_a_sweep_keeps_impossible_points_and_marks_those_outside_the_domain(study):
    result = study(sweep={"variable": "h_sc_mm", "range": [50, 450], "points": 9})
    table = result.tables["sweep_1"].set_index("h_sc_mm")
    assert np.isnan(table["pred_q_m_kn"][50]) and "does not rise" in table["notes"][50]
    assert table["in_domain"][100] and not table["in_domain"][450]
    assert table["pred_q_m_kn"][100] == pytest.approx(80)
    assert "outside the training domain: h_sc_mm" in result.warnings[0]
    assert "11.1 % of the points are impossible" in result.warnings[1]


def test_sweeping_the_place_of_a_stud_replaces_its_position(study):
    sweep = {"variable": "offset_share", "range": [-1, 1], "points": 3, "connection": {"position": "F"}}
    # The default rib is 120 mm wide at the bottom, which leaves a 19 mm stud 50.5 mm each way.
    assert list(study(sweep=sweep).tables["sweep_1"]["e_mm"]) == pytest.approx([24.5, 75, 125.5])


def test_a_map_agrees_with_the_model_and_the_rules_point_by_point(study):
    table = study(map=GRID).tables["map_1"]
    assert list(table["d_mm"]) == [16, 19, 22] * 2
    q_kn = 80 * (table["d_mm"] / 19) ** 2 * (table["f_c_mpa"] / 30) ** 0.5
    rules = apply_rules(table.loc[:, "d_mm":"t_mm"], "mean")
    np.testing.assert_allclose(table["q_over_beta"], q_kn / rules["beta_kn"], rtol=1e-5)


@pytest.mark.parametrize("level", [0.1, 0.5, 0.83, 0.9])
def test_probabilities_agree_with_the_predictors_intervals(power_law, level):
    q = power_law.resistance(Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30), level)
    error = np.log(np.r_[q.q_lo_kn, q.q_hi_kn] / q.q_m_kn) / q.log_sd
    law, ends = ModelErrorLaw(power_law), [0.5 - level / 2, 0.5 + level / 2]
    assert law.probability_below(error) == pytest.approx(ends)
    assert law.quantile(ends) == pytest.approx(error)


def test_a_rule_at_the_intervals_lower_end_is_unsafe_with_the_tails_probability(study, power_law):
    row = study(unsafe=GRID | {"basis": "characteristic"}).tables["unsafe_1"].iloc[4]
    connection = Connection(**row["d_mm":"t_mm"])
    assert row["ec4_kn"] == pytest.approx(apply_rules([connection], "characteristic")["ec4_kn"][0])
    assert row["prob_below_ec4"] < 0.5 and not row["ec4_clipped"]
    q = power_law.resistance(connection, 1 - 2 * row["prob_below_ec4"])
    assert q.q_lo_kn[0] == pytest.approx(row["ec4_kn"])


def test_a_probability_beyond_the_tests_support_is_clipped_and_marked(study, power_law):
    table = study(unsafe=GRID | {"basis": "design", "connection": {"h_sc_mm": 65}}).tables["unsafe_1"]
    most = max(map(float, power_law.info["multipliers"]))
    np.testing.assert_allclose(table["prob_below_ec4"], (1 - most) / 2)
    assert table["ec4_clipped"].all()


def test_beta_solves_shens_equation_with_the_capped_k_t(study):
    tables = study(beta_table={"h_p_mm": [80], "b_0_mm": [110], "n_r": [1]}).tables
    shen = tables["beta_table_1"].set_index(["case", "b_0_mm"])
    q_kn, solid_kn = 80 * 0.8**0.5, 0.29 * 19**2 * (24 * 22_000 * 2.4**0.3) ** 0.5 / 1000
    np.testing.assert_allclose(shen["beta"], q_kn / (0.7 * solid_kn), rtol=1e-4)
    np.testing.assert_allclose(shen["beta_shen_scale"], q_kn / 81.66, rtol=1e-4)
    np.testing.assert_allclose(shen["beta_hi"] / shen["beta"], shen["pred_q_hi_kn"] / q_kn, rtol=1e-4)
    assert list(shen.loc[("Ur", 110), ["beta_printed", "shen_fe_kn", "position", "stiffener"]]) == [
        0.55,
        44.1,
        "U",
        "yes",
    ]
    k_t = 0.7 * 110 / 80 * 45 / 80
    np.testing.assert_allclose(tables["beta_table_1_extended"]["beta"], q_kn / (k_t * solid_kn), rtol=1e-4)


def test_shens_scale_turns_his_results_into_his_table_in_13_cases(study):
    shen = study(beta_table={"h_p_mm": [50]}).tables["beta_table_1"]
    from_fe = shen["shen_fe_kn"] * shen["beta_shen_scale"] / shen["pred_q_m_kn"]
    misfits = shen[abs(from_fe - shen["beta_printed"]) > 0.035]  # he rounds to 0.05
    assert list(zip(misfits["case"], misfits["b_0_mm"], strict=True)) == [("U", 110), ("U", 160)]


def test_lognormal_scatter_through_a_power_law_matches_the_closed_form(study):
    rows = study(scatter={"cov": {"f_c_mpa": 0.2}, "sd": {"e_mm": 5}}).tables["scatter_1"].set_index("source")
    log_sd = np.log1p(0.2**2) ** 0.5
    q_5pct = 80 * np.exp(0.5 * (NormalDist().inv_cdf(0.05) * log_sd - log_sd**2 / 2))
    assert rows["q_5pct_kn"]["all inputs"] == pytest.approx(q_5pct, rel=1e-3)
    assert rows["cov"]["all inputs"] == pytest.approx(np.expm1(log_sd**2 / 4) ** 0.5, rel=0.01)
    assert rows["cov"]["e_mm alone"] == pytest.approx(0, abs=1e-6)
    both = np.hypot(rows["cov"]["all inputs"], rows["cov"]["model error alone"])
    assert rows["cov"]["inputs and model error"] == pytest.approx(both, rel=0.02)


def test_draws_that_put_the_stud_in_the_web_are_left_out_with_a_warning(study):
    result = study(scatter={"sd": {"e_mm": 5}, "samples": 64, "connection": {"offset_share": 1}})
    assert "50 % of the points are impossible" in result.warnings[-1]
    assert result.tables["scatter_1"].notna().all(axis=None)
    with pytest.raises(InputError, match="too wide"):
        study(scatter={"sd": {"e_mm": 500}, "samples": 64})

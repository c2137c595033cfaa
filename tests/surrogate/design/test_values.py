import html
import re

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from surrogate import Connection, InputError, calculation_sheet, design_values
from surrogate.design import reliability, values

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 25, "f_c_basis": "specified", "f_u_mpa": 450}
DECK = STUD | {"h_p_mm": 58, "b_0_mm": 81.5, "t_mm": 0.75}
OURS = ["pred_q_m_kn", "pred_q_rk_kn", "pred_q_rd_kn", "prob_below_ec4_rd"]


def test_the_codes_values_are_the_published_ones(model):
    us = STUD | {"d_mm": 19.05, "f_c_mpa": 27.579, "f_u_mpa": 448.16}
    table = design_values([STUD, DECK, DECK | {"n_r": 2}, us], model)
    assert table["ec4_rd_kn"][:3].tolist() == pytest.approx([74.29, 52.92, 37.42], abs=0.01)
    assert table["aisc22_qn_kn"][3] / 4.44822 == pytest.approx(21.5, abs=0.05)


@pytest.mark.parametrize("freedom", [4, 20, 60])
def test_students_fractiles_are_scipys(freedom):
    indices = np.array([-2, 0.3, 1.645, 3.04])
    assert reliability.student_index(indices, freedom) == pytest.approx(
        stats.t.ppf(stats.norm.cdf(indices), freedom)
    )
    assert reliability.freedom_of(stats.t.ppf(0.95, freedom) / stats.t.ppf(0.75, freedom)) == freedom


def test_without_scatter_of_materials_the_characteristic_value_is_the_models_fractile(model):
    found = values.derive(pd.DataFrame([DECK]), model).scatter
    alone = reliability.Scatter(found.median_kn, found.model_sd, np.zeros(1), found.freedom)
    expected = model.predict(Connection(**DECK)).pred_q_5pct_kn
    assert alone.fractile_kn(reliability.CHARACTERISTIC_INDEX) == pytest.approx(expected, rel=1e-4)
    assert found.fractile_kn(reliability.CHARACTERISTIC_INDEX) < 0.995 * expected


def test_the_values_are_the_fractiles_of_a_simulation(model):
    """Strengths are drawn and run through the model itself, and its error is drawn on top."""
    random = np.random.default_rng(0)
    count = 200_000
    given = {
        "d_mm": 19,
        "h_sc_mm": 100,
        "f_c_mpa": 38,
        "f_u_mpa": 500,
        "h_p_mm": 60,
        "b_0_mm": 150,
        "t_mm": 0.9,
    }
    strengths = {
        "f_c_mpa": random.normal(38, 8 / 1.645, 4000),
        "f_u_mpa": random.normal(500, 25, 4000),
    }
    medians = model.resistance(pd.DataFrame(given | strengths)).q_m_kn
    freedom = 2 * model.training_tests["study"].nunique()
    real = random.choice(medians, count) * np.exp(
        model.resistance([given]).log_sd * random.standard_t(freedom, count)
    )
    row = design_values([given], model).iloc[0]
    assert row.pred_q_rk_kn == pytest.approx(np.quantile(real, 0.05), rel=0.01)
    assert row.pred_q_rd_kn == pytest.approx(np.quantile(real, stats.norm.cdf(-3.04)), rel=0.03)
    assert row.prob_below_ec4_rd == pytest.approx((real < row.ec4_rd_kn).mean(), rel=0.1)


def test_ours_are_empty_outside_and_for_kinds_that_the_model_refuses(model):
    table = design_values([STUD, STUD | {"f_c_mpa": 120}, DECK | {"concrete_type": "lightweight"}], model)
    assert table[OURS].isna().sum(axis=1).tolist() == [0, 4, 4]
    assert table[["ec4_rd_kn", "aisc22_qn_kn"]].notna().all(axis=None)
    assert "research values" in table["notes"][0]
    assert "outside the training domain" in table["notes"][1]
    assert "cannot predict concrete_type=lightweight" in table["notes"][2]
    assert design_values([DECK | {"n_r": 3}], model)[OURS].isna().all(axis=None)


def test_evidence_decides_where_a_model_gives_it(model):
    class WithEvidence:
        refusals = model.refusals
        resistance = model.resistance

        def predict(self, connections, level):
            return model.predict(connections, level).assign(evidence=["tests", "fe_only", "outside"])

    table = design_values([STUD] * 3, WithEvidence())
    assert table["pred_q_rd_kn"].isna().tolist() == [False, False, True]
    assert table["evidence"].tolist() == ["tests", "fe_only", "outside"]


def test_a_table_keeps_its_index_and_bad_rows_are_named(model):
    frame = pd.DataFrame([STUD, DECK], index=["b", "a"])
    assert (
        design_values(frame, model).loc["a", "pred_q_rd_kn"]
        == design_values([DECK], model)["pred_q_rd_kn"][0]
    )
    with pytest.raises(InputError, match="row 2, column h_sc_mm"):
        design_values([STUD, DECK | {"h_sc_mm": 50}], model)


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]+>", "", page)).split())


def test_the_sheet_shows_each_clause_with_its_numbers(model):
    text = text_of(calculation_sheet([DECK | {"n_r": 2, "s_y_mm": 60}], model))
    assert "0.7 / √2 × 81.5 / 58 × (100 / 58 − 1) = 0.504" in text
    assert "PRd = 0.504 × min(102.1, 92.9) / 1.25 = 37.4 kN" in text
    assert "sy ≥ 4 d60 mm (min 76 mm)not met" in text
    assert model.version in text
    median, k, materials, k_n, error, total, result = map(
        float,
        re.search(
            r"QRd = (\S+) exp\(−\((\S+) × (\S+)² \+ (\S+) × (\S+)²\) / (\S+) .*? = (\S+) kN", text
        ).groups(),
    )
    worked = median * np.exp(-(k * materials**2 + k_n * error**2) / total - materials**2 / 2)
    assert result == pytest.approx(worked, rel=0.01)


def test_a_sheet_can_be_issued_for_one_code_with_its_factor_and_no_research(model):
    block = {"project": "<b>Mill Lane", "by": "AB", "checked": "CD", "date": "1 May"}
    text = text_of(calculation_sheet([DECK], model, **block, code="ec4", gamma_v=1.5, research=False))
    assert all(words in text for words in ("Project<b>Mill Lane", "Date1 May", "ByAB", "CheckedCD"))
    assert "/ 1.5 = 44.1 kN" in text
    assert not re.search("AISC|Research|chance|QRd", text)
    assert design_values([DECK], model, gamma_v=1.5)["ec4_rd_kn"][0] == pytest.approx(52.92 / 1.2, abs=0.01)


def test_research_values_stay_in_their_own_section(model):
    before, _, research = calculation_sheet([DECK], model).partition('<section class="research">')
    assert not re.search("[Cc]hance|QRd", text_of(before))
    slip_uk_mm = design_values([DECK], model)["pred_slip_uk_mm"][0]
    assert slip_uk_mm == pytest.approx(model.predict(Connection(**DECK)).pred_s_u90_lo_mm)
    assert f"δuk = {slip_uk_mm:.1f} mm" in text_of(research)


def test_every_kind_has_a_sheet_and_names_stay_text(model):
    kinds = [
        STUD | {"id": "<script>alert(1)</script>", "s_long_mm": 120},
        STUD | {"h_p_mm": 60, "b_0_mm": 200, "t_mm": 1, "ribs": "along", "n_r": 3, "density_kg_m3": 1800},
        STUD
        | {"h_p_mm": 51, "b_0_mm": 114, "t_mm": 1, "slab": "reentrant", "n_r": 2, "position": "staggered"},
    ]
    page = calculation_sheet(kinds, model)
    assert page.count("<article>") == 3
    assert "<script" not in page
    assert not re.search(r"\b(nan|inf|None)\b", page)
    assert all(words in text_of(page) for words in ("<script>alert(1)", "kl = 0.6", "No values are given"))

"""The report's summary and figures, on the synthetic power law."""

import io

import pandas as pd
import pytest
from matplotlib.text import Text

from surrogate import InputError
from surrogate.output import symbols
from surrogate.sensitivity import figures, findings, run_study, variables
from surrogate.sensitivity.part import percent
from surrogate.sensitivity.study import DEFAULT_STUDY, read_study

AXES = {
    "x": {"variable": "d_mm", "range": [16, 22], "points": 3},
    "y": {"variable": "h_sc_mm", "range": [50, 130], "points": 3},
}


@pytest.fixture(scope="module")
def result(study):
    return study(
        sobol={"ranges": {"d_mm": [16, 22], "f_c_mpa": [25, 40]}, "samples": 64, "rules": ["ec4"]},
        sweep={"variable": "d_mm", "range": [16, 22], "points": 3},
        map=AXES | {"rules": ["ec4", "bonilla", "aisc22"]},
        unsafe=AXES | {"rules": ["ec4"]},
        beta_table={"h_p_mm": [50], "n_r": [2]},
        scatter={"cov": {"f_c_mpa": 0.2, "t_mm": 0.03}, "samples": 256},
    )


def test_the_summary_states_the_closed_forms(result):
    found = {name: section.finding.replace("\u00a0", " ") for name, section in result._sections.items()}
    assert found["sobol_1"].startswith("Q_{m} depends most on diameter d (")
    assert found["sweep_1"].startswith("From 16 mm to 22 mm, Q_{m} rises from 57 to 107 kN.")
    assert found["map_1"].startswith("Q_{m} runs from 57 to 107 kN.")
    assert "most of all through concrete strength" in found["scatter_1"]


def points(q_kn, ec4_kn, **columns):
    flags = {"in_domain": [True] * 3, "ec4_in_range": [True] * 3}
    table = pd.DataFrame({"t_mm": [1, 2, 3], "pred_q_m_kn": q_kn, "ec4_kn": ec4_kn} | flags | columns)
    return table.astype(dict.fromkeys(flags, "boolean"))


@pytest.mark.parametrize(
    ("table", "said"),
    [
        (
            points([50, 80, 60], 40),
            "rises from 50 to 80 kN and falls to 60 kN. It is not exceeded by EN 1994",
        ),
        (
            points([80, 50, 60], 60),
            "falls from 80 to 50 kN and rises to 60 kN. It is exceeded by EN 1994 k_{t} by up to 20 %",
        ),
        (points([80, 50, 60], 60, ec4_in_range=[True, False, True]), "not exceeded"),
        (points([80, 80.4, 20], 60, in_domain=[True, True, False]), "stays near 80 kN. It is not exceeded"),
        (points([80, 50, 60], 60, in_domain=[False, None, False]), "Every point lies outside"),
    ],
)
def test_a_sweep_is_summarised_only_where_the_model_and_the_rule_hold(table, said):
    assert said in findings.of_sweep(table, "t_mm", ["ec4"])


@pytest.mark.parametrize(
    ("probabilities", "clipped", "said"),
    [
        ([0.1, 0.614, 0.3], False, "up to 61 % (t\u00a0=\u00a02\u00a0mm)"),
        ([0.005] * 3, True, "0.5 % or less"),
        ([0.995] * 3, True, "99.5 % or more"),
    ],
)
def test_a_clipped_probability_is_stated_as_a_bound(probabilities, clipped, said):
    table = points(80, 60, prob_below_ec4=probabilities, ec4_clipped=clipped)
    assert said in findings.of_unsafe(table, ["t_mm"], ["ec4"])


@pytest.mark.parametrize("kind", ["sobol", "rule_indices", "sweep", "map", "unsafe", "beta", "scatter"])
def test_each_figure_is_drawn_from_a_result_without_column_names(result, kind):
    figure = getattr(figures, f"{kind}_figure")(result)
    figure.savefig(io.BytesIO(), format="png", dpi=20)
    texts = [text.get_text() for text in figure.findobj(Text)]
    assert any(texts)
    assert [text for text in texts if "_" in text.replace("$_\\mathregular", "")] == []


def test_a_sweep_s_figure_shows_its_table(result):
    line = figures.sweep_figure(result).axes[0].lines[0]
    assert line.get_xydata().tolist() == result.tables["sweep_1"][["d_mm", "pred_q_m_kn"]].values.tolist()


def test_a_part_without_that_figure_is_refused(result):
    with pytest.raises(InputError, match="map_1 has no such figure; choose sweep_1"):
        figures.sweep_figure(result, "map_1")


def test_every_variable_has_words():
    assert [name for name in variables.NAMES if "_" in symbols.SUBSCRIPT.sub("", symbols.heading(name))] == []


def test_shares_have_sensible_digits():
    shown = [percent(share) for share in (0, 0.0000282, 0.005, 1 / 9, 0.9, 0.99999, 1)]
    assert shown == ["0 %", "under 0.1 %", "0.5 %", "11.1 %", "90 %", "over 99.9 %", "100 %"]


def test_the_bundled_study_sets_aisc_beside_the_stud_that_is_predicted():
    connection = read_study(DEFAULT_STUDY)[0].connection
    sweep = {"variable": "f_c_mpa", "range": [30, 40], "points": 2, "rules": ["aisc22"]}
    bundled, central = (
        run_study({"connection": connection | more, "sweep": sweep}).tables["sweep_1"]["aisc22_kn"]
        for more in ({}, {"position": "C"})
    )
    assert bundled.tolist() == central.tolist()


def test_a_warning_of_no_tests_says_how_many_points_it_concerns():
    connection = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
    sweep = {"variable": "f_c_mpa", "range": [30, 110], "points": 2}
    warnings = run_study({"connection": connection, "sweep": sweep}).warnings
    assert any(text.startswith("sweep_1: at 50 % of the points, no test behind") for text in warnings)

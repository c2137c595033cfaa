"""The figures draw the numbers that the tables give, under the user's own marks."""

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

import studslip
from pipelines.cli.app import app
from studslip import plots
from surrogate.output.marks import marks

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}


def points(axes):
    """Every marker's place, sorted."""
    marked = [line.get_xydata() for line in axes.lines if line.get_linestyle() == "None"]
    return np.array(sorted(map(tuple, np.concatenate(marked))))


def pairs(x, y):
    return np.array(sorted(zip(x, y, strict=True)))


def legend(figure):
    return [text.get_text() for text in figure.legends[0].get_texts()]


@pytest.mark.parametrize(("units", "kn"), [("si", 1), ("us", 4.448222)])
def test_parity_sets_each_test_against_the_model_and_both_rules(tests, units, kn):
    figure = plots.parity_figure(tests, units=units)
    found = studslip.evaluate(tests).tests
    for axes, column in zip(figure.axes, ("pred_q_m_kn", "ec4_kn", "beta_kn"), strict=True):
        assert points(axes) * kn == pytest.approx(pairs(found[column], found.q_m_kn))
        assert f"mean {(found.q_m_kn / found[column]).mean():.2f}" in axes.texts[0].get_text()
    assert legend(figure) == [*tests.specimen, "90 % interval"]


def test_parity_draws_given_predictions_unless_a_model_is_named(tests, predictor):
    crossed = tests.assign(pred_q_m_kn=70.0)
    assert set(points(plots.parity_figure(crossed).axes[0])[:, 0]) == {70}
    assert 70 not in points(plots.parity_figure(crossed, predictor).axes[0])[:, 0]


def test_tests_that_the_model_has_seen_get_open_markers(tests, predictor):
    figure = plots.parity_figure(pd.concat([predictor.training_tests.head(3), tests], ignore_index=True))
    assert sum(len(line.get_xdata()) for line in figure.axes[0].lines if line.get_mfc() == "none") == 3
    assert "Open: used in training" in legend(figure)


def test_residuals_leave_out_a_deck_size_in_a_solid_slab(tests):
    found = studslip.evaluate(tests).tests
    strength, height, study = plots.residuals_figure(tests, against=["f_c_mpa", "h_p_mm", "study"]).axes
    assert points(strength) == pytest.approx(pairs(0.8 * tests.f_c_mpa, found.test_over_pred))  # from cubes
    assert np.isfinite(points(height)[:, 0]).sum() == 4
    assert [tick.get_text() for tick in study.get_xticklabels()] == ["tests"]
    with pytest.raises(studslip.InputError, match="column age: is neither"):
        plots.residuals_figure(tests, against="age")


def test_a_measured_curve_lies_over_its_own_band(in_examples, predictor):
    reduced = studslip.reduce(specimens="examples/laboratory/specimens.csv")[::-1]
    figure = plots.measured_figure(reduced)
    for place, axes in enumerate(figure.axes):
        drawn = {line.get_label(): line.get_ydata() for line in axes.lines}
        assert axes.get_title() == reduced.specimen.iloc[place]
        np.testing.assert_array_equal(drawn["Test"], studslip.measured_curves(reduced)[place])
        assert drawn["Predicted median"] == pytest.approx(
            predictor.curve(reduced.iloc[[place]]).load_kn, rel=1e-4
        )
    with pytest.raises(studslip.InputError, match="no test has"):
        plots.measured_figure(reduced.drop(columns=["curve_kn", "s_m_mm", "s_u90_mm"]))


@pytest.mark.parametrize("count", [1, 3, 13])
def test_no_two_bands_share_a_panel(count):
    figure = plots.curves_figure([STUD | {"f_c_mpa": 25 + k, "Mark": f"_B{k}"} for k in range(count)])
    if count > 12:
        assert legend(figure) == [f"_B{k}" for k in range(count)]
    else:
        assert [(axes.get_title(), len(axes.collections)) for axes in figure.axes] == [
            (f"_B{k}", 1) for k in range(count)
        ]


def test_a_curve_outside_the_domain_says_so_and_a_notebook_can_show_it():
    figure = plots.curves_figure([STUD | {"f_c_mpa": 190}], labels=["$x^$"])
    assert figure.axes[0].get_title().endswith("(outside the domain)")
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_marks_come_from_the_likeliest_column_that_has_one():
    table = pd.DataFrame(
        {"Beam": ["x", "y", None], "Test ID": [None, "7", None], "specimen": ["A1", "row 2", ""]}
    )
    assert marks(table) == ["A1", "7", "row 3"]


@pytest.mark.parametrize("command", ["evaluate", "curve"])
def test_the_commands_label_by_the_users_marks(command, tmp_path):
    rows = "Mark,d_mm,h_sc_mm,f_c_mpa,q_m_kn,s_m_mm\nnorth,19,100,30,110,6\nbad,1,100,30,110,6\nsouth,19,100,40,120,\n"
    options = [command, "-", "--skip-invalid", "--plot", str(tmp_path / "a.svg")]
    assert CliRunner().invoke(app, options, input=rows, catch_exceptions=False).exit_code == 0
    drawn = (tmp_path / "a.svg").read_text()
    assert [f"<!-- {mark} -->" in drawn for mark in ("north", "bad", "south")] == [True, False, True]

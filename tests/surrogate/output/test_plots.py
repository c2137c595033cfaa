"""Figures that only a command draws. The results in them are made up."""

import numpy as np
import pandas as pd
import pytest

from surrogate.beams import analyse_beam
from surrogate.curves import FE_SLIP_MM
from surrogate.output.plots import composite_beam, validation


def test_the_validations_parity_plots_hold_every_case():
    cases = pd.DataFrame({"q_m_kn": [50, 480], "fe_q_m_kn": [50, 400], "d_mm": [13, 25], "ratio": [1, 1.2]})
    figure = validation.parity_figure(dict.fromkeys(("shen", "tests", "means"), cases))
    for axes in figure.axes[:2]:
        assert min(axes.get_xlim()[1], axes.get_ylim()[1]) > 480
        assert "n = 2, mean 1.10" in axes.get_legend().get_texts()[0].get_text()


def test_the_validations_curves_pass_over_a_failed_run():
    cases = pd.DataFrame(
        {"load_kn": [np.sqrt(FE_SLIP_MM), None], "fe_failure": ["stud_shear", None]}, ["F", "U"]
    )
    figure = validation.curves_figure({"(a)": cases, "(b)": cases})
    assert [line.get_label() for line in figure.axes[0].lines] == ["F: stud shear"]


@pytest.mark.parametrize(("code", "symbol", "other"), [("ec4", "{Rd}", "φM"), ("aisc22", "φM", "{Rd}")])
def test_a_beams_plot_names_its_own_codes_resistance_and_the_check_that_fails(code, symbol, other):
    beam = {"section": "IPE 300", "steel_grade": "S355", "span_m": 7, "b_eff_mm": 1750, "studs": 50}
    beam |= {"load_kn_per_m": 120, "d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 38, "code": code}
    figure = composite_beam.beams_figure({"B1": analyse_beam(beam)})
    slips, path = figure.axes
    assert "fails in bending" in slips.get_title("left")
    for text in (
        path.get_title("left"),
        path.texts[0].get_text(),
        figure.legends[0].get_texts()[1].get_text(),
    ):
        assert symbol in text
        assert other not in text

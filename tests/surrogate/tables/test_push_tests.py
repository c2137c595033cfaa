"""Tables of tests. Apart from the bundled files, all the data are synthetic."""

import numpy as np
import pandas as pd
import pytest

from surrogate import bundled
from surrogate.errors import InputError
from surrogate.tables import InputWarning, measured_curves, read_tests, write_table

pytestmark = pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")


@pytest.mark.parametrize("path", [bundled.PUSH_TESTS, bundled.PUBLISHED_FE])
def test_bundled_tables_keep_their_values(path):
    table, plain = read_tests(path), pd.read_csv(path)
    pd.testing.assert_frame_equal(table.where(table.notna(), np.nan), plain, check_dtype=False)


def test_labels_and_unknowns(saved):
    tests = read_tests(
        saved("d,hsc,fc,Pe (kip),normal_load_ratio,Failure mode\n19,100,30,20,,Cone", "leeds.csv")
    )
    assert tests.loc[0, ["study", "specimen", "failure"]].tolist() == ["leeds", "row 1", "concrete_cone"]
    assert tests["q_m_kn"][0] == pytest.approx(88.9644)
    assert np.isnan(tests["normal_load_ratio"][0])


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        (",,,", "q_m_kn: is required"),
        ("-80,,,", "not above zero"),
        ("8,,,", "in kips"),
        ("640,,,", "total load"),
        ("80000,,,", "in N"),
        ("80,0,,", "s_m_mm"),
        ("80,3,2,", "before the peak"),
        ("80,,,0 50 x", "not a list of loads"),
        ("80,,,0 11 18", "peaks at 18"),
        ("80,,,60 70 80", "starts at 60"),
        ("80,,,0" + " 80" * 61, "62 loads"),
    ],
)
def test_impossible_measurements(saved, cells, cause):
    with pytest.raises(InputError, match=cause):
        read_tests(saved(f"d,hsc,fc,q_m_kn,s_m_mm,s_u90_mm,curve_kn\n19,100,30,{cells}"))


def test_an_unusual_resistance_draws_a_warning(saved):
    with pytest.warns(InputWarning, match="in kips"):
        read_tests(saved("d,hsc,fc,Pe\n19,100,30,20"))


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "json"])
def test_curves_survive_us_units(saved, tmp_path, suffix):
    tests = read_tests(saved("d,hsc,fc,q_m_kn,curve_kn\n19,100,30,80,0 50.5 80 70\n19,100,30,90,"))
    write_table(tests, tmp_path / f"us.{suffix}", units="us")
    again = read_tests(tmp_path / f"us.{suffix}")
    expected = np.full((2, 61), np.nan)
    expected[0, :4] = 0, 50.5, 80, 70
    np.testing.assert_array_equal(measured_curves(again), expected)
    pd.testing.assert_frame_equal(again, tests)


def test_no_curves():
    assert np.isnan(measured_curves(pd.DataFrame({"q_m_kn": [80.0]}))).sum() == 61


def test_a_workbook_shaped_like_hicks_and_degtyarevs(workbook):
    symbols = "Pem (kN),fcm (MPa),fum (MPa),d (mm),dm (mm),hscm (mm),hpn (mm),btop (mm),bbot (mm),t (mm),nr"
    header = [None, "Ref.", "Who", "Citation", *symbols.split(","), "et (mm)", "sx (mm)", "sy (mm)"]
    rows = [
        [1, "S1", "Alpha", "[1]", 85, 30, 480, 19, 18.9, 95, 60, 180, 120, 0.9, 1, 127.5, 0, 0],
        [2, "S2", "Alpha", "[1]", 60, 30, 480, 19, 18.9, 95, 60, 180, 120, 0.9, 2, 55, 70, 60],
        [3, "R1", "Beta", "[2]", 95, 30, "-", 19, 19.1, 95, 51, 114, 140, 1.0, 1, 57, 0, 0],
    ]
    path = workbook(About=[["Synthetic"]], Database=[["Title"], [], [], [], [], header, *rows])
    with pytest.warns(InputWarning, match=r"d_mm is read from the column 'dm \(mm\)'"):
        tests = read_tests(path)
    assert tests["study"].tolist() == ["Alpha", "Alpha", "Beta"]
    assert tests["specimen"].tolist() == ["S1", "S2", "R1"]
    assert tests["d_mm"].tolist() == [18.9, 18.9, 19.1]
    assert tests["b_0_mm"].tolist() == [150, 150, 114]
    assert tests["e_mm"].tolist() == [112.5, 40, 63.5]
    assert (tests["position"][1], tests["slab"][2]) == ("staggered", "reentrant")

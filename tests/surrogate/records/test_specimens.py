"""Several specimens in one file, and digitised curves. All the records are made up."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from pipelines.cli.app import app
from surrogate.records.envelope import envelope
from surrogate.records.record import Record, read_records
from surrogate.records.trace import trace

pytestmark = pytest.mark.filterwarnings("ignore::surrogate.tables.InputWarning")

LOGGERS = Path(__file__).parents[2] / "fixtures" / "loggers"
STUD = ["--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "30"]
SLIP = np.linspace(0, 10, 101)
SHAPE = np.sqrt(2 * SLIP * 2.5 / (SLIP**2 + 2.5**2))  # peaks at 1, at 2.5 mm
HEAD = "Load (kN),Slip (mm)\n"


def lines(*columns):
    return "".join(",".join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def reduce(*arguments, status=0):
    result = CliRunner().invoke(app, ["reduce", *map(str, arguments)], catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result.stderr if status else pd.read_csv(io.StringIO(result.stdout))


def peaks(path, *columns):
    records = read_records(path, *columns)
    return {record.name: round(float(envelope(trace(record, 1)).measures().q_m_kn)) for record in records}


@pytest.mark.parametrize(
    ("name", "options", "q_m_kn", "s_m_mm"),
    [
        ("three_specimens.csv", ["--studs", 8], [110, 100, 80], [4, 4, 4]),
        ("digitised_unsorted.csv", ["--studs", 1], [100], [4]),
        ("digitised_two_curves.csv", ["--studs", 1], [100, 80], [4, 4.4]),
        (
            "digitised_two_curves.csv",
            ["--studs", 1, "--load-column", "Y", "--slip-column", "X"],
            [100, 80],
            [4, 4.4],
        ),
        ("digitised_two_curves.csv", ["--studs", 1, "--load-column", 4, "--slip-column", 3], [80], [4.4]),
    ],
)
def test_samples(name, options, q_m_kn, s_m_mm):
    tests = reduce(LOGGERS / name, *STUD, *options)
    assert pytest.approx(np.array([q_m_kn, s_m_mm]), rel=0.002) == tests[["q_m_kn", "s_m_mm"]].to_numpy().T
    assert tests["specimen"].is_unique


ONE, TWO = lines(100 * SHAPE, SLIP), lines(55 * SHAPE, SLIP)
SHORTER = [[*values[:70], *[""] * 31] for values in (SLIP, 55 * SHAPE)]
# A digitiser's few points, without the origin.
PICKED = np.array([3, 10, 25, 40, 60, 80, 100])
CLICKED = PICKED[[4, 2, 6, 0, 5, 1, 3]]


def points(peak, places=PICKED):
    return lines(peak * SHAPE[places], SLIP[places])


FILES = {
    "a brittle specimen after a ductile one": (
        f"Specimen:,A\n{HEAD}{lines(100 * SHAPE, 2 * SLIP)}Specimen:,B\n{HEAD}{lines(55 * SHAPE, SLIP / 4)}",
        {"A": 100, "B": 55},
    ),
    "a gauge that runs on": (
        f"Specimen 1\n{HEAD}{ONE}Specimen 2\n{lines(55 * SHAPE, SLIP + 10)}",
        {"Specimen 1": 100, "Specimen 2": 55},
    ),
    "a name in the first row only": (
        f"Specimen,{HEAD}"
        + lines(["A", *[""] * 100, "B", *[""] * 100], [*100 * SHAPE, *55 * SHAPE], [*SLIP, *SLIP]),
        {"A": 100, "B": 55},
    ),
    "named points out of order": (
        f"Curve 1\n{HEAD}{points(100, CLICKED)}Curve 2\n{HEAD}{points(90, CLICKED)}",
        {"Curve 1": 100, "Curve 2": 90},
    ),
    "curves without their origins": (HEAD + points(100) + points(90), {"1": 100, "2": 90}),
    "two passes along one curve": (HEAD + points(100) + points(100, PICKED[:-1] + 2), {"": 100}),
    "loads that share a slip": (
        "Slip (mm),Load S1 (kN),Load S2 (kN)\n" + lines(SLIP, 100 * SHAPE, 55 * SHAPE),
        {"S1": 100, "S2": 55},
    ),
    "a digitiser's curves that share x": (
        "x,Curve1,Curve2\n" + lines(SLIP, 100 * SHAPE, 55 * SHAPE),
        {"Curve1": 100, "Curve2": 55},
    ),
    "headers that pandas numbered": (
        "Slip,Load,Slip.1,Load.1\n" + lines(SLIP, 100 * SHAPE, SLIP, 55 * SHAPE),
        {"1": 100, "2": 55},
    ),
    "a table of results first": (
        "No,Maximum load (kN),Slip at max (mm)\n" + lines(range(6), [100] * 6, [2.5] * 6) + HEAD + ONE,
        {"": 100},
    ),
    "named blocks": (f"Specimen:,A\n{HEAD}{ONE}\nSpecimen:,B\n{HEAD}{TWO}", {"A": 100, "B": 55}),
    "joined without a head": (HEAD + ONE + TWO, {"1": 100, "2": 55}),
    "unloaded, and a gauge not zeroed": (
        f"{HEAD}{ONE}0,9\n{HEAD}{lines(55 * SHAPE, SLIP + 20)}",
        {"1": 100, "2": 55},
    ),
    "a column of names": (
        f"Specimen,{HEAD}" + lines(["P1", "P2"] * 101, np.outer(SHAPE, [100, 55]).ravel(), SLIP.repeat(2)),
        {"P1": 100, "P2": 55},
    ),
    "named columns": (
        "Time (s),S1 slip (mm),S1 load (kN),S2 slip (mm),S2 load (kN)\n"
        + lines(SLIP, SLIP, 100 * SHAPE, SLIP, 55 * SHAPE),
        {"S1": 100, "S2": 55},
    ),
    "columns of two lengths": (
        "Slip 1 (mm),Load 1 (kN),,Slip 2 (mm),Load 2 (kN)\n" + lines(SLIP, 100 * SHAPE, [""] * 101, *SHORTER),
        {"1": 100, "2": 55},
    ),
    "the same headers and another column": (
        "X,Y,Figure,X,Y\n" + lines(SLIP, 100 * SHAPE, [7] * 101, SLIP, 55 * SHAPE),
        {"1": 100, "2": 55},
    ),
    "heads that differ in case": (HEAD + ONE + HEAD.upper() + TWO, {"1": 100, "2": 55}),
    "a preload in its own block": (HEAD + lines(40 * SLIP / 10, SLIP / 50) + HEAD + ONE, {"": 100}),
    "a dropout": (
        HEAD + lines(*(np.where(abs(SLIP - 6) < 0.5, 0, v) for v in (100 * SHAPE, SLIP))),
        {"": 100},
    ),
    "gauges taken off at the end": (HEAD + ONE + "0,0\n" * 9, {"": 100}),
    "phases of one test": (
        f"Test,{HEAD}"
        + lines(["preload"] * 101, 4 * SLIP, SLIP / 50)
        + lines(["failure"] * 101, 100 * SHAPE, SLIP),
        {"": 100},
    ),
    "gaps kept out of a chart": (HEAD + ONE + "#N/A,10.1\n", {"": 100}),
}


@pytest.mark.parametrize("name", FILES)
def test_each_test_in_a_file_is_found_and_no_other(tmp_path, name):
    (tmp_path / "log.csv").write_text(FILES[name][0])
    assert peaks(tmp_path / "log.csv") == FILES[name][1]


@pytest.mark.parametrize("loads", ["Kraft 1 (kN),Kraft 2 (kN)", "F1 (kN),F2 (kN)", "Jack 1 (kN),Jack 2 (kN)"])
def test_two_load_cells_are_not_two_specimens(tmp_path, loads):
    (tmp_path / "log.csv").write_text(f"Slip (mm),{loads}\n" + lines(SLIP, 50 * SHAPE, 50 * SHAPE))
    assert "several columns look like the load" in reduce(tmp_path / "log.csv", *STUD, "--studs", 1, status=2)


def test_a_sheet_of_results_gives_way_to_the_readings(tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        pd.DataFrame({"Fmax (kN)": [100, 55], "s (mm)": 2.5}).to_excel(
            book, sheet_name="Results", index=False
        )
        for name, peak in (("A", 100), ("B", 55)):
            readings = pd.DataFrame({"Load (kN)": peak * SHAPE, "Slip (mm)": SLIP})
            readings.to_excel(book, sheet_name=name, index=False)
    assert peaks(tmp_path / "log.xlsx") == {"A": 100, "B": 55}


@pytest.mark.parametrize(
    ("error", "cause"), [("#REF!", "is not a number"), ("#N/A", "peak may be among them")]
)
def test_errors_in_place_of_the_peak_are_refused(tmp_path, error, cause):
    columns = (np.where(abs(SLIP - 3) < 2, error, values) for values in (100 * SHAPE, SLIP))
    (tmp_path / "log.csv").write_text(HEAD + lines(*columns))
    assert cause in reduce(tmp_path / "log.csv", *STUD, "--studs", 1, status=2)


def test_a_second_test_that_cannot_be_parted_is_not_dropped_in_silence():
    load, slip = np.r_[100 * SHAPE, 55 * SHAPE[5:]], np.r_[SLIP, SLIP[5:]]
    assert "go far back in slip" in trace(Record(load, {"s": slip}, ["F"], is_timed=True), 1).notes[-1]


def test_two_jacks_are_added_when_both_are_named(tmp_path):
    head = "Load 1 (kN),Slip 1 (mm),Load 2 (kN),Slip 2 (mm)\n"
    (tmp_path / "log.csv").write_text(head + lines(50 * SHAPE, SLIP, 50 * SHAPE, SLIP))
    assert "--load-column" in reduce(tmp_path / "log.csv", *STUD, "--studs", 1, status=2)
    assert peaks(tmp_path / "log.csv", ["Load 1", "Load 2"]) == {"": 100}


def test_a_sheet_for_each_specimen(tmp_path):
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        for name, q_m_kn in (("A", 100), ("B", 80)):
            pd.DataFrame({"Load (kN)": q_m_kn * SHAPE, "Slip (mm)": SLIP}).to_excel(
                book, sheet_name=name, index=False
            )
        pd.DataFrame({"Cube": [1, 2], "Strength": [37, 38]}).to_excel(book, sheet_name="Cubes", index=False)
    with pytest.warns(match="not read: 'Cubes'"):
        assert peaks(tmp_path / "log.xlsx") == {"A": 100, "B": 80}


@pytest.mark.parametrize(
    ("rows", "f_c_mpa"),
    [
        ("S2,{0},25\nS1,{0},35", {"S1": 35, "S2": 25}),
        ("first,{0},25\nsecond,{0},35", {"first": 25, "second": 35}),
        ("Lam,{0},25", {"Lam S1": 25, "Lam S2": 25}),
    ],
)
def test_rows_of_specimens_go_with_the_tests_in_a_file(tmp_path, rows, f_c_mpa):
    table = tmp_path / "specimens.csv"
    table.write_text("specimen,record,fc\n" + rows.format(LOGGERS / "digitised_two_curves.csv"))
    tests = reduce("--specimens", table, *STUD[:4], "--studs", 1)
    assert list(zip(tests["specimen"], tests["f_c_mpa"], strict=True)) == list(f_c_mpa.items())


def test_specimens_are_found_inside_the_one_record_that_is_named(tmp_path):
    table = tmp_path / "specimens.csv"
    table.write_text("specimen,fc\nS2,25\nS3,30\nS1,35")
    tests = reduce(LOGGERS / "digitised_two_curves.csv", "--specimens", table, *STUD[:4], "--studs", 1)
    assert tests["f_c_mpa"].tolist() == [35, 25]


POINTS = pd.read_csv(LOGGERS / "digitised_unsorted.csv").sort_values("Slip (mm)").to_numpy()


def curve(points, **fields):
    return envelope(trace(Record(points[:, 1], {"slip": points[:, 0]}, ["load"], **fields), 1))


@given(st.permutations(range(len(POINTS))))
def test_a_digitised_curve_is_the_same_in_any_order(order):
    np.testing.assert_allclose(curve(POINTS[order]), curve(POINTS))


def test_unloading_is_not_sorted_into_the_curve():
    looped = np.insert(POINTS, 9, [[4.5, 30], [4.3, 0], [4.7, 60]], axis=0)
    np.testing.assert_allclose(curve(looped), curve(POINTS))
    np.testing.assert_allclose(curve(np.vstack([np.delete(looped, 7, axis=0), POINTS[7]])), curve(POINTS))

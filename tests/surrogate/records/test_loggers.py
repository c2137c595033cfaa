"""Made-up records in the forms that loggers write. All hold the curve of ref_record.csv, on eight studs."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from surrogate.errors import InputError
from surrogate.records.envelope import envelope
from surrogate.records.record import read_records
from surrogate.records.trace import trace
from surrogate.tables import InputWarning

LOGGERS = Path(__file__).parents[2] / "fixtures" / "loggers"
TIME, LOAD, SLIP, _ = pd.read_csv(LOGGERS / "ref_record.csv").to_numpy().T
RAM = SLIP + LOAD / 450
UPLIFT = SLIP / 4
KIPS, INCHES = LOAD / 4.4482216, SLIP / 25.4
RIGHT = pytest.approx([84.0, 2.42, 6.63, 106.5], rel=0.003)


def read_record(*arguments, **options):
    (record,) = read_records(*arguments, **options)
    return record


def lines(*columns, delimiter=",", rows=slice(None)):
    cells = [
        [cell if isinstance(cell, str) else f"{cell:.6f}" for cell in column[rows]] for column in columns
    ]
    return "".join(delimiter.join(row) + "\n" for row in zip(*cells, strict=True))


@pytest.fixture
def reduced(tmp_path):
    def measures(text, **options):
        (tmp_path / "log.txt").write_text(text, encoding="utf-8")
        m = envelope(trace(read_record(tmp_path / "log.txt", **options), 8)).measures()
        return [m.q_m_kn, m.s_m_mm, m.s_u_mm, m.stiffness_kn_per_mm]

    return measures


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("ref_record.csv", "load from Load (kN); slip from LVDT 1 (mm) (column 3), LVDT 2"),
        ("ram_averaged.csv", "not used: Axial Displacement"),
        ("chinese_channels.csv", "not used: 掀起1(mm), 掀起2(mm)"),
        ("mts_blocks.dat", "load from Axial Force"),
        ("catman.asc", "slip from LVDT 1 (column 3), LVDT 2 (column 4)"),
        ("labview_inches.lvm", "load from Load;"),
        ("mts_german.dat", "load from Kraft; slip from Weg"),
        ("units_row_as_header.csv", "Verfahrweg (column 2) is taken as the slip; if it is the machine's"),
    ],
)
def test_each_sample_gives_the_curve_and_names_its_channels(tmp_path, name, said):
    stud = ["--studs", "8", "--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "31"]
    result = CliRunner().invoke(app, ["reduce", str(LOGGERS / name), *stud, "-o", str(tmp_path / "out.csv")])
    assert result.exit_code == 0, result.output
    row = pd.read_csv(tmp_path / "out.csv").iloc[0]
    assert row[["q_m_kn", "s_m_mm", "s_u_mm", "stiffness_kn_per_mm"]].tolist() == RIGHT
    assert said in result.stderr


@pytest.mark.parametrize(
    "names",
    [
        "Force,Stroke,LVDT left,LVDT right,Uplift LVDT",
        "ActuatorForce,ActuatorLVDT,LVDT_N,LVDT_S,Separation",
        "Load,Displacement,Pot 1,Pot 2,Lift-off",
        "Load cell,Position,Disp 1,Disp 2,Lateral disp",
        "Kraft,Kolbenweg,Weg 1,Weg 2,Abheben",
        "Prüfkraft,Weg,WA1,WA2,Querverschiebung",
        "Effort,Déplacement vérin,Glissement G,Glissement D,Soulèvement",
        "Carga,Carrera,Deslizamiento 1,Deslizamiento 2,Separación",
        "试验力,位移,位移计1,位移计2,掀起位移",
        "荷重,ストローク,ずれ1,ずれ2,浮き上がり",
        "Нагрузка,Ход поршня,Сдвиг 1,Сдвиг 2,Отрыв",
        "Voima,Sylinteri,LVDT 1,LVDT 2,Nousu",
    ],
)
def test_ram_and_uplift_stay_out_of_the_slip(reduced, names):
    assert reduced(f"{names}\nkN,mm,mm,mm,mm\n" + lines(LOAD, RAM, 1.1 * SLIP, 0.9 * SLIP, UPLIFT)) == RIGHT


@pytest.mark.parametrize(
    ("names", "third"),
    [
        ("CH1,CH2,CH3", RAM),
        ("LVDT 1,LVDT 2,LVDT 3", UPLIFT),
        ("LVDT V1,LVDT V2,LVDT H1", 0.8 * SLIP),
        ("Weg 1,Weg 2,Weg", RAM),
        ("Slip 1,Slip 2,Slip vertical", UPLIFT),
        ("Slip,,", SLIP),
        ("Weg 1,Weg 2,Weg 3", RAM),
        ("Liuku 1,Liuku 2,Nousu 1", UPLIFT),
        ("A1,A2,Displacement", RAM),
        ("Disp 1,Disp 2,LVDT", RAM),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_gauges_that_cannot_be_told_are_asked_for(reduced, names, third):
    text = f"Load,{names}\nkN,mm,mm,mm\n" + lines(LOAD, SLIP, SLIP, third)
    with pytest.raises(InputError, match="--slip-column"):
        reduced(text)
    assert reduced(text, slip_columns=[names.split(",")[0], "3"]) == RIGHT


def test_the_rams_travel_alone_is_no_slip(reduced):
    with pytest.raises(InputError, match=r"machine's travel.*--slip-column"):
        reduced("Load (kN),Stroke (mm)\n" + lines(LOAD, RAM))


def mts_block(names, units, rows, *columns):
    title = "Data Acquisition\t\t\tTime:\t60.0\ts\t1/5/2026 10:00:00 AM\nStation Name: rig.cfg\n"
    return f"\n{title}{names}\n{units}\n" + lines(*columns, delimiter="\t", rows=rows)


def labview_segment(rows):
    head = (
        "Channels\t2\t\t\t\nSamples\t60\t\t60\t\nDate\t2026/01/05\t\t2026/01/05\t\n"
        "Y_Unit_Label\tPounds\t\tmils\t\nX_Dimension\tTime\t\tTime\t\nX0\t0\t\t0\t\nDelta_X\t1\t\t1\t\n"
        "***End_of_Header***\nX_Value\tUntitled\tX_Value\tUntitled 1\tComment\n"
    )
    return head + lines(TIME, 1000 * KIPS, TIME, 1000 * INCHES, delimiter="\t", rows=rows).replace(".", ",")


STAMPS = [f"2026-01-05 10:{int(t) // 60:02}:{int(t) % 60:02}" for t in TIME]
LAYOUTS = {
    "blocks that change their order and units": "MTS793|MPT|ENU|1|2|.|/|:|1|0|0|A\n"
    + mts_block("Time\tForce\tLVDT", "s\tkN\tmm", slice(2), TIME, LOAD, SLIP)
    + mts_block("Time\tForce\tLVDT", "s\tN\tmm", slice(2, 50), TIME, 1000 * LOAD, SLIP)
    + mts_block("Time\tForce\tCount", "s\tkN\tcycles", slice(9), TIME, 2 * LOAD, TIME)
    + mts_block("LVDT\tTime\tForce", "in\tSec\tkip", slice(50, None), INCHES, TIME, KIPS),
    "LabVIEW in segments": "LabVIEW Measurement\t\nDecimal_Separator\t,\n***End_of_Header***\n"
    + labview_segment(slice(60))
    + labview_segment(slice(60, None)),
    "catman with a long head": "HBM_CATMAN_DATAFILE_40\nSEPARATOR: 59\nZeit CH=1;F CH=2;WA 1 CH=3\ns;N;µm\n"
    + "Sensor: none;Sensor: load cell;Sensor: LVDT\nTare = 0;Tare = 0;Tare = 0\n" * 60
    + lines(TIME, 1000 * LOAD, 1000 * SLIP, delimiter=";").replace(".", ","),
    "results above the readings": "Results,Maximum load,Slip at maximum\n,(N),(in)\n1,672000,0.095\n\n"
    + "Time,Load,Slip\n(s),(kN),(mm)\n"
    + lines(TIME, LOAD, SLIP),
    "time stamps": '"TOA5","rig","CR1000","1234"\nTIMESTAMP,RECORD,Load,LVDT(1)\nTS,RN,kN,mm\n,,Smp,Smp\n'
    + lines(STAMPS, TIME, LOAD, SLIP),
    "labelled rows": "Name,Load,Slip\nUnit,daN,cm\nGain,1,1\n" + lines(TIME, 100 * LOAD, SLIP / 10),
    "a column of text": "Specimen,Load [kN] ch1,Slip [mm] ch2\n" + lines(["A"] * len(LOAD), LOAD, SLIP),
    "spaces": "# Load (kN)  LVDT 1 (mm)\n" + lines(LOAD, SLIP, delimiter="   "),
    "symbols": "t;F;s\ns;kN;mm\n" + lines(TIME, LOAD, SLIP, delimiter=";"),
    "units in Chinese": "荷载,滑移\n千牛,毫米\n" + lines(LOAD, SLIP),
}


@pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")
@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(reduced, layout):
    assert reduced(LAYOUTS[layout]) == RIGHT


def test_a_workbook_keeps_the_units_above_its_header(tmp_path):
    rows = [
        ["Y_Unit_Label", "kips", "in"],
        ["X_Value", "Load", "LVDT"],
        *zip(TIME, KIPS, INCHES, strict=True),
    ]
    with pd.ExcelWriter(tmp_path / "log.xlsx") as book:
        pd.DataFrame([["Push test", "A1"]]).to_excel(book, sheet_name="Cover", header=False, index=False)
        pd.DataFrame(rows).to_excel(book, sheet_name="Readings", header=False, index=False)
    np.testing.assert_allclose(read_record(tmp_path / "log.xlsx").load_kn, LOAD, rtol=1e-6)


def test_remarks_and_summaries_are_no_readings(reduced):
    first, second = (lines(TIME, LOAD, SLIP, rows=rows) for rows in (slice(40), slice(40, None)))
    with pytest.warns(InputWarning, match="no reading") as caught:
        assert reduced(f"t (s),Load (kN),Slip (mm)\n{first}Test paused\n{second}Max,672,99\n") == RIGHT
    assert len(caught) == 2


@pytest.mark.parametrize(
    "head",
    [
        "Load (t),Slip (mm)",
        "Load (kN),Slip (0.01 mm)",
        "Load,Slip\nVolts,Volts",
        "Load,Slip\nkN,furlong",
        "Load (kN),Slip\nN,mm",
    ],
)
def test_units_that_cannot_be_converted_are_refused(reduced, head):
    with pytest.raises(InputError, match="unit"):
        reduced(f"{head}\n" + lines(LOAD, SLIP))


def test_columns_without_names_are_chosen_by_number(reduced):
    with pytest.raises(InputError, match="--load-column"):
        reduced(lines(TIME, LOAD, SLIP))
    with pytest.warns(InputWarning, match="states no unit"):
        assert reduced(lines(TIME, LOAD, SLIP), load_columns=["2"], slip_columns=["3"]) == RIGHT


@pytest.mark.parametrize("first", ["#DIV/0!,1,2", "０．０,１．０,２．０", ",1,2"])
def test_an_odd_first_reading_is_not_taken_for_the_head(tmp_path, first):
    (tmp_path / "log.csv").write_text(f"t (s),F (kN),s (mm)\n{first}\n" + lines(TIME, LOAD, SLIP), "utf-8")
    assert read_record(tmp_path / "log.csv").load_kn.tolist() == [1, *LOAD]

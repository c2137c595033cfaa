import io
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app

ROOT = Path(__file__).parents[3]
MODEL = ROOT / "tests" / "fixtures" / "formats" / "model-1"
US_STUD = ["--d-mm", '3/4"', "--h-sc-mm", "5 in", "--deck", "3 in deck, 20 ga", "--f-c-mpa", "4 ksi"]


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments), "--model", str(MODEL)])


def table(result):
    assert result.exit_code == 0, result.stderr
    return pd.read_csv(io.StringIO(result.stdout))


def test_design_takes_a_us_schedules_strength_as_specified_and_writes_its_sheets(tmp_path):
    schedule = tmp_path / "schedule.csv"
    schedule.write_text(
        "Mark,d (in),h_sc (in),f'c (ksi),density (pcf),Floor\nS1,3/4,4,3,145,roof\nS2,3/4,4,18,145,L1\n"
    )
    result = run("design", schedule, "--units", "us", "--sheet-out", tmp_path / "sheet.html")
    assert table(result)["aisc22_qn_kip"][0] == pytest.approx(21.0, abs=0.05)
    assert "outside what the model covers" in result.stderr
    sheet = (tmp_path / "sheet.html").read_text(encoding="utf-8")
    assert sheet.count("<article>") == 2
    assert "<h1>S1</h1>" in sheet
    assert "not read: " in sheet
    assert run("design", schedule, "--sheet-out", tmp_path / "sheet.pdf").exit_code == 2


def test_layouts_name_their_row_when_others_are_skipped(tmp_path):
    decks = tmp_path / "decks.csv"
    decks.write_text("id,d_mm,h_sc_mm,f_c_mpa,steel_b_mm\na,x,100,30,\nb,19,100,30,50\nc,19,100,30,150\n")
    result = run("layouts", decks, "--skip-invalid")
    assert set(zip(table(result)["row"], table(result)["id"], strict=True)) == {(3, "c")}
    assert "row 2, column steel_b_mm: no layout fits" in result.stderr
    assert table(run("layouts", *US_STUD, "--steel-b-mm", "3 in"))["flange_needed_mm"].max() < 76.2


@pytest.mark.parametrize("command", ["design", "layouts"])
def test_ksi_is_the_specified_strength_as_an_option_as_in_a_column(tmp_path, command):
    stud = ["--d-mm", "0.75in", "--h-sc-mm", "4in", "--units", "us"]
    for name, header in (("prime", "f'c (ksi)"), ("ours", "f_c_ksi")):
        (tmp_path / f"{name}.csv").write_text(f"{header}\n3\n")
    option, column = (
        table(run(command, *stud, *given)) for given in (["--f-c-mpa", "3ksi"], [tmp_path / "prime.csv"])
    )
    assert [option["aisc22_qn_kip"][0], column["aisc22_qn_kip"][0]] == pytest.approx([21.5, 21.5], abs=0.05)
    assert "f_c_ksi is taken as a mean" in run(command, *stud, tmp_path / "ours.csv").stderr


@pytest.mark.parametrize(
    ("given", "printed"), [("C30/37", "C30/37"), ("4 ksi", "4 ksi, specified"), ("38", "38 MPa")]
)
def test_the_sheet_records_the_concrete_as_it_was_given(tmp_path, given, printed):
    issue = ["--sheet-out", tmp_path / "a.html", "--project", "Mill Lane", "--code", "ec4", "--gamma-v", 1.5]
    result = table(run("design", "--d-mm", 19, "--h-sc-mm", 100, "--f-c-mpa", given, *issue))
    sheet = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert f"<dd>{printed}</dd>" in sheet
    assert ("Cylinder mean" in sheet) == (given == "38")
    assert f"/ 1.5 = <b>{result['ec4_rd_kn'][0]:.1f} kN" in sheet
    assert "Mill Lane" in sheet


def test_a_beam_from_options_in_us_units():
    w16x31 = {
        "h-mm": "15.9 in",
        "b-mm": "5.53 in",
        "t-f-mm": "0.44 in",
        "t-w-mm": "0.275 in",
        "f-y-mpa": "50 ksi",
    }
    steel = [text for name, value in w16x31.items() for text in (f"--steel-{name}", value)]
    span = ["--span-m", "30 ft", "--b-eff-mm", "90 in", "--pitch-mm", "12 in", "--load-kn-per-m", "1 kip/ft"]
    (beam,) = table(run("beam", *US_STUD, *steel, *span, "--units", "us")).to_dict("records")
    assert beam["studs_provided"] == 15
    assert beam["m_ed_kip_ft"] == pytest.approx(30**2 / 8)


@pytest.mark.parametrize("units", ["si", "us"])
def test_layouts_can_be_fed_to_design(tmp_path, units):
    run("layouts", *US_STUD, "--units", units, "-o", tmp_path / "layouts.csv")
    result = run("design", tmp_path / "layouts.csv")
    assert set(table(result)["n_r"]) == {1, 2}
    assert "not used" not in result.stderr

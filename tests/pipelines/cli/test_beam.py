"""Schedules of beams, as people write them. All are made up."""

import io
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from surrogate import Predictor, check_beams

ROOT = Path(__file__).parents[3]
MODEL = ROOT / "tests" / "fixtures" / "formats" / "model-2"
SCHEDULES = ROOT / "tests" / "fixtures" / "schedules"
RELEASED = ROOT / "tests" / "fixtures" / "releases" / "beams.csv"
BEAM = {
    "section": "UB457x191x67",
    "steel_grade": "S355",
    "span_m": 12,
    "spacing_m": 3,
    "studs": 40,
    "propped": "no",
}
BEAM |= {"dead_kn_per_m2": 4.2, "live_kn_per_m2": 3.5, "deck": "ComFlor 60", "slab_depth_mm": 130}
BEAM |= {"d_mm": 19, "h_sc_mm": 95, "f_c_mpa": 38}
HEAD = "Section,Grade,Span (m),Spacing (m),Studs,gk (kPa),qk (kPa),Propped,Deck,Slab depth,Stud,Concrete"
ROW = "UB457x191x67,S355,12,3,40,4.2,3.5,no,ComFlor 60,130,19x95,C30/37"
SAME = ["m_rd_knm", "m_ed_knm", "degree", "construction_utilisation", "deflection_total_mm"]


def run(*arguments, stdin=None, status=0):
    result = CliRunner().invoke(
        app, ["beam", *map(str, arguments), "--model", str(MODEL)], input=stdin, catch_exceptions=False
    )
    assert result.exit_code == status, result.stderr
    return result


def table(*arguments, stdin=None):
    return pd.read_csv(io.StringIO(run(*arguments, stdin=stdin).stdout))


@pytest.fixture(scope="module")
def expected():
    return check_beams([BEAM], Predictor.load(MODEL)).loc[0, SAME].tolist()


def test_a_british_schedule_lacks_only_the_sheets_thickness(expected):
    refused = run(SCHEDULES / "uk_beams.csv", status=2).stderr
    assert refused.count("column") == refused.count("column t_mm: is required") == 2
    beams = table(SCHEDULES / "uk_beams.csv", "--t-mm", 0.9)
    assert beams.loc[0, SAME].tolist() == pytest.approx(expected)
    assert beams[["verdict", "governs", "studs_needed"]].to_numpy().tolist() == [
        ["fail", "degree of connection", 62],
        ["fail", "degree of connection", 32],
    ]


def test_an_american_schedule_is_checked_as_typed_and_told_of_the_defaults():
    said = run(SCHEDULES / "us_beams.csv", "--t-mm", "20 ga").stderr
    assert "checked by EN 1994, as no code is given" in said
    assert "taken as propped" in said
    assert "not used" not in said
    beams = table(
        SCHEDULES / "us_beams.csv", "--t-mm", "20 ga", "--code", "AISC", "--propped", "no", "--units", "us"
    )
    assert beams["m_ed_kip_ft"].tolist() == pytest.approx([2.56 * 40**2 / 8, 1.731 * 30**2 / 8], rel=1e-3)
    assert beams["degree"][0] == pytest.approx(18 * 17.2 / 735, rel=0.005)
    assert beams["camber_in"].tolist() == [1.25, 0.75]


def test_an_unknown_section_is_named_with_the_columns_that_replace_it():
    refused = run(SCHEDULES / "au_beams.csv", status=2).stderr
    assert "'410UB53.7' is not among" in refused
    assert "give its steel_h_mm, steel_b_mm, steel_t_f_mm, steel_t_w_mm" in refused
    plates = ["--steel-h-mm", 403, "--steel-b-mm", 178, "--steel-t-f-mm", 10.9, "--steel-t-w-mm", 7.6]
    (beam, _) = table(SCHEDULES / "au_beams.csv", *plates).to_dict("records")
    read = [beam[name] for name in ("span_m", "spacing_m", "slab_depth_mm", "f_c_mpa", "pitch_mm", "h_sc_mm")]
    assert read == [10.5, 2.8, 120, 40, 200, 95]


def test_remarks_flag_what_is_not_covered_and_unprop_a_beam():
    beams = table(SCHEDULES / "beam_remarks.csv")
    assert (
        beams["m_rd_knm"].isna().tolist()
        == (beams["outcome"] == "not covered").tolist()
        == [True, True, False, True]
    )
    for notes, kind in zip(
        beams["notes"], ["cantilever", "continuous", "unpropped", "openings"], strict=True
    ):
        assert kind in notes
    assert beams["construction_utilisation"][2] > 0
    assert table(SCHEDULES / "beam_remarks.csv", "--map", "Remarks=")["m_rd_knm"].notna().all()


def test_fy_is_the_beams_unless_the_beam_has_its_own_and_a_total_slab_is_read():
    assert table(SCHEDULES / "beam_fy.csv")["steel_f_y_mpa"][0] == 355
    both = table(SCHEDULES / "beam_fy.csv", "--steel-f-y-mpa", 275).iloc[0]
    assert (both["steel_f_y_mpa"], both["f_y_mpa"]) == (275, 355)
    assert table(SCHEDULES / "beam_total_slab.csv")["slab_depth_mm"][0] == 120


@pytest.mark.parametrize(
    "schedule",
    [
        "Member,Size,Material,L (mm),Trib. width (mm),Stud qty,Dead load (kN/m²),Imposed load (kN/m²),Construction,"
        "Deck profile,Slab (mm),Stud size,Concrete grade\n"
        "B1,457 x 191 x 67 UKB,S355JR,12000,3000,40,4.2,3.5,Unpropped,ComFlor® 60 0.9mm,130,19 x 95,C30/37",
        "Beam,Steel,Beam span,Beam c/c (m),Stud spacing (mm),Gk (kN/m),Qk (kN/m),Unpropped?,"
        "Decking,Topping (mm),Studs,Grade\n"
        "UB 457x191x67,S355,12,3,300,12.6,10.5,Y,ComFlor 60,70,19x95,C30/37",
        "Ref,Steel section,Fy (N/mm2),Span (m),Centres (m),Studs per half span,DL (kPa),Finishes (kPa),"
        "Services (kPa),LL (kPa),Partitions (kPa),Shored,Deck,Overall slab depth,d,hsc,fck\n"
        "B1,457x191 UB67,355,12,3,20,3.2,0.75,0.25,2.5,1,N,ComFlor 60,130,19,95,30",
        "Träger;Profil;Stahlgüte;Stützweite [m];Trägerabstand [m];Dübelanzahl;gk [kN/m²];qk [kN/m²];Bemerkung;Blech;"
        "Deckendicke [mm];Dübel;Beton\n"
        "T1;UB 457x191x67;S355;12,0;3,0;40;4,2;3,5;unpropped;ComFlor 60;130;19x95;C30/37",
        "Mark,Section,Grade,Span (m),Spacing (m),Studs per rib,gk (kPa),qk (kPa),Propped,Deck,Slab depth,"
        "Stud,Concrete\nB1,UB457x191x67,S355,12,3,1,4.2,3.5,FALSE,ComFlor 60,130,19x95,C30/37",
    ],
    ids=["other words", "line loads", "parts", "German", "every rib"],
)
def test_the_same_beam_in_other_schedules(schedule, expected):
    assert table("-", stdin=schedule).loc[0, SAME].tolist() == pytest.approx(expected)


def test_a_load_that_is_not_read_refuses_the_table():
    schedule = f"{HEAD},Plant (kPa),Self weight (kN/m)\n{ROW},2,0.66"
    refused = run("-", stdin=schedule, status=2).stderr
    assert "column Plant (kPa): looks like a load" in refused
    assert "column Self" not in refused
    run("-", "--map", "Plant (kPa)=", stdin=schedule)


def test_a_beam_without_studs_is_flagged_among_the_rest():
    beams = table("-", stdin="\n".join([HEAD, ROW, ROW.replace(",40,", ",-,"), ROW.replace(",40,", ",0,")]))
    assert beams["notes"].str.contains("not covered: a beam without studs").tolist() == [False, True, True]


def test_a_released_schedule_keeps_its_loads_beside_their_parts(tmp_path):
    released = pd.read_csv(RELEASED)
    released.assign(**{"DL (kN/m)": 10, "LL (kN/m)": 10, "Code": "A12", "Size": "large"}).to_csv(
        tmp_path / "more.csv", index=False
    )
    beams = table(tmp_path / "more.csv")
    assert beams["studs_for_full"].tolist() == [37, 22, 53]
    assert beams["m_rd_knm"].tolist() == pytest.approx([863.0, 316.8, 794.9], abs=0.05)
    assert beams["m_ed_knm"][0] == 405
    assert "load_kn_per_m is used as all the load" in beams["notes"][0]


def test_your_own_deck_brings_its_pitch(tmp_path):
    (tmp_path / "decks.csv").write_text("deck,hp,b0,t,Pitch\nComFlor 60,60,145,0.9,400\n")
    beams = table("-", "--decks", tmp_path / "decks.csv", stdin=f"{HEAD}\n{ROW}")
    assert "5 rows of 2, then 10 rows of 1" in beams["notes"][0]


@pytest.mark.parametrize("units", ["si", "us"])
def test_our_results_are_read_again_as_the_same_beam(units, expected):
    first = run(
        "-", "--units", units, "--transverse-mm2-per-m", 252, "--unbraced-m", 0, stdin=f"{HEAD}\n{ROW}"
    )
    again = run("-", stdin=first.stdout)
    assert "not used" not in again.stderr
    beam = pd.read_csv(io.StringIO(again.stdout)).loc[0]
    assert beam[[*SAME, "transverse_mm2_per_m"]].tolist() == pytest.approx([*expected, 252], rel=1e-4)


def test_the_sheet_and_the_plot(tmp_path):
    schedule = f"Beam mark,{HEAD},Remarks\nSB1,{ROW},\nSB2,{ROW},cantilever"
    run(
        "-",
        "--sheet-out",
        tmp_path / "a.html",
        "--by",
        "AB",
        "--no-research",
        "--plot",
        tmp_path / "a.svg",
        stdin=schedule,
    )
    sheet = (tmp_path / "a.html").read_text(encoding="utf-8")
    for words in ("<h1>SB1</h1>", "<dd>C30/37</dd>", "<dd>AB</dd>", "This beam is not covered: a cantilever"):
        assert words in sheet
    assert "Research" not in sheet
    assert "SB1" in (tmp_path / "a.svg").read_text()


def test_a_bad_row_is_named_or_skipped_and_a_beam_that_fails_is_a_result(tmp_path):
    beams = pd.read_csv(RELEASED).assign(load_kn_per_m=[20, 90, 20], d_mm=["x", 19, 19], span_m=[9, 7.5, 2.5])
    beams[1:].to_csv(tmp_path / "beams.csv", index=False)
    refused = run(tmp_path / "beams.csv", status=2)
    assert refused.stdout == ""
    assert "row 2, column span_m: a span of less" in refused.stderr
    beams.to_csv(tmp_path / "beams.csv", index=False)
    skipped = table(tmp_path / "beams.csv", "--skip-invalid")
    assert skipped["verdict"].fillna("").tolist() == ["", "fail", ""]
    assert "deep beam" in skipped["notes"][2]
    beams.drop(columns="span_m").to_csv(tmp_path / "beams.csv", index=False)
    assert "span_m" in run(tmp_path / "beams.csv", status=2).stderr


def test_a_long_schedule_shows_progress_and_a_terminal_gets_the_verdicts():
    result = run(
        "-", "--format", "table", stdin="\n".join([f"{HEAD},Remarks", *[f"{ROW},"] * 26, f"{ROW},cantilever"])
    )
    assert "25 of 26 beams done" in result.stderr
    assert result.stdout.splitlines()[2].split()[:7] == [
        "1",
        "UB457x191x67",
        "fail",
        "degree",
        "of",
        "connection",
        "1.33",
    ]
    assert " 62 " in result.stdout

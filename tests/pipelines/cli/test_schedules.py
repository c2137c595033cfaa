"""What the commands say of a schedule's unread columns, decks and f'c. All the data are synthetic."""

import io

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app

STUD = ["--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "30"]


def run(*arguments, stdin=None, status=0):
    result = CliRunner().invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)
    assert result.exit_code == status, result.stderr
    return result


def table(result):
    return pd.read_csv(io.StringIO(result.stdout))


@pytest.mark.parametrize("command", ["predict", "rules", "curve"])
def test_an_unread_column_is_named_on_stderr_and_in_the_notes(command):
    result = run(command, "-", stdin="d,hsc,fc,Zork\n19,100,30,7\n")
    assert "'Zork' is not used; assumed: a solid slab" in result.stderr
    assert table(result)["notes"].str.contains("not read: Zork; assumed: a solid slab").all()
    assert run(command, "-", "--map", "Zork=", stdin="d,hsc,fc,Zork\n19,100,30,7\n").stderr == ""


@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("first", ["predict", "rules"])
def test_our_results_are_read_again_as_the_same_connection(first, units):
    schedule = "Mark,Stud,f'c (ksi),Deck,Studs per rib\nB1,3/4 x 5,4,3 in deck 20 ga,2\n"
    again = run("rules", "-", stdin=run(first, "-", "--units", units, stdin=schedule).stdout)
    assert "not used" not in again.stderr
    assert table(again)["ec4_kn"][0] == pytest.approx(table(run("rules", "-", stdin=schedule))["ec4_kn"][0])


def test_f_c_prime_is_specified_on_the_codes_bases():
    schedule = "d (in),hsc (in),f'c (ksi),wc (pcf),Fu (ksi)\n3/4,4,3,145,65\n"
    row = table(run("rules", "-", "--basis", "characteristic", "--units", "us", stdin=schedule)).iloc[0]
    assert row["aisc22_kip"] == pytest.approx(21.0, abs=0.05)
    assert "taken as the specified strength" in row["notes"]
    assert "taken as the mean strength" in table(run("predict", "-", stdin=schedule))["notes"][0]


def test_a_deck_as_an_option(tmp_path):
    (tmp_path / "decks.csv").write_text("deck,hp,b0,t\nOurs,55,120,1\n")
    row = table(run("rules", *STUD, "--deck", "ours", "--decks", tmp_path / "decks.csv")).iloc[0]
    assert row[["deck", "h_p_mm", "b_0_mm", "t_mm"]].tolist() == ["ours", 55, 120, 1]
    assert "not in the deck catalogue" in run("rules", *STUD, "--deck", "ours", status=2).stderr


def test_ribs_along_as_an_option_leave_no_default_to_doubt():
    schedule = "d,hsc,fc,hp,b0,t,Lay\n19,100,30,60,150,1,parallel\n"
    assert "suggests ribs along" in run("rules", "-", stdin=schedule, status=2).stderr
    assert "ribs across" not in run("rules", "-", "--ribs", "along", stdin=schedule).stderr

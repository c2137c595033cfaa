import io
import os
import pty
import subprocess
import sys
import termios
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.cells import cell_len
from typer.testing import CliRunner

from pipelines.cli.app import app
from pipelines.cli.compact import compact
from pipelines.cli.views import Column, Flag, View
from surrogate.notation.units import to_ours, to_us, us_column

CONNECTIONS = str(Path(__file__).parents[3] / "examples" / "connections.csv")
VIEW = View([Column("Q_m", "q_kn"), Column("range", "lo_kn", upper="hi_kn"), Column("absent", "k_l")])
ROW = {"id": "B1", "q_kn": 88.96, "lo_kn": 66.72, "hi_kn": 111.21, "notes": "defaults: n_r=1"}


def run(*arguments, stdin=None):
    result = CliRunner().invoke(app, list(arguments), input=stdin, env={"COLUMNS": "80"})
    assert result.exit_code == 0, result.output
    return result.stdout


def on_a_terminal(*arguments):
    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    environment = {name: value for name, value in os.environ.items() if name != "COLUMNS"}
    subprocess.run(
        [sys.executable, "-m", "pipelines.cli", *arguments], stdout=theirs, env=environment, check=True
    )
    with os.fdopen(ours, "rb", buffering=0) as screen, os.fdopen(theirs, "wb"):
        return screen.read(1 << 16).decode().splitlines()


def test_eight_connections_are_one_table_on_a_terminal():
    lines = on_a_terminal("predict", CONNECTIONS)
    whole = pd.read_csv(io.StringIO(run("predict", CONNECTIONS)))
    assert max(map(cell_len, lines)) <= 80
    assert len(lines) <= 18
    for line, row in zip(lines[2:10], whole.itertuples(), strict=True):
        loads = [f"{kn:.1f}" for kn in (row.pred_q_m_kn, row.pred_q_lo_kn, row.pred_q_hi_kn, row.ec4_kn)]
        assert line.replace(" to ", " ").split()[1:6] == [row.id, *loads]
        assert line.split()[8] == f"{100 * row.prob_ductile_ec4:.0f}"


def test_rules_show_the_codes_in_force_and_no_wall_of_notes():
    text = run("rules", CONNECTIONS, "--format", "table")
    assert "AISC 360-22" in text
    assert "not applicable" not in text
    assert len(text.splitlines()) <= 18
    assert max(map(cell_len, text.splitlines())) <= 80
    assert "not applicable" in " ".join(run("rules", CONNECTIONS, "--format", "table", "--full").split())


def test_shens_class_is_among_the_rest_under_his_name():
    assert "highly ductile" not in run("predict", CONNECTIONS, "--format", "table")
    assert "ductility (Shen's class)" in run("predict", CONNECTIONS, "--format", "table", "--full")


def test_the_warnings_of_a_real_run_become_flags():
    schedule = "id,d_mm,h_sc_mm,f_c_mpa,Widget\nbig,38,300,30,3\nbad,0.75,100,30,4\n"
    lines = run("predict", "-", "--skip-invalid", "--format", "table", stdin=schedule).splitlines()
    assert [line.split()[-1] for line in lines[2:4]] == ["OFU", "X"]
    assert "U  not read: Widget" in lines


@pytest.mark.parametrize(
    ("changes", "letters"),
    [
        ({"evidence": "fe_only"}, "F"),
        ({"evidence": "outside"}, "O"),
        ({"notes": "defaults: n_r=1; ec4 outside its range: h_p > 85 mm; not read: Foo"}, "CU"),
        ({"notes": "f'c is taken as the mean strength"}, "A"),
        ({"notes": "the beam unzips"}, "Z"),
    ],
)
def test_only_the_row_with_a_warning_is_flagged(changes, letters):
    view = VIEW._replace(flags=[Flag("Z", "unzips", "unzips")])
    lines = compact(pd.DataFrame([ROW | {"evidence": "tests"}, ROW | changes]), view, "si", 80).splitlines()
    assert [line.split()[-1] for line in lines[2:4]] == ["111.2", letters]
    assert [line[0] for line in lines[5:-1]] == list(letters)


def test_us_units():
    lines = compact(pd.DataFrame([ROW]), VIEW, "us", 80).splitlines()
    assert [line.split() for line in lines[1:3]] == [
        ["kip", "kip"],
        ["1", "B1", "20.0", "15.0", "to", "25.0"],
    ]


@pytest.mark.parametrize("width", [30, 45, 80])
def test_a_label_gives_way_and_cannot_steer_the_terminal(width):
    text = compact(pd.DataFrame([ROW | {"id": "\x1b[2J" + "主梁" * 40}, ROW]), VIEW, "si", width)
    assert max(map(cell_len, text.splitlines())) <= width
    assert "\x1b" not in text
    assert "66.7 to 111.2" in text


@given(st.integers(1, 999_999), st.integers(0, 5))
def test_us_values_come_back_as_they_were_typed(digits, decimals):
    typed = digits / 10**decimals
    for column in ("f_u_mpa", "d_mm", "q_m_kn", "density_kg_m3", "span_m", "load_kn_per_m", "m_rd_knm"):
        name, factor = us_column(column)
        back = to_us(pd.DataFrame({column: to_ours(pd.Series([typed]).to_numpy(), factor)}))
        assert name != column
        assert f"{back[name][0]:.10g}" == f"{typed:.10g}"


def test_a_us_schedule_keeps_its_numbers_and_gives_aiscs_q_n():
    schedule = "d (in),h_sc (in),f'c (ksi),f_u (ksi),density (pcf)\n0.75,4,3,65,145\n"
    text = run("rules", "-", "--basis", "characteristic", "--units", "us", stdin=schedule)
    assert text.splitlines()[1].startswith("0.75,4,3,65,145,")
    assert pd.read_csv(io.StringIO(text)).aisc22_kip[0] == pytest.approx(21.0, abs=0.05)

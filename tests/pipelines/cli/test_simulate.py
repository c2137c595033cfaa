import io

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app

STUD = ["--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "30"]


def simulate(*options):
    return CliRunner().invoke(app, ["simulate", *map(str, options)], catch_exceptions=False)


def test_it_writes_the_table_the_history_the_plot_and_the_frames(tmp_path):
    files = ["--plot", tmp_path / "a.png", "--vtk", tmp_path / "vtk", "--history-out", tmp_path / "h.csv"]
    result = simulate(*STUD, "--refinement", 0.6, *files)
    row, history = pd.read_csv(io.StringIO(result.stdout)).iloc[0], pd.read_csv(tmp_path / "h.csv")
    assert result.exit_code == 0
    assert row.fe_q_m_kn == pytest.approx(history.load_kn.max())
    assert history.slip_mm.iloc[-1] == 15
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    assert len(list((tmp_path / "vtk").glob("*.vtu"))) > 2 * row.fe_s_u_mm - 1


def test_it_draws_three_lightweight_studs_in_a_rib_along_the_beam(tmp_path):
    deck = [
        "--h-p-mm",
        60,
        "--b-0-mm",
        180,
        "--t-mm",
        0.9,
        "--ribs",
        "along",
        "--n-r",
        3,
        "--density-kg-m3",
        1700,
    ]
    result = simulate(*STUD, *deck, "--refinement", 0.6, "--plot", tmp_path / "a.svg")
    assert 30 < pd.read_csv(io.StringIO(result.stdout)).fe_q_m_kn[0] < 100
    assert "Across the beam (mm)" in (tmp_path / "a.svg").read_text()


def test_a_refused_run_gives_its_cause_and_no_number():
    result = simulate(*STUD, "--refinement", 0.5, "--steps", 200)
    row = pd.read_csv(io.StringIO(result.stdout)).iloc[0]
    assert result.exit_code == 1
    assert pd.isna(row.fe_q_m_kn)
    assert row.notes.startswith("no result")


@pytest.mark.parametrize("name", ["dowel", "beam"])
def test_the_dowel_takes_a_history(name):
    result = simulate(*STUD, "--model", name, "--history", "pulsating", "--peak-kn", 50)
    assert pd.read_csv(io.StringIO(result.stdout)).peak_load_kn[0] == pytest.approx(50, rel=1e-3)


@pytest.mark.parametrize("options", [["--cycles", 2], ["--model", "beam", "--vtk", "x"], ["--plot", "a.doc"]])
def test_options_that_do_not_apply_are_refused_before_the_work(options):
    result = simulate(*STUD, *options)
    assert (result.exit_code, result.stdout) == (2, "")

"""No command loses an input, a model or one of its own results."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from pipelines.cli.app import COMMANDS, app
from pipelines.cli.paths import is_output, with_paths_guarded
from surrogate import InputError, atomic, bundled

ROOT = Path(__file__).parents[3]
STUD = "--d-mm 19 --h-sc-mm 100 --f-c-mpa 30"


@pytest.fixture
def work(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    Path("same.csv").write_text("d_mm,h_sc_mm,f_c_mpa,q_m_kn\n19,100,30,100\n")
    Path("link.csv").symlink_to("same.csv")
    Path("hard.csv").hardlink_to("same.csv")
    Path("here").symlink_to(".")
    shutil.copytree(bundled.RELEASE_MODEL, "model")
    shutil.copytree(ROOT / "examples" / "laboratory", "lab")
    shutil.copytree(ROOT / "tests" / "fixtures" / "formats" / "campaign-1", "fe")
    return tmp_path


def run(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("predict same.csv -o same.csv", "would overwrite the input same.csv"),
        ("predict same.csv -o link.csv", "would overwrite the input"),
        ("rules link.csv -o same.csv", "would overwrite the input"),
        ("predict same.csv -o hard.csv", "would overwrite the input"),
        ("predict same.csv -o absent/../here/same.csv", "would overwrite the input"),
        ("curve same.csv --export abaqus -o same.csv", "would overwrite the input"),
        ("evaluate same.csv --summary same.csv", "would overwrite the input"),
        ("simulate same.csv --model beam --history-out same.csv", "would overwrite the input"),
        (f"reduce lab/A1.csv lab/A2.csv --studs 8 {STUD} -o lab/A2.csv", "would overwrite the input"),
        ("reduce --specimens lab/specimens.csv -o lab/A2.csv", "would overwrite the input"),
        ("evaluate same.csv -o new.csv --summary here/new.csv", "are the same file"),
        ("curve same.csv -o new.png --format csv --plot new.png", "are the same file"),
        ("predict same.csv --model model -o model/metrics.json", "a file of a model"),
        ("predict same.csv -o model/manifest.json", "a file of a model"),
        ("predict same.csv -o fe/campaign.json", "a file of an FE campaign"),
        ("sensitivity --model model -o model", "holds a model"),
        ("retrain --tests model/training_tests.csv -o model", "would replace the input"),
    ],
)
def test_it_is_refused_and_nothing_changes(work, line, cause):
    before = contents(work)
    result = run(line)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert contents(work) == before


def test_an_earlier_result_may_be_replaced_even_beside_a_model(work):
    for level in (0.5, 0.9):
        assert run(f"predict same.csv --model model --level {level} -o model/mine.csv").exit_code == 0


@pytest.mark.parametrize(
    ("arguments", "stream", "mode"), [("- -o same.csv", "stdin", "rb"), ("same.csv", "stdout", "ab")]
)
def test_a_file_behind_a_redirection_is_kept(work, arguments, stream, mode):
    before = contents(work)
    with Path("same.csv").open(mode) as file:
        command = [sys.executable, "-m", "pipelines.cli", "rules", *arguments.split()]
        done = subprocess.run(command, stderr=subprocess.PIPE, text=True, **{stream: file})
    assert done.returncode == 2
    assert "the input" in done.stderr
    assert contents(work) == before


def test_a_new_command_is_guarded_inside_its_output_folder(work):
    @with_paths_guarded
    def copy(*, file: Path, output: Path, sheet_out: Path | None, text: str):
        if sheet_out:
            atomic.write_text(sheet_out, "a sheet")
        atomic.write_text(output / "same.csv", text)

    given = Path("same.csv")
    original = given.read_text()
    with pytest.raises(InputError, match="would overwrite the input"):
        copy(file=given, output=work, sheet_out=None, text="other")
    copy(file=given, output=work, sheet_out=None, text=original)
    assert given.read_text() == original
    with pytest.raises(InputError, match="two results"):
        copy(file=given, output=Path("new"), sheet_out=Path("new/same.csv"), text="other")


@pytest.mark.parametrize("name", COMMANDS)
def test_every_option_that_writes_a_file_counts_as_an_output(name):
    command = typer.main.get_command(app).resolve_command(None, [name])[1]
    for option in command.params:
        if re.match("(Also )?(write|draw|save) .*(file|folder|table|page)", option.help or "", re.IGNORECASE):
            assert any(map(is_output, option.opts)), option.opts

"""What all commands share: start-up, errors, and advice on extras."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from pipelines import extras
from pipelines.cli.app import COMMANDS, app
from pipelines.cli.failures import reporting
from surrogate.inputs.connection import INPUT_COLUMNS, Connection

ROOT = Path(__file__).parents[3]


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "pipelines.cli", "--help"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True)
    assert "predict" in done.stdout
    assert not re.findall(r"\| +(numpy|pandas|pydantic|matplotlib)$", done.stderr, re.MULTILINE)


@pytest.mark.parametrize("name", COMMANDS)
def test_every_command_has_help(name):
    result = CliRunner().invoke(app, [name, "--help"])
    assert result.exit_code == 0
    assert name in result.stdout


def test_every_input_is_an_option():
    text = CliRunner().invoke(app, ["predict", "--help"], env={"COLUMNS": "200"}).stdout
    assert all(f"--{name.replace('_', '-')} " in text for name in INPUT_COLUMNS)


def test_an_unknown_command_is_bad_input():
    assert CliRunner().invoke(app, ["guess"]).exit_code == 2


def test_a_closed_pipe_is_quiet(tmp_path):
    (tmp_path / "many.csv").write_text("d,hsc,fc\n" + "19,100,30\n" * 2000)
    command = [sys.executable, "-m", "pipelines.cli", "rules", tmp_path / "many.csv"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


def no_scipy():
    raise ModuleNotFoundError(name="scipy.stats")


@pytest.mark.parametrize(
    ("fail", "message"),
    [
        (lambda: Connection(d_mm=1, h_sc_mm=100, f_c_mpa=30), "column d_mm: 1 is outside"),
        (lambda: (ROOT / "absent").read_text(), "absent: No such file"),
        (no_scipy, "[train]"),
    ],
)
def test_what_the_user_can_fix_exits_with_2(capsys, fail, message):
    with pytest.raises(typer.Exit) as stop, reporting("train"):
        fail()
    assert stop.value.exit_code == 2
    assert message in capsys.readouterr().err


def test_our_own_faults_are_not_blamed_on_the_user():
    with pytest.raises(ValueError, match="invalid literal"), reporting():
        int("bug")


def test_pip_line_follows_the_installation(tmp_path):
    git = {"url": "file:///srv/studslip", "vcs_info": {"vcs": "git", "commit_id": "abc"}}
    assert extras.pip_line("fe", git) == 'pip install "studslip[fe] @ git+file://localhost/srv/studslip@abc"'
    clone = {"url": tmp_path.as_uri(), "dir_info": {"editable": True}}
    assert extras.pip_line("fe", clone) == f'pip install -e "{tmp_path}[fe]"'
    for unknown in ({}, {"url": (tmp_path / "deleted.whl").as_uri()}):
        assert extras.pip_line("fe", unknown).startswith('pip install ".[fe]"')


@pytest.mark.parametrize("extra", extras.MODULES)
def test_modules_agree_with_pyproject(extra):
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
    lines = listed[extra] + listed["plot"] * ("studslip[plot]" in listed[extra])
    modules = {"markdown-it-py": "markdown_it", "scikit-learn": "sklearn", "xgboost-cpu": "xgboost"}
    names = {re.match(r"[\w-]+", line)[0] for line in lines} - {"studslip"}
    assert {modules.get(name, name) for name in names} == extras.MODULES[extra] - {"distributed", "starlette"}

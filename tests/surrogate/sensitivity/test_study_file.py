import re
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from surrogate import InputError
from surrogate.sensitivity import run_study

SAMPLE = Path(__file__).parents[2] / "fixtures" / "formats" / "study_v1.toml"
SWEEP = {"variable": "d_mm", "range": [16, 22]}
RANGES = {"d_mm": [16, 22], "f_c_mpa": [20, 50]}


def test_format_1_gives_the_same_tables_by_command_and_from_python_and_one_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = CliRunner().invoke(app, ["sensitivity", str(SAMPLE)])
    assert result.exit_code == 0, result.output
    report = Path(result.stdout.strip())
    assert report == Path("runs/sensitivity/study_v1/report.html")
    page = report.read_text(encoding="utf-8")
    assert page.count("<img") == page.count('src="data:image/png') == 7
    assert "&lt;b&gt;sample" in page and "://" not in page
    assert page.index("What the study found") < page.index("<img")
    assert "<sub>" in page and "&lt;sub" not in page and "_{" not in page
    assert not re.findall(r"\b\w+_(?:mm|mpa|kn|over_\w+|share|ratio)\b", re.sub("<[^>]*>", " ", page))
    assert set(re.findall('href="#([^"]+)"', page)) == set(re.findall(' id="([^"]+)"', page))
    assert "Warning: sweep_1" in result.stderr
    tables = run_study(SAMPLE).tables
    assert {path.stem for path in report.parent.glob("*.csv")} == set(tables)
    for name in ("sobol_1", "scatter_1"):
        pd.testing.assert_frame_equal(pd.read_csv(report.parent / f"{name}.csv"), tables[name], rtol=1e-4)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "1 to 30 parts"),
        ({"sweep": [SWEEP] * 31}, "not 31"),
        ({"format_version": 2, "future": 1}, "newer than this release"),
        ({"sweeps": SWEEP}, "unknown key 'sweeps': did you mean sweep?"),
        ({"sweep": 3}, "sweep_1: must be a table"),
        ({"sweep": SWEEP, "level": 0.9999}, "more than the tests can support"),
        ({"sweep": SWEEP, "connection": {"d_mm": 19}}, "needs h_sc_mm, f_c_mpa"),
        ({"sweep": SWEEP, "connection": {"f_c_mpa": 4000}}, "is it in psi?"),
        ({"sweep": SWEEP, "connection": {"h_sc_mm": 90, "h_sc_over_d": 5}}, "both set h_sc_mm"),
        ({"sweep": [SWEEP, SWEEP | {"variable": "b0_mm"}]}, "sweep_2: unknown variable 'b0_mm'"),
        ({"sweep": SWEEP | {"range": [22, 16]}}, "must rise"),
        ({"sweep": SWEEP | {"range": [16, float("nan")]}}, "not a finite number"),
        ({"sweep": SWEEP | {"range": [16, "22"]}}, "not a number"),
        ({"sweep": SWEEP | {"points": 10**9}}, "sweep_1.points: should be less"),
        ({"sweep": SWEEP | {"rules": ["EC4"]}}, "unknown rule 'EC4'"),
        ({"sweep": {"variable": "n_r", "range": [1, 2]}}, "has no range"),
        ({"sweep": {"variable": "h_sc_mm", "range": [40, 60]}}, "no point is a possible connection"),
        ({"map": {"x": SWEEP, "y": SWEEP}}, "both set d_mm"),
        ({"unsafe": {"x": SWEEP}}, "unsafe_1.y: is required"),
        ({"sobol": {"ranges": RANGES, "samples": 1000}}, "512 or 1024"),
        ({"sobol": {"ranges": RANGES, "samples": 2**40}}, "the limit is 3,000,000"),
        ({"sobol": {"ranges": RANGES | {"position": ["F", "strong"]}}}, "not one of C, F, U"),
        ({"beta_table": {"connection": {"offset_share": 0.5}}}, "set by the table itself"),
        ({"scatter": {}}, "give `cov` or `sd`"),
        ({"scatter": {"cov": {"f_c_mpa": 15}}}, "scatter_1.cov.f_c_mpa"),
        ({"scatter": {"sd": {"s_y_mm": 5}}}, "no value to scatter about"),
    ],
)
def test_a_bad_study_is_refused_with_its_place_and_cause(study, settings, message):
    with pytest.raises(InputError) as refusal:
        study(**settings)
    assert message in str(refusal.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"[sweep", "not a TOML file"),
        (b"\x80", "not a TOML file"),
        (b"", "format_version"),
        (b"#" * 200_000, "too large"),
    ],
    ids=["syntax", "binary", "empty", "large"],
)
def test_a_bad_file_exits_with_2_and_writes_nothing(tmp_path, content, message):
    path = tmp_path / "bad.toml"
    path.write_bytes(content)
    result = CliRunner().invoke(app, ["sensitivity", str(path), "-o", str(tmp_path / "out")])
    assert result.exit_code == 2 and message in result.stderr
    assert not (tmp_path / "out").exists()


def test_an_output_that_is_a_file_is_refused():
    result = CliRunner().invoke(app, ["sensitivity", "-o", str(SAMPLE)])
    assert result.exit_code == 2 and "go in a folder" in result.stderr

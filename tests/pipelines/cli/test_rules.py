import io
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from surrogate import apply_rules, bundled

FIXTURES = Path(__file__).parents[2] / "fixtures"
STUD = ["--d-mm", "19", "--h-sc-mm", "100", "--f-c-mpa", "43"]


def table(*arguments):
    result = CliRunner().invoke(app, list(arguments))
    assert result.exit_code == 0, result.output
    return pd.read_csv(io.StringIO(result.stdout))


def test_a_file_gives_what_the_python_function_does():
    expected = apply_rules(pd.read_csv(bundled.PUSH_TESTS), "design").loc[:, "k_t":]
    given = table("rules", str(bundled.PUSH_TESTS), "--basis", "design").loc[:, "k_t":]
    pd.testing.assert_frame_equal(given, expected, check_dtype=False)


def test_ribs_along_the_beam_give_k_l():
    row = table("rules", *STUD, "--h-p-mm", "60", "--b-0-mm", "90", "--t-mm", "1", "--ribs", "along").iloc[0]
    assert (row.k_l, row.ec4_kn) == pytest.approx((0.6, 0.6 * 113.41), rel=1e-4)


def test_stud_group_is_on_the_design_basis():
    row = table("stud-group", *STUD, "--spacing-mm", "57", "--shear-kn", "3190", "--length-mm", "5500").iloc[
        0
    ]
    assert row.group_kn == pytest.approx(0.86 * 4 * 113.41 / 1.25, rel=1e-4)
    assert (row.groups, row.group_spacing_mm) == (11, 500)


def test_a_group_beyond_the_table_is_bad_input():
    result = CliRunner().invoke(app, ["stud-group", *STUD, "--spacing-mm", "40"])
    assert result.exit_code == 2
    assert "less than 3 d" in result.stderr


def test_a_column_says_that_the_ribs_run_along():
    row = table("rules", str(FIXTURES / "ribs_along.csv"), "--basis", "design").iloc[0]
    assert row.ec4_kn == pytest.approx(48.5, abs=0.05)

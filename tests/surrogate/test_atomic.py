"""Writing loses nothing that was there, and shows it to nobody new."""

import tempfile
from pathlib import Path

import pandas as pd
import pytest

from surrogate import InputError, atomic
from surrogate.tables import write_table
from surrogate.tables.writing import writer

TABLE = pd.DataFrame({"a": [1]})
WRITERS = [lambda path: write_table(TABLE, path), lambda path: atomic.write_text(path, "a\n1\n")]


@pytest.fixture(autouse=True, params=["named later", "copied"])
def _either_system(request, monkeypatch):
    if request.param == "copied":
        monkeypatch.setattr(atomic, "_nameless_file", lambda folder: tempfile.TemporaryFile(dir=folder))  # noqa: SIM115


@pytest.mark.parametrize("write", WRITERS)
@pytest.mark.parametrize("mode", [0o600, 0o664])
def test_a_replaced_file_keeps_its_permissions(tmp_path, write, mode):
    path = tmp_path / "t.csv"
    path.write_text("old")
    path.chmod(mode)
    write(path)
    assert (path.read_text(), path.stat().st_mode & 0o777) == ("a\n1\n", mode)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("write", WRITERS)
def test_a_new_file_has_the_usual_permissions(tmp_path, write):
    (tmp_path / "usual").touch()
    write(tmp_path / "new" / "t.csv")
    assert (tmp_path / "new" / "t.csv").stat().st_mode == (tmp_path / "usual").stat().st_mode


@pytest.mark.parametrize("write", WRITERS)
def test_a_log_behind_a_descriptor_is_added_to(tmp_path, write):
    log = tmp_path / "log"
    log.write_text("earlier\n")
    with log.open("a") as stream:
        (tmp_path / "stdout").symlink_to(f"/dev/fd/{stream.fileno()}")  # as /dev/stdout is
        write(Path(f"/dev/fd/{stream.fileno()}"))
        write(tmp_path / "stdout")
    assert log.read_text() == "earlier\na\n1\na\n1\n"


def test_no_draft_is_there_for_a_kill_to_leave(tmp_path):
    def pieces():
        yield TABLE
        assert not list(tmp_path.iterdir())
        yield TABLE

    write_table(pieces(), tmp_path / "t.csv")
    assert (tmp_path / "t.csv").read_text() == "a\n1\n1\n"


@pytest.mark.parametrize("limit", ["SHEET_ROWS", "MAX_SHEET_CELLS"])
def test_a_table_too_large_for_a_sheet_is_refused_before_any_is_written(tmp_path, monkeypatch, limit):
    monkeypatch.setattr(writer, limit, 3)
    monkeypatch.setattr(writer, "_plain_rows", lambda piece: pytest.fail("rows were written"))
    with pytest.raises(InputError, match="write CSV or Parquet"):
        write_table([TABLE] * 4, tmp_path / "t.xlsx")
    assert not list(tmp_path.iterdir())

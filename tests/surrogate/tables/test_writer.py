import csv
import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl import load_workbook

from surrogate.errors import InputError
from surrogate.tables import write_table
from surrogate.tables.writing.display import readable

FORMULAS = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1"]


def test_text_never_becomes_a_formula(tmp_path):
    frame = pd.DataFrame({"=name": [*FORMULAS, "-5", "--"], "x": -1.5})
    write_table(frame, tmp_path / "t.csv")
    column = [line.split(",")[0] for line in (tmp_path / "t.csv").read_text().splitlines()]
    assert column == ["'=name", *(f"'{text}" for text in FORMULAS), "-5", "--"]
    write_table(frame, tmp_path / "t.xlsx")
    sheet = load_workbook(tmp_path / "t.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"][:6]] == [
        (t, "s") for t in ["=name", *FORMULAS]
    ]
    assert sheet["B2"].value == -1.5


@given(texts=st.lists(st.text('ab ,;"\n\r\té').map("x".__add__), min_size=1, max_size=4))
def test_any_text_survives_csv(tmp_path_factory, texts):
    path = tmp_path_factory.getbasetemp() / "text.csv"
    write_table(pd.DataFrame({"a": texts, "b": 1}), path)
    with path.open(newline="", encoding="utf-8") as file:
        assert [row["a"] for row in csv.DictReader(file)] == texts


def test_json_in_us_units(tmp_path):
    frame = pd.DataFrame({"s_mm": [25.4, np.nan], "k_kn_per_mm": 1.0, "x_mm": [">6", 50.8], "ok": True})
    write_table([frame[:1], frame[1:]], tmp_path / "t.json", units="us")
    assert json.loads((tmp_path / "t.json").read_text()) == [
        {"s_in": 1, "k_kip_per_in": pytest.approx(5.710147), "x_in": ">6 (mm)", "ok": True},
        {"s_in": None, "k_kip_per_in": pytest.approx(5.710147), "x_in": 2, "ok": True},
    ]


@pytest.mark.parametrize("name", ["t.csv", "t.xlsx"])
def test_a_failure_leaves_the_old_file(tmp_path, name):
    def pieces():
        yield pd.DataFrame({"a": [1]})
        raise InputError("late")

    (tmp_path / name).write_text("old")
    with pytest.raises(InputError, match="late"):
        write_table(pieces(), tmp_path / name)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_unknown_suffix_is_refused(tmp_path):
    with pytest.raises(InputError, match="end the name"):
        write_table(pd.DataFrame({"a": [1]}), tmp_path / "t.xls")


def test_a_wide_table_loses_nothing_on_a_terminal():
    frame = pd.DataFrame({f"column_{n}": [n + 0.25, n + 0.5] for n in range(20)}).assign(notes="long " * 20)
    text = readable(frame, 60)
    assert max(map(len, text.splitlines())) <= 60
    assert all(f"column_{n}" in text and f"{n}.25" in text for n in range(20))
    assert text.count("long") == 20

"""Arrow's parser and writer give what the careful ones do. All the data are synthetic."""

import csv
import io
import math

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate.errors import InputError
from surrogate.notation.column import Cells
from surrogate.notation.numbers import Numbers, Unreadable
from surrogate.tables import read_table, reader, write_table
from surrogate.tables.formats import parquet, text
from surrogate.tables.formats.grid import collected_warnings
from surrogate.tables.options import ReadOptions

USUAL = {
    "id": ["a", "007", "B 2", "Müller", '"x, y; z"'],
    "d_mm": ["19", "22.2", "1.6e1"],
    "hsc": ["100", "125.5"],
    "fck": ["30", "C30/37", "45.25"],
    "fu": ["450", "", "NA"],
    "Mix": ["", "NW", "M7"],
}
ODD_CELLS = [
    "",
    " 19",
    "19 ",
    "-",
    "#N/A",
    "#3",
    "x",
    "LW",
    "0,9",
    "1.250",
    "3/4",
    "1e999",
    "nan",
    "+19",
    "1_0",
]
ODD_CELLS += [
    '"19"',
    ' "1,5"',
    '"a""b"',
    'a"b',
    '"a"b',
    '"two\nlines"',
    '"open',
    "\t",
    "１９",
    "\ufeff19",
    "\x1a",
]
ODD_LINES = [
    "",
    ",,,,,",
    "# remark",
    "Level 2,,,,,",
    "Lightweight slabs,,,,,",
    "Total,38,200,60,900,",
    "a,19",
    ",".join(USUAL),
]


@st.composite
def files(draw):
    delimiter = draw(st.sampled_from(",;\t"))
    rows = draw(st.lists(st.tuples(*map(st.sampled_from, USUAL.values())).map(list), min_size=1, max_size=9))
    places = st.integers(0, len(rows) - 1)
    for row, column, cell in draw(
        st.lists(st.tuples(places, st.integers(0, 5), st.sampled_from(ODD_CELLS)), max_size=2)
    ):
        rows[row][column] = cell
    lines = [delimiter.join(row) for row in rows]
    for row, line in draw(st.lists(st.tuples(places, st.sampled_from(ODD_LINES)), max_size=1)):
        lines.insert(row, line.replace(",", delimiter))
    end = draw(st.sampled_from(["\n", "\r\n", "\r"]))
    return end.join([delimiter.join(USUAL), *lines]) + draw(st.sampled_from([end, ""]))


def outcome(path):
    """Everything that a user could see."""
    with collected_warnings() as warnings:
        try:
            chunks = list(reader.read_chunks(path, ReadOptions(skip_invalid=True)))
        except InputError as error:
            return error.problems
    remarks = [None if chunk.remarks is None else chunk.remarks.tolist() for chunk in chunks]
    return [(c.frame.to_csv(), c.problems) for c in chunks], remarks, warnings


def test_the_fast_way_and_the_careful_way_agree(saved, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK_CELLS", 40)
    plain = text._plain
    taken = []

    @settings(max_examples=120)
    @given(files())
    def agree(content):
        path = saved(content)
        with monkeypatch.context() as patch:
            patch.setattr(text, "_plain", lambda *block: taken.append(plain(*block)) or taken[-1])
            fast = outcome(path)
            patch.setattr(text, "_plain", lambda *block: None)
            patch.setattr(Cells, "bare_numbers", None)
            assert fast == outcome(path)

    agree()
    assert 0.3 < np.mean([block is not None for block in taken]) < 0.95  # both ways were tried


@settings(max_examples=300)
@given(st.lists(st.text('a1 ,"\t', max_size=7).map("{}\n".format), min_size=1, max_size=3))
def test_whatever_arrow_accepts_python_parses_alike(lines):
    if block := text._plain(lines, ",", 2, 1):
        cells = [[cell or "" for cell in row] for _, row in block.rows()]
        assert cells == list(csv.reader(lines, skipinitialspace=True))


@settings(max_examples=200)
@given(
    st.lists(st.text("0125.,-+e", max_size=6), min_size=1, max_size=3),
    st.sampled_from(["point", "comma", None]),
)
def test_a_column_of_numbers_is_read_as_its_cells_are(cells, decimal):
    numbers = Numbers(decimal, ";")

    def alone(cell):
        try:
            return numbers.quantity(cell, "length", None)
        except Unreadable:
            return math.nan

    np.testing.assert_array_equal(numbers.column(Cells(cells), "length")[0], list(map(alone, cells)))


def test_a_cell_of_two_lines_may_span_two_pieces(saved, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK_CELLS", 20)
    path = saved('d,hsc,fc,id\n19,100,30,a\n19,100,31,"b\nc"\n19,100,32,d\n19,100,x,e\n')
    with pytest.warns(match="row 4, column fc.*line 6"):
        assert read_table(path, skip_invalid=True)["id"].tolist() == ["a", "b\nc", "d"]


@given(st.lists(st.floats(-1e12, 1e12, allow_subnormal=False), min_size=1, max_size=5))
def test_csv_keeps_ten_digits(tmp_path_factory, values):
    path = tmp_path_factory.getbasetemp() / "digits.csv"
    write_table(pd.DataFrame({"x": values, "y": np.nan}), path)
    written = [float(row["x"]) for row in csv.DictReader(io.StringIO(path.read_text()))]
    assert written == pytest.approx(values, rel=1e-9, abs=1e-290)


def test_parquet_is_read_as_csv_is(saved, tmp_path):
    content = (
        "id,Stud,hsc (in),Concrete,hp,b0,t,Position\n007,19,4,C30/37,60,150,0.9,strong\n008,22,5,C25/30,,,,\n"
    )
    table = pd.read_csv(
        io.StringIO(content), dtype={"id": str, "t": "float32", "Position": "category", "hp": "Int64"}
    )
    table.set_axis([5, 9]).to_parquet(tmp_path / "t.parquet")
    pd.testing.assert_frame_equal(read_table(tmp_path / "t.parquet"), read_table(saved(content)))


def test_parquet_passes_other_columns_through_with_their_types(tmp_path):
    others = {"id": pa.array([2**60 + 1, None]), "date": pa.array([0, 1], pa.date32()), "ref": [True, None]}
    pq.write_table(
        pa.table({"d": [19, 22], "hsc": [100, 125], "fc": [30, 40]} | others), tmp_path / "in.parquet"
    )
    write_table(read_table(tmp_path / "in.parquet"), tmp_path / "out.parquet")
    assert pq.read_table(tmp_path / "out.parquet", columns=list(others)).equals(pa.table(others))


def test_parquet_loses_nothing_when_a_later_piece_has_other_types(tmp_path):
    first = pd.DataFrame({"a": [None], "b": [1], "c": [1.5], "ok": [True], "notes": ["x"]})
    later = pd.DataFrame(
        {"a": ["late", "x"], "b": [2.5, 3], "c": ["tall", 2], "ok": [None, False], "notes": None}
    )
    write_table([first, later], tmp_path / "t.parquet")
    assert pq.read_table(tmp_path / "t.parquet").to_pydict() == {
        "a": [None, "late", "x"],
        "b": [1, 2.5, 3],
        "c": ["1.5", "tall", "2"],
        "ok": [True, None, False],
        "notes": ["x", None, None],
    }


def test_bad_parquet_is_refused(saved, tmp_path, monkeypatch):
    with pytest.raises(InputError, match="damaged or is no Parquet"):
        read_table(saved(b"PAR1 cut short"))
    path = tmp_path / "t.parquet"
    pd.DataFrame({"d": [19, np.inf], "hsc": 100, "fc": [None, 30], "id": "x" * 1000}).to_parquet(path)
    with pytest.raises(InputError, match=r"(?s)row 1, column fc: is required.*row 2, column d: 'inf' is not"):
        read_table(path)
    monkeypatch.setattr(parquet, "MAX_PIECE_MB", 0.001)
    with pytest.raises(InputError, match="text of a column is over the limit"):
        read_table(path)
    monkeypatch.setattr(parquet, "MAX_ROWS", 1)
    with pytest.raises(InputError, match="number of rows"):
        read_table(path)

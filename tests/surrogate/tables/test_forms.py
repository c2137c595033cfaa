"""Files as people save them give the same table as a clean one. All the data are synthetic."""

import json
import zipfile

import pandas as pd
import pytest

from surrogate.errors import InputError
from surrogate.tables import InputWarning, read_table
from surrogate.tables.formats import encoding, files

pytestmark = pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")

CLEAN = "id,d_mm,h_sc_mm,f_c_mpa,h_p_mm,b_0_mm,t_mm\n007,19,100,30.5,60,150,0.9\nMüller,22,125,40,,,\n"
HEADER = CLEAN.split("\n")[0].split(",")
ROWS = [["007", 19, 100, 30.5, 60, 150, 0.9], ["Müller", 22, 125, 40, None, None, None]]
RECORDS = [dict(zip(HEADER, row, strict=True)) for row in ROWS]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def assert_clean(table):
    pd.testing.assert_frame_equal(table, pd.DataFrame(ROWS, columns=HEADER), check_dtype=False)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ", "),
        CLEAN.replace(",,,", ",--,n/a,—"),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("d_mm,h_sc_mm,f_c_mpa", " D (MM) ,H sc [mm],fc / MPa"),
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        "Studs, first trial; d = 19\n\n" + EUROPEAN.replace("\n", "\n;;;;;;\n"),
        CLEAN.replace("_mm", "").replace("_mpa", "").replace("\n", "\n,mm,mm,N/mm²,mm,mm,(mm)\n", 1),
        CLEAN.replace("Müller", f"# a comment\n{','.join(HEADER)}\nMüller"),
        CLEAN.replace("\n", "\n,-,-,-,-,-,-\n", 1),
        json.dumps(RECORDS),
        json.dumps({"connections": RECORDS}, indent=2),
        json.dumps({name: [record[name] for record in RECORDS] for name in HEADER}),
        "\n".join(map(json.dumps, RECORDS)),
    ],
)
def test_text_forms(saved, content):
    assert_clean(read_table(saved(content)))


def test_a_stray_byte_garbles_no_other_text(saved):
    content = "id,d,hsc,fc (N/mm²)\nTräger,19,100,30\n".encode() + "20 °C,19,100,30".encode("cp1252")
    with pytest.warns(InputWarning, match="stray bytes"):
        assert read_table(saved(content))["id"].tolist() == ["Träger", "20 °C"]


def test_a_code_page_is_read_and_named(saved):
    with pytest.warns(InputWarning, match="cp1252"):
        assert_clean(read_table(saved(CLEAN, encoding="cp1252")))
    polish = saved(CLEAN.replace("Müller", "Łódź"), encoding="cp1250")
    assert read_table(polish, encoding="cp1250")["id"][1] == "Łódź"


def test_workbook_with_a_title_margins_and_another_sheet(workbook):
    rows = [["Title"], [], *([None, *row] for row in [HEADER, *ROWS])]
    assert_clean(read_table(workbook(Notes=[["see the next sheet"]], Data=rows)))


def test_choosing_a_sheet(workbook):
    path = workbook(One=[HEADER, ROWS[0]], Two=[HEADER, *ROWS])
    with pytest.warns(InputWarning, match="'Two'"):
        assert len(read_table(path)) == 1
    assert_clean(read_table(path, sheet="two"))
    with pytest.raises(InputError, match="One, Two"):
        read_table(path, sheet="Three")


def test_a_merged_cell_serves_all_its_rows(workbook):
    rows = [["d", "hsc", "fc", "fu"], [19, 100, 30, 450], [19, 100, 35], [19, 100, 40]]
    path = workbook(lambda book: book["S"].merge_cells("D2:D3"), S=rows)
    assert read_table(path)["f_u_mpa"].fillna(0).tolist() == [450, 450, 0]


def test_an_uncalculated_formula_does_not_take_the_default(workbook):
    with pytest.raises(InputError, match=r"never calculated.*sheet row 2"):
        read_table(workbook(S=[["d", "hsc", "fc", "fu"], [19, 100, 30, "=400+50"]]))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "no table"),
        (",".join(HEADER), "no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not"),
        (b"\xd0\xcf\x11\xe0 and so on", "save the table as xlsx"),
        (b"PK\x03\x04 cut short", "damaged"),
        (CLEAN.replace("0.9", "0,9"), "8 cells under 7 headers"),
        (CLEAN.replace("007", '"007'), "line 2: a quotation mark"),
        ('[{"d_mm": 19,}]', "not valid JSON"),
        ('{"d_mm": 19, "d_mm": 22}', "twice"),
        ('{"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "n_r": true}', "not a number"),
        ("[" * 5000, "nested too deeply"),
        ("x" * 200_000, "length of a line"),
        ("x," * 600, "number of columns"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_refused_with_the_cause(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(content))


def test_limits(saved, tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "big.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", b" " * 2_000_000)
    monkeypatch.setattr("surrogate.tables.formats.workbook.MAX_UNPACKED_MB", 1)
    with pytest.raises(InputError, match="unpacked size"):
        read_table(tmp_path / "big.xlsx")
    monkeypatch.setattr(encoding, "MAX_ROWS", 10)
    with pytest.raises(InputError, match="number of rows"):
        read_table(saved(CLEAN * 100))
    monkeypatch.setattr(files, "MAX_FILE_MB", 1e-5)
    with pytest.raises(InputError, match="file's size"):
        read_table(saved(CLEAN))

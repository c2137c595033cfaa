"""Files in the forms that spreadsheets and other programs write. All are made up."""

import re
import shlex
import zipfile
from functools import partial
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surrogate.errors import InputError
from surrogate.inputs.batch import to_design
from surrogate.inputs.design import REENTRANT, SOLID, TRAPEZOIDAL
from surrogate.tables import read_table, read_tests
from surrogate.tables.formats import workbook as workbooks
from surrogate.tables.formats.grid import collected_warnings
from surrogate.tables.headers.vocabulary import OwnColumn

MISREADS = Path(__file__).parents[2] / "fixtures" / "misreads"
IN_DECK = {"h_p_mm": [60, 60], "b_0_mm": [150, 150], "t_mm": [0.9, 0.9], "n_r": [1, 2], "f_cm_mpa": [38, 38]}


def assert_reads(path, expected, said="", **options):
    with collected_warnings() as warnings:
        design = to_design(read_table(path, **options))
    for name, values in expected.items():
        assert getattr(design, name).tolist() == pytest.approx(values, rel=1e-4), name
    assert re.search(said, "\n".join(warnings))


@pytest.fixture
def edited(tmp_path):
    """A copy of a workbook, with ``edit`` applied to one of its parts."""

    def save(source, part, edit):
        with (
            zipfile.ZipFile(source) as old,
            zipfile.ZipFile(tmp_path / "edited.xlsx", "w", zipfile.ZIP_DEFLATED) as new,
        ):
            for name in old.namelist():
                new.writestr(name, edit(old.read(name).decode()) if part in name else old.read(name))
        return tmp_path / "edited.xlsx"

    return save


@pytest.mark.parametrize(
    ("name", "expected", "said"),
    [
        ("hidden_row.xlsx", IN_DECK, "hidden.*sheet row 3"),
        ("two_row_header.xlsx", IN_DECK | {"h_sc_mm": [100, 100]}, "^$"),
        ("strict.xlsx", IN_DECK, "^$"),
        ("empty_fill.xlsx", IN_DECK, "^$"),
        (
            "au_studs.xlsx",
            {"t_mm": [0.75, 1], "n_r": [1, 2], "slab": [REENTRANT] * 2},
            "passed over.*'Total'",
        ),
        ("etabs_deck.xlsx", {"f_u_mpa": [448.16], "slab_depth_mm": [165.1], "b_0_mm": [152.4]}, ""),
        ("etabs_deck_si.xlsx", {"slab_depth_mm": [160], "f_cm_mpa": [38], "t_mm": [1]}, ""),
        ("grouped_schedule.txt", {"h_sc_mm": [114.3, 127]}, "passed over.*'Level 2'.*'Grand total: 2'"),
        ("bridge_deck_label.csv", {"slab": [SOLID] * 2}, "'Deck' is not used"),
        ("gauge_is_instrument.csv", {"slab": [SOLID]}, "'Gauge' is not used"),
    ],
)
def test_read_as_their_authors_see_them(name, expected, said):
    assert_reads(MISREADS / name, expected, said)


@pytest.mark.parametrize(
    ("name", "cause"), [("lookup_na.xlsx", "#N/A"), ("formula_zero.xlsx", "=E2 .never calculated")]
)
def test_a_failed_formula_makes_no_solid_slab(name, cause):
    with pytest.raises(InputError, match=rf"row 2, column hp \(mm\): '{cause}"):
        read_table(MISREADS / name)


def test_a_formula_that_was_calculated_may_be_zero(edited):
    calculated = edited(
        MISREADS / "formula_zero.xlsx", "workbook.xml", lambda xml: xml.replace("fullCalc", "x")
    )
    assert_reads(calculated, {"slab": [TRAPEZOIDAL, SOLID]}, "every formula, from E3 on, gives 0")


@pytest.mark.parametrize(
    "error", ["#N/A", "#NV", "#DIV/0!", "#WERT!", "#NAME?", "#YOK", "Err:502", "=B2", "#####"]
)
@pytest.mark.parametrize("header", ["fu", "Deck", "Orientation", "Lightweight?", "wc", "Gauge", "Rib shape"])
def test_an_error_is_never_an_empty_cell(saved, header, error):
    with pytest.raises(InputError, match="row 1"), collected_warnings():
        read_table(saved(f"d,hsc,fc,{header}\n19,100,30,{error}"))


def test_a_row_of_errors_is_no_comment(saved):
    with pytest.raises(InputError, match="row 2, column d: '#N/A'"):
        read_table(saved("d,hsc,fc\n19,100,30\n#N/A,#N/A,#N/A"))


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (
            "Stud,,fck,Deck,,\nd,h,,h,b0,t\nmm,mm,MPa,mm,mm,mm\n19,100,30,60,150,1",
            {"h_sc_mm": [100], "h_p_mm": [60]},
        ),
        ("Stud,Stud,Concrete,Slab\ndiameter,height,strength,depth\n19,100,30,140", {"slab_depth_mm": [140]}),
        ("Stud,,,Beam,,Concrete\nd,hsc,fu,h,fy,fc\n19,100,450,400,235,30", {"f_y_mpa": [0.85 * 450]}),
        ("Studs (in),,Concrete (ksi)\nDia,Length,fc\n0.75,5,4", {"h_sc_mm": [127], "f_cm_mpa": [27.579]}),
        (",Spans (m),,,\nMark,L,d,hsc,fc\nB1,9,19,100,30", {"d_mm": [19]}),
        (",in,in,ksi\nMark,d,hsc,fc\nB1,0.75,5,4", {"d_mm": [19.05]}),
        (
            "Stud diameter,Stud height,Concrete strength\nd,hsc,fck\n[mm],[mm],[MPa]\n19,100,30",
            {"f_cm_mpa": [38]},
        ),
        (
            "Stud diameter,Stud height,Concrete strength\nin,in,MPa\nd,hsc,fck\n1,5,30",
            {"h_sc_mm": [127], "f_cm_mpa": [38]},
        ),
        ("d,hsc,fc\n(1),(2),(3)\n19,100,30", {"d_mm": [19]}),
        ("Kopfbolzen;;Beton\nDurchmesser;Höhe;fck\n19;100;30", {"h_sc_mm": [100]}),
        ("d,hsc,fc\n########\n19,100,30", {"d_mm": [19]}),
        ("Job,Wharf,Rev,B\nd,hsc,fc,Level\n19,100,30,2", {"d_mm": [19]}),
        ("d,hsc,fc\nin,in,lb/in²\n0.75,4,4000\nd,hsc,fc\nin,in,lb/in²\n1,5,4000", {"d_mm": [19.05, 25.4]}),
        ("d,hsc,fc,hp,b0,t,Concrete above deck\n19,100,30,60,150,1,70", {"slab_depth_mm": [130]}),
        (
            "d,hsc,fc,hp,b0,t,Deck\n19,100,30,51,110,1,Holorib\n19,100,30,60,150,1,TR60",
            {"slab": [REENTRANT, TRAPEZOIDAL]},
        ),
    ],
)
def test_heads_and_their_meanings(saved, content, expected):
    assert_reads(saved(content), expected)


@pytest.mark.parametrize(
    "row",
    [
        "Roof,,,,",
        "2nd floor",
        "L2,,,,",
        "Subtotal,,,,24",
        "Total,38,200,60,48",
        "Level 2: 1,,,,24",
        ",,,,24",
        ",,,Sum,24",
        "合计,,,,24",
        "L2 Total,38,200,60,48",
        "Gesamtsumme,38,200,60,48",
        "Level 2,-,-,-,-",
        ",,,,=SUM(E2:E2)",
        "Prepared by: AB,,Checked: CD,,",
    ],
)
def test_headings_and_totals_are_passed_over(saved, row):
    path = saved(f"Mark,d,hsc,fc,Qty\nB1,19,100,30,24\n{row}\nB2,22,125,30,12")
    assert_reads(path, {"d_mm": [19, 22]}, "passed over, as headings or totals: line 3")


@pytest.mark.parametrize("row", ["G7,,,,", "Beam 3,,,,12", "Roof,,,30,", "Max,19,,30,"])
def test_an_unfinished_row_is_no_heading(saved, row):
    with pytest.raises(InputError, match=r"row 2.*is required"), collected_warnings():
        read_table(saved(f"Mark,d,hsc,fc,Qty\nBeam 1,19,100,30,24\n{row}"))


@pytest.mark.parametrize(
    "heading", ["Lightweight concrete", "On ComFlor 60", "Level 2: 130 mm slab on ComFlor 60"]
)
def test_a_heading_that_contradicts_a_default_refuses_its_rows(saved, heading):
    path = saved(f"Mark,d,hsc,fc\nB1,19,100,30\n{heading},,,\nB2,19,100,30\nRoof,,,\nB3,19,100,30")
    with pytest.raises(InputError, match=heading[:30]) as refusal, collected_warnings():
        read_table(path)
    assert [problem.row for problem in refusal.value.problems] == [2]


@pytest.mark.parametrize("label", ["Mean", "Average A", "Mean (n=2)", "Max", "Median"])
def test_a_statistic_of_some_tests_is_no_test(saved, label):
    path = saved(f"id,d,hsc,fc,Pe\nA,19,100,30,90\nB,19,100,30,110\n{label},19,100,30,100")
    with pytest.warns(match="passed over.*line 4"):
        assert len(read_tests(path)) == 2


def test_a_floor_is_no_stud(saved):
    path = saved("Stud,fc,Qty\n1st floor,,\n19x100,30,9\nL2,,\n22x125,30,9")
    assert_reads(path, {"d_mm": [19, 22]}, "'1st floor'.*'L2'")


def test_a_groups_unit_serves_a_tests_load(saved):
    path = saved("Stud (mm),,Concrete,Results (kips)\nd,hsc,fc,Pu\n19,100,30,24")
    assert read_tests(path)["q_m_kn"].tolist() == pytest.approx([106.757], rel=1e-5)


@pytest.mark.parametrize(
    ("above", "said"),
    [
        ("Studs on ComFlor 60", "solid slab is assumed, though the title suggests a deck"),
        ("Stud,fc\n19x100,30,9\n", "numbers above the header were not read: line 2"),
    ],
)
def test_what_stands_above_the_header_is_not_lost_in_silence(saved, above, said):
    assert_reads(saved(f"{above}\nd,hsc,fc\n19,100,30"), {"d_mm": [19]}, said)


@pytest.mark.parametrize(("header", "cell"), [("hp", "?"), ("hp", "not given"), ("Deck", "unknown")])
def test_an_unknown_deck_is_no_solid_slab_unless_the_row_says_so(saved, header, cell):
    path = saved(f"d,hsc,fc,slab,{header}\n19,100,30,solid,{cell}\n19,100,30,,{cell}")
    with pytest.raises(InputError) as refusal:
        read_table(path)
    assert [problem.row for problem in refusal.value.problems] == [2]


def test_a_formatted_empty_cell_keeps_its_place(workbook, edited):
    path = workbook(S=[["d", "hsc", "fu", "fc"], [19, 100, 450, 30]])
    for last in ('<c r="D2"', "<c"):
        cells = rf'<c r="C2" s="0"/>{last}'
        table = read_table(edited(path, "sheet1", partial(re.sub, '<c r="C2".*?<c r="D2"', cells)))
        assert table["f_c_mpa"].tolist() == [30]


def test_a_users_deck_may_be_named_like_a_place(saved):
    decks = {"Level 2": {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 1}}
    assert_reads(saved("d,hsc,fc,Deck\n19,100,30,Level 2"), {"h_p_mm": [60]}, decks=decks)


# Each is a header, a unit and a cell that is right in itself, though the reader may have to ask what it is.
DIAMETERS = [("d", "mm", "19"), ("Dia", "", "0.75"), ("d (Zoll)", "", "19"), ("Stud", "", "19")]
HEIGHTS = [("hsc", "mm", "100"), ("Stud length", "", "4"), ("h", "mm", "100"), ("Height", "mm", "100")]
STRENGTHS = [("fc", "MPa", "30"), ("Concrete", "", "C30"), ("Grade", "", "30"), ("f'c", "", "4000")]
OTHERS = [("Height", "mm", "140"), ("L", "mm", "95"), ("", "", "LW"), ("Mix", "", "LWC"), ("Mix", "", "NW")]
OTHERS += [('Sheet\'s "gauge"', "mm", "0.9"), ("Corrugation depth", "mm", "60"), ("Flute size", "mm", "55")]
OTHERS += [("fcu", "MPa", "37"), ("Floor", "", "ComFlor 60"), ("Position", "", "left"), ("fu", "tsi", "450")]
OTHERS += [("Masse volumique", "kg/m3", "1800"), ("Connectors in each trough", "", "2"), ("a=b", "", "pairs")]
ADVICE = re.compile(r"""(?:--map (?:'[^']*'|"[^"]*")+ ?)+""")


def test_any_advice_works_when_it_is_pasted(saved):
    followed = []

    @settings(max_examples=200)
    @given(
        st.tuples(*map(st.sampled_from, (DIAMETERS, HEIGHTS, STRENGTHS))),
        st.lists(st.sampled_from(OTHERS), max_size=3),
        st.booleans(),
        st.randoms(use_true_random=False),
    )
    def follow(required, others, has_units_row, random):
        header, units, cells = zip(*required, *others, strict=True)
        path = saved("\n".join(map(";".join, [header, *[units] * has_units_row, cells])))
        columns = {}
        answered = None
        for _ in range(8):
            try:
                with collected_warnings():
                    read_table(path, columns=columns)
                return
            except InputError as error:
                problems = error.problems
            assert "--map: " not in problems[0].cause and answered not in problems
            offers = [(problem, offer) for problem in problems for offer in ADVICE.findall(problem.cause)]
            if not offers:
                return
            answered, offer = random.choice(offers)
            columns |= dict(word.rsplit("=", 1) for word in shlex.split(offer) if word != "--map")
            followed.append(offer)

    follow()
    assert len(set(followed)) > 20


def test_a_commands_own_words_text_and_units(saved):
    own = [
        OwnColumn("section", "size", text=True, fits=lambda cell: cell[0].isalpha()),
        OwnColumn("propped", "shored", words={"yes": "y", "no": "n unpropped"}),
        OwnColumn("steel_f_y_mpa", "fy"),
        OwnColumn("dead_kn_per_m2", "dl"),
        OwnColumn("dead_kn_per_m", "dl"),
        OwnColumn("studs", "noofstuds"),
    ]
    content = "d;hsc;fc;Size;Shored;Fy (ksi);f_y_mpa;DL (psf);DL (plf);No. of studs\n"
    content += "19;100;30;W21x50;N;50;400;75;100;36"
    row = read_table(saved(content), own_columns=own).iloc[0]
    assert row[["section", "propped"]].tolist() == ["W21x50", "no"]
    numbers = ["steel_f_y_mpa", "f_y_mpa", "dead_kn_per_m2", "dead_kn_per_m", "studs"]
    assert row[numbers].tolist() == pytest.approx([344.738, 400, 3.59102, 1.45939, 36], rel=1e-5)
    assert read_table(saved("Size,fc\n19x100,30"), own_columns=own)["h_sc_mm"][0] == 100
    with pytest.raises(InputError, match="may be dead_kn_per_m2 or dead_kn_per_m"):
        read_table(saved("d,hsc,fc,DL\n19,100,30,3"), own_columns=own)
    with pytest.raises(InputError, match="'maybe' is not one of yes, no"):
        read_table(saved("d,hsc,fc,Shored\n19,100,30,maybe"), own_columns=own)


def test_a_workbooks_formats_and_runs_of_text(workbook, edited):
    def formatted(book):
        for cell, code in (("D2", "000"), ("E2", "0%"), ("F2", "yyyy-mm-dd")):
            book["S"][cell].number_format = code

    path = workbook(
        formatted, S=[["d", "hsc", "fc", "id", "normal load ratio", "date"], [19, 100, 30, 7, 0.1, 45000]]
    )
    runs = '<r><t>h</t></r><r><rPr><b/></rPr><t>sc</t></r><rPh sb="0" eb="1"><t>エイチ</t></rPh>'
    table = read_table(edited(path, ".xml", lambda xml: xml.replace("<t>hsc</t>", runs)))
    assert table.iloc[0].tolist() == [19, 100, 30, "007", 0.1, "2023-03-15"]


EMPTY_CELLS = "".join(f'<row>{"<c/>" * 100}<c s="{row**3 % 99_991}"/></row>' for row in range(40_000))


@pytest.mark.parametrize(
    ("part", "old", "new", "cause"),
    [
        ("styles", "</cellXfs>", "<xf/>" * 1_200_000 + "</cellXfs>", "100 times its own"),
        ("sheet1", "</sheetData>", "<row><c/></row>" * 400_000 + "</sheetData>", "100 times its own"),
        ("sheet1", "</sheetData>", EMPTY_CELLS + "</sheetData>", "number of cells"),
        ("sheet1", '<row r="3"', '<row r="1048577"', "number of rows"),
        ("sheet1", "<worksheet", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "damaged"),
    ],
    ids=["styles", "cells", "cells that pack less", "rows", "entities"],
)
def test_a_workbook_past_the_limits_is_refused(edited, part, old, new, cause):
    with pytest.raises(InputError, match=cause):
        read_table(edited(MISREADS / "strict.xlsx", part, lambda xml: xml.replace(old, new)))


def test_too_many_styles_are_refused(monkeypatch):
    monkeypatch.setattr(workbooks, "MAX_STYLES_MB", 0.001)
    with pytest.raises(InputError, match="styles is over the limit"):
        read_table(MISREADS / "strict.xlsx")

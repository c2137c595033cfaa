"""A column that is not read never changes an answer in silence. All the data are synthetic."""

import csv
import io
import string
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from surrogate.api.upload import read_upload
from surrogate.errors import InputError, Problem
from surrogate.inputs.batch import to_design
from surrogate.notation import signs
from surrogate.tables import InputWarning, read_table, reader
from surrogate.tables.headers.vocabulary import OwnColumn, meaning_of
from surrogate.tables.options import ReadOptions
from surrogate.tables.writing.results import with_results

pytestmark = pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")

ROOT = Path(__file__).parents[3]
SOLID = "d;hsc;fc;{}\n19;100;30;{}"
DECK = "d;hsc;fc;hp;b0;t;{}\n19;100;30;60;150;1;{}"
VALID = [
    (ROOT / "examples" / "connections.csv").read_text(),
    *(
        (ROOT / "tests" / "fixtures" / "schedules" / f"{name}.csv").read_text(encoding="utf-8")
        for name in ("us_schedule", "count_and_holes_ignored", "lightweight_parallel", "h_is_slab_depth")
    ),
    "Stud,d,dm,fcu,Deck,Gauge,fy,s_long\n19x100,19,18.6,40,Multideck 60-V2,1.2,400,\n",
    "nr,Stud,Concrete,f_c_basis,density,s_long,normal load ratio\n1,19x100,40,cube,1800,95,0.1\n"
    "2,19x100,40,cube,1800,95,0.1\n",
]


def outcome(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    upload = read_upload(text.getvalue().encode())
    return np.array(to_design(upload.chunks[0].frame)[:-1]), upload


def assert_never_silent(table, place, word):
    header, *rows = csv.reader(io.StringIO(table))
    before, _ = outcome([header, *rows])
    header[place % len(header)] = word
    try:
        after, upload = outcome([header, *rows])
    except InputError:
        return
    if not np.array_equal(before, after):
        assert any(repr(word) in warning for warning in upload.warnings)
        assert upload.chunks[0].remarks.str.contains(word, regex=False).all()


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(
    st.sampled_from(VALID),
    st.integers(0, 20),
    st.text(string.ascii_letters + "_äßж肋量", min_size=1, max_size=12),
    st.sampled_from(["", " (mm)", " [in]", " 2", "_kn"]),
)
def test_renaming_any_header_to_an_unknown_word_is_never_silent(table, place, word, ending):
    word += ending
    name = signs.plain(word)
    labels = (signs.IDENTIFIER, signs.ROW_NUMBER, signs.REMARK)
    assume(not meaning_of(word) and not any(label.fullmatch(name) for label in labels))
    assert_never_silent(table, place, word)


@pytest.mark.parametrize("table", VALID, ids=range(len(VALID)))
def test_that_holds_for_every_header(table):
    for place in range(table.split("\n")[0].count(",") + 1):
        assert_never_silent(table, place, "Zork")


@pytest.mark.parametrize(
    ("table", "header", "cell", "ours"),
    [
        (SOLID, "Floor system", "2VLI20", "deck"),
        (SOLID, "Remarks", "ComFlor 60", "deck"),
        (SOLID, "Tôle", "Haircol 59", "deck"),
        (SOLID, "Corrugation depth (mm)", "60", "h_p_mm"),
        (SOLID, "Sickenbreite", "150", "b_0_mm"),
        (SOLID, "Altezza (mm);Spessore (mm)", "55;0,8", "t_mm"),
        (DECK, "Connectors in each trough", "2", "n_r"),
        (DECK, "No. of studs", "2", "n_r"),
        (DECK, "Arrangement", "in pairs", "n_r"),
        (DECK, "Mix", "LWC", "concrete_type"),
        (DECK, "Is it LW", "yes", "concrete_type"),
        (DECK, "Masse volumique", "1800", "density_kg_m3"),
        (DECK, "Self weight (pcf)", "110", "density_kg_m3"),
        (DECK, "Lay", "parallel", "ribs"),
        (DECK, "Ribs perpendicular?", "no", "ribs"),
        (DECK, "Fixing", "pre-punched", "welding"),
        (DECK, "Welded through sheet", "N", "welding"),
    ],
)
@pytest.mark.usefixtures("warnings_expected")
def test_a_sign_against_a_default_is_refused_with_the_map_that_settles_it(saved, table, header, cell, ours):
    path = saved(table.format(header, cell))
    header = header.split(";")[-1]
    with pytest.raises(InputError) as refusal:
        read_table(path)
    assert f"--map '{header}={ours}'" in str(refusal.value)
    passed_over = to_design(read_table(path, columns={header: ""}))
    if table == DECK:
        assert not np.array_equal(to_design(read_table(path, columns={header: ours}))[:-1], passed_over[:-1])


@pytest.mark.parametrize(
    ("table", "header", "cell"),
    [
        (SOLID, "Project", "Deckers Wharf"),
        (SOLID, "Profil", "IPE 300"),
        (SOLID, "Betondeckung (mm)", "35"),
        (SOLID, "Drawing sheet", "S-201"),
        (SOLID, "Strain gauge", "SG4"),
        (SOLID, "Cover;Spacing;Utilisation", "40;150;0,9"),
        (SOLID, "w/c", "0,45"),
        (SOLID, "Concrete type", "SCC"),
        (SOLID, "Cement (kg/m3)", "350"),
        (SOLID, "Lay", "parallel"),
        (DECK, "No. of studs", "36"),
        (DECK, "Connectors in each trough", "1"),
        (DECK, "Orientation", "N-S"),
        (DECK, "Checked by", "LW"),
        (DECK, "Ribs", "3"),
        (DECK, "Mix", "not lightweight"),
        (DECK, "Remarks", "to be compared with the lightweight option next week"),
    ],
)
def test_any_other_unread_column_draws_a_warning(saved, table, header, cell):
    with pytest.warns(
        InputWarning, match=f"'{header.split(';')[0][:6]}.*not used; assumed: .*one stud per rib"
    ):
        assert len(read_table(saved(table.format(header, cell)))) == 1


@pytest.mark.parametrize(
    ("header", "cell"),
    [("Mark", "LW1"), ("Remarks", "solid, no decking"), ("Zork", ""), ("ec4_kn;notes", "80;lightweight")],
)
def test_labels_empty_columns_and_our_results_draw_none(saved, header, cell):
    assert len(read_table(saved(SOLID.format(header, cell)))) == 1


def test_only_the_rows_in_doubt_are_refused_wherever_they_are(saved, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK_CELLS", 20)
    path = saved("d,hsc,fc,Mix\n" + "19,100,30,\n" * 3 + "19,100,30,NW\n19,100,30,LW\n")
    with pytest.warns(InputWarning):
        assert read_table(path, skip_invalid=True).index.tolist() == [0, 1, 2, 3]


def test_a_late_lightweight_class_is_not_lost(saved, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK_CELLS", 20)
    table = "d,hsc,fck\n" + "19,100,{0}\n" * 3 + "19,100,LC30/33\n"
    assert to_design(read_table(saved(table.format("C30/37")))).lightweight.tolist() == [0, 0, 0, 1]
    with pytest.raises(InputError, match="row 4, column concrete_type"):
        read_table(saved(table.format(30)))


def test_an_upload_gives_notes_and_warnings_as_data():
    upload = read_upload(b"id,d,hsc,fc,nr,Zork\na,19,100,30,2,x\nb,19,100,30,,x")
    assert upload.unread == ["Zork"]
    assert "'Zork' is not used" in upload.warnings[0]
    (table,) = with_results(upload.chunks, lambda rows: pd.DataFrame({"notes": ["ours", ""]}))
    assert table["notes"].tolist() == [
        "ours; not read: Zork; assumed: a solid slab, normal-weight concrete",
        "not read: Zork; assumed: a solid slab, one stud per rib, normal-weight concrete",
    ]
    with pytest.raises(InputError, match=r"^upload: the file holds no table"):
        read_upload(b"")
    with pytest.raises(InputError, match=r"number of rows is over the limit of 1$"):
        read_upload(b"d,hsc,fc\n19,100,30\n19,100,30", most_rows=1)


def test_typed_cells():
    typed = ReadOptions(constants={"d_mm": "3/4", "h_sc_mm": '4 1/2"', "f_c_mpa": "C30/37"})
    assert next(reader.read_chunks(None, typed)).frame.iloc[0].tolist() == [19.05, 114.3, 38]


def test_a_commands_own_columns():
    own = [
        OwnColumn("span_m", "beamspan", required=True),
        OwnColumn("load_kn_per_m"),
        OwnColumn("steel_h_mm"),
    ]
    options = ReadOptions(own_columns=own, skip_invalid=True)
    content = "d;hsc;fc;Beam span (ft);load (klf);steel_h_mm\n" + "".join(
        f"19;100;30;{span};2;400\n" for span in ("30", "30'-6\"", "9000 mm", "")
    )
    upload = read_upload(content.encode(), options)
    (chunk,) = upload.chunks
    assert upload.unread == []
    assert chunk.valid_rows()[chunk.known].iloc[:, 3:].to_numpy() == pytest.approx(
        np.array([[span_m, 29.187806, 400] for span_m in (9.144, 9.2964, 9)])
    )
    assert "row 4, column Beam span (ft): is required" in str(chunk.problems[0])


def test_a_commands_refusals_can_be_skipped(saved):
    def no_pairs(design):
        return [Problem(int(row) + 1, "n_r", "is not 1") for row in np.flatnonzero(design.n_r > 1)]

    path = saved("d,hsc,fc,nr\n19,100,30,2\n19,100,30,1")
    with pytest.warns(InputWarning, match="row 1, column nr: is not 1"):
        assert read_table(path, skip_invalid=True, refusals=no_pairs).index.tolist() == [1]


def test_a_row_with_a_direction_but_no_deck_gets_a_remark():
    upload = read_upload(b"d,hsc,fc,Deck,ribs\n19,100,30,Multideck 60-V2,across\n19,100,30,,across")
    assert upload.chunks[0].remarks.str.contains("a solid slab is assumed").tolist() == [False, True]

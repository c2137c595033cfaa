"""The field's headers, units and words, and what is refused as ambiguous. All the data are synthetic."""

import pytest

from surrogate.errors import InputError
from surrogate.inputs.batch import to_design
from surrogate.tables import InputWarning, read_table, reader

pytestmark = pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")

DECK = "d;hsc;fc;hp;b0;t;{}\n19;100;30;60;150;1;{}"


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("d (in),hsc (in),f'c (psi)\n0.75,4,4000", {"d_mm": 19.05, "h_sc_mm": 101.6, "f_cm_mpa": 27.579}),
        ("d_in,h_sc_in,f_c_ksi\n3/4,4 1/2,4", {"d_mm": 19.05, "h_sc_mm": 114.3, "f_cm_mpa": 27.579}),
        ("d,hsc,fc\n0.75 in,10cm,30 N/mm²", {"d_mm": 19.05, "h_sc_mm": 100, "f_cm_mpa": 30}),
        ("d,hsc,fcu\n19,100,40", {"f_cm_mpa": 32}),
        ("d,hsc,fc (cube) (MPa)\n19,100,40", {"f_cm_mpa": 32}),
        ("d,hsc,fcu,f_c_basis\n19,100,40,cube100", {"f_cm_mpa": 30}),
        ("d,hsc,fck\n19,100,30", {"f_cm_mpa": 38}),
        ("d;hsc;fck,cube\n19;100;37,5", {"f_cm_mpa": 38}),
        ("d,hsc,fck\n19,100,C30/37", {"f_cm_mpa": 38}),
        ("d,hsc,fcu\n19,100,C30/37", {"f_cm_mpa": 38}),
        ("d,hsc,f_c_m\n19,100,30", {"f_cm_mpa": 30}),
        ("Stud,Concrete\n19x100,C25/30", {"d_mm": 19, "h_sc_mm": 100, "f_cm_mpa": 33}),
        ("d_mm,f_c_mpa\nØ22 × 125,30", {"d_mm": 22, "h_sc_mm": 125}),
        ("stud,fc\n3/4 x 4 in,30", {"d_mm": 19.05, "h_sc_mm": 101.6}),
        ("stud,hsc,fc\n19x100,95,30", {"h_sc_mm": 95}),
        ("d,hsc,fc,E (GPa)\n19,100,30,33", {"e_mm": 0}),
        (DECK.format("Position", "Strong"), {"offset_mm": 37.5}),
        (DECK.format("position", "favorable"), {"offset_mm": 37.5}),
        (DECK.format("position", "Ur"), {"offset_mm": -37.5}),
        (DECK.format("slab", "Re-entrant"), {"slab": 2}),
        (DECK.format("stiffener", "TRUE"), {"stiffener": 1}),
        (DECK.format("normal load ratio", "10 %"), {"normal_load_ratio": 0.1}),
        (DECK.format("slab width;fu", "1.500;450,5"), {"slab_width_mm": 1500}),
        ('d (in),hsc (in),fc (psi)\n0.75,4,"4,000"', {"f_cm_mpa": 27.579}),
    ],
)
def test_means(saved, content, expected):
    design = to_design(read_table(saved(content)))
    assert {name: getattr(design, name)[0] for name in expected} == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("d,hsc,fc\n0.75,100,30", "inches"),
        ("d,hsc,fc\n19,100,4000", "psi"),
        ("d,hsc,fck\n19,100,4", "ksi"),
        ("d,hsc,fc\n19,100,C30", "cube or a cylinder"),
        ("d,hsc,fc\n19,100,30¹", "not a number"),
        ("d,hsc,fc\n19,1_00,30", "not a number"),
        ("d,hsc,fc\n19,100,30 mm", "not a number"),
        ("d,hsc,fcu,f_c_basis\n19,100,40,cylinder", "contradicts"),
        ("d,hsc,fcu,fck\n19,100,40,30", "both give f_c_mpa"),
        ("d_mm,d (in),hsc,fc\n19,1,100,30", "both give d_mm"),
        ("d,hsc (kN),fc\n19,100,30", "not a unit of length"),
        ("d_mm,hsc,fc\nin,in,psi\n0.75,4,4000", "states one unit"),
        ("d (in),hsc (in),fc (psi),s_long\n0.75,4,4000,48", "states no unit"),
        ("stud,d,fc\n19x100,22,30", "contradicts the stud's size"),
        (DECK.format("slab width", "1,500"), "1.5 or 1500"),
        (DECK.format("position", "left"), "one of C, F, U"),
        ("size of stud,hsc,fc\n19,100,30", "d_mm: is required, but there is no such column"),
    ],
)
@pytest.mark.filterwarnings("ignore::surrogate.tables.InputWarning")
def test_refused(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(content))


def test_decimal_settles_a_doubt(saved):
    path = saved("d;hsc;fc;hp;b0;t\n19;100;30;60;150;1,250")
    assert read_table(path, decimal="comma")["t_mm"][0] == 1.25


def test_map(saved):
    path = saved("Bolzen (in),Höhe,Beton,position\n0.75,100,30,bay 4")
    table = read_table(path, columns={"bolzen": "d_mm", "Höhe": "h_sc_mm", "Beton": "fck", "position": ""})
    assert table.iloc[0].to_dict() == {
        "d_mm": 19.05,
        "h_sc_mm": 100,
        "f_c_mpa": 38,
        "input_position": "bay 4",
    }
    with pytest.raises(InputError, match="no column 'Dia'"):
        read_table(path, columns={"Dia": "d_mm"})
    with pytest.raises(InputError, match="none of our columns"):
        read_table(path, columns={"Beton": "strength"})


def test_choosing_among_rivals_keeps_the_headers_meaning(saved):
    table = read_table(saved("d,hsc,fcu,fck\n19,100,40,30"), columns={"fcu": "f_c_mpa"})
    assert to_design(table).f_cm_mpa[0] == 32


def test_constants_fill_only_absent_columns(saved):
    path = saved("d,hsc\n19,100\n22,125")
    assert read_table(path, constants={"f_c_mpa": 30})["f_c_mpa"].tolist() == [30, 30]
    with pytest.raises(InputError, match="--d-mm cannot set it"):
        read_table(path, constants={"d_mm": 16, "f_c_mpa": 30})


@pytest.mark.parametrize("header", ["postion", "f_u_map", "stifener", "fu stud", "slab_dept_mm"])
def test_a_misspelt_input_draws_a_warning(saved, header):
    with pytest.warns(InputWarning, match=f"'{header}' is not used"):
        read_table(saved(f"d,hsc,fc,{header}\n19,100,30,1"))


def test_ordinary_other_columns_draw_none(saved):
    table = read_table(saved("d,hsc,fc,id,date,note,beam,source\n19,100,30,1e5,1.2.24,n/a,1.10,NA"))
    assert table.iloc[0, 3:].tolist() == ["1e5", "1.2.24", "n/a", "1.10", "NA"]


def test_every_bad_row_is_named_across_chunks(saved, monkeypatch):
    monkeypatch.setattr(reader, "CHUNK_CELLS", 20)
    path = saved("Title\nd,hsc (mm),fc\n19,tall,30\n\n19,100,30\n19,100,30\n19,100,30\n19,100,\n")
    with pytest.raises(InputError) as refusal:
        read_table(path)
    assert str(refusal.value).splitlines() == [
        "row 1, column hsc (mm): 'tall' is not a number (read as h_sc_mm; line 3 of table.csv)",
        "row 5, column fc: is required (read as f_c_mpa; line 8 of table.csv)",
    ]
    with pytest.warns(InputWarning, match="skipped 2 of 5"):
        table = read_table(path, skip_invalid=True)
    assert table.index.tolist() == [1, 2, 3]
    assert table["h_sc_mm"].dtype == float


def test_a_common_name_gives_way_and_passes_through(saved):
    with pytest.warns(InputWarning, match="not from 'concrete'"):
        assert read_table(saved("d,hsc,fc,concrete\n19,100,30,batch 2"))["concrete"][0] == "batch 2"

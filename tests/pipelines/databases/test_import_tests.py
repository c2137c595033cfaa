"""``import-tests`` on made-up workbooks. It has not met the real ones."""

import hashlib
import warnings
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from pipelines.cli.app import app
from pipelines.databases.catalogue import DATABASES
from pipelines.databases.run import import_tests
from pipelines.retrain.merge import merged_tests
from surrogate import InputError
from surrogate.inputs.batch import to_design
from surrogate.rules import RULES
from surrogate.tables import read_tests
from tests.pipelines.databases import made_up
from tests.pipelines.databases.made_up import DECK, IN_DECK, IN_SOLID, SOLID, save


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """The command's run on three archives that have every published figure."""
    folder = tmp_path_factory.mktemp("archives")
    workbooks = [
        save(folder / "c.xlsx", DECK, made_up.deck_rows()),
        save(folder / "a.xlsx", SOLID["solid_lightweight"], [IN_SOLID] * 90),
        save(folder / "b.xlsx", SOLID["solid_normal"], made_up.solid_rows(242)),
    ]
    archives = [str(made_up.zipped(workbook)) for workbook in workbooks]
    result = CliRunner().invoke(app, ["import-tests", *archives, "-o", str(folder / "tests.csv")])
    assert result.exit_code == 0, result.output
    return folder, result.output


@pytest.fixture
def imported(tmp_path):
    """Import a few rows in spite of the published figures. Gives the tests and what was said."""

    def run(rows, headers=DECK, maps=(), **saving):
        said = []
        path = save(tmp_path / "book.xlsx", headers, rows, **saving)
        return import_tests([path], maps, True, said.append), "\n".join(said)

    return run


def test_three_archives_become_one_table_of_tests(whole):
    folder, said = whole
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        tests = read_tests(folder / "tests.csv")
    # The made-up loads run higher than real ones. Nothing else is worth a word.
    assert [str(w.message) for w in caught if "tensile strength" not in str(w.message)] == []
    assert tests.database.value_counts().to_dict() == {
        "deck": 438,
        "solid_normal": 242,
        "solid_lightweight": 90,
    }
    assert set(tests.study) == {"Maker and Upton 1984"}
    assert tests.source.str.contains("Made-up push tests.*doi 10.17632/.*CC BY 4.0").all()
    lightweight = tests[tests.database == "solid_lightweight"]
    assert set(zip(lightweight.concrete_type, lightweight.density_kg_m3, strict=True)) == {
        ("lightweight", 1700)
    }
    assert said.count("it has no concrete strength") == 26
    assert "set aside: Maker and Upton 1984 T7, sheet row 7" in said


def test_only_the_hashes_of_the_made_up_archives_mismatch(whole):
    mismatches = {line.strip() for line in whole[1].splitlines() if "MISMATCH" in line}
    assert mismatches == {"MISMATCH: the zip's SHA-256 is not the published one"}
    assert "agrees: test / degtyarev_hicks has mean 1.007" in whole[1]


def test_the_published_hash_is_recognised(whole, monkeypatch):
    archive = whole[0] / "a.zip"
    known = replace(
        DATABASES["solid_lightweight"], zip_sha256=hashlib.sha256(archive.read_bytes()).hexdigest()
    )
    monkeypatch.setitem(DATABASES, known.name, known)
    said = []
    import_tests([archive], [], False, said.append)
    assert "  agrees: the zip's SHA-256 is the published one" in said


@pytest.mark.filterwarnings("ignore::surrogate.tables.InputWarning")
def test_the_database_survives_the_merge(whole):
    tests = merged_tests([whole[0] / "tests.csv"], {}, lambda _: None)
    assert tests.database.value_counts().to_dict() == {
        "deck": 438,
        "solid_normal": 242,
        "solid_lightweight": 90,
    }
    assert tests.database.isna().sum() == 100


@pytest.mark.parametrize(
    ("maps", "named"),
    [
        (["hpg=hpn"], "test / degtyarev_hicks has mean"),
        (["deck:M=sx", "deck:N=sy"], "test / degtyarev_hicks has mean"),
        (["Nnorm="], r"(?s)no column was found for normal_load_ratio.*458 tests with one or two studs"),
    ],
)
def test_a_wrong_column_stops_the_import(whole, maps, named):
    with pytest.raises(InputError, match=named):
        import_tests([whole[0] / "c.xlsx"], maps, False, lambda _: None)


def test_a_mismatch_is_named_and_nothing_is_written(tmp_path):
    path = save(tmp_path / "book.xlsx", SOLID["solid_normal"], [IN_SOLID] * 3)
    arguments = ["import-tests", str(path), "-o", str(tmp_path / "tests.csv")]
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 2
    assert "3 tests (published: 242)" in result.output
    assert "110.00 to 110.00 kN (published: 61.83 to 318.90)" in result.output
    assert not (tmp_path / "tests.csv").exists()
    assert CliRunner().invoke(app, [*arguments, "--force"]).exit_code == 0
    assert len(read_tests(tmp_path / "tests.csv")) == 3


REENTRANT = {"Deck type": "Re-entrant", "btop": 112, "bbot": 138, "et": 56}
GEOMETRY = [
    ({}, {"position": "C", "e_mm": 75, "b_0_mm": 150, "h_p_mm": 60, "slab": "trapezoidal"}),
    ({"et": 130}, {"position": "F", "e_mm": 115}),
    ({"et": 50}, {"position": "U", "e_mm": 35}),
    ({"nr": 2, "sy": 100, "et": 130}, {"position": "F", "e_mm": 115, "s_y_mm": 100}),
    ({"nr": 2, "sx": 70, "sy": 80, "et": 55}, {"position": "staggered", "e_mm": 110, "s_y_mm": 80}),
    ({"nr": 2, "sx": 70, "et": 55}, {"position": "staggered", "e_mm": 110, "s_y_mm": 0}),
    (REENTRANT, {"position": "C", "e_mm": 62.5, "b_0_mm": 112, "slab": "reentrant"}),
    ({"Nnorm": 10, "Welding": "Through-holes"}, {"normal_load_ratio": 0.1, "welding": "holes"}),
]


def test_the_geometry_is_ours_and_keeps_the_authors_equation(imported):
    rows = [IN_DECK | theirs for theirs, _ in GEOMETRY]
    tests, _ = imported(rows)
    assert [dict(tests.loc[row, list(ours)]) for row, (_, ours) in enumerate(GEOMETRY)] == [
        ours for _, ours in GEOMETRY
    ]
    assert RULES["degtyarev_hicks"](to_design(tests)).kn == pytest.approx(list(map(made_up.authors_kn, rows)))


UNUSABLE = [
    ({"nr": 4, "sy": 80}, "n_r"),
    ({"nr": 3, "sx": 60, "sy": 80}, "only a pair can be staggered"),
    ({"nr": 2, "sx": 40, "sy": 80, "et": 45}, "not centred"),
    ({"sx": 70}, "may alternate sides"),
    ({"et": None}, "no e_t_mm"),
    ({"et": 170}, "into the web"),
    ({"fum": "-"}, "no strength of the stud"),
    ({"fcm": "30*"}, "holds '30*'"),
    ({"fcm": "#DIV/0!"}, "#DIV/0!"),
    ({"fcm": "=0.8*40"}, "a formula without a saved result"),
    ({"Welding": "glued"}, "holds 'glued'"),
    ({"Deck type": "Re-entrant"}, "narrowest at the top"),
    ({"Ecm": 19_000}, "suggests lightweight"),
    ({"Pem": 640}, "total load"),
    ({"Author": None, "Reference": None}, "no author"),
    ({"Position": "Weak", "et": 130}, "contradicts et"),
]


def test_what_cannot_be_used_is_set_aside_by_name(imported):
    tests, said = imported([IN_DECK | change for change, _ in UNUSABLE] + [IN_DECK], DECK | {"R": "Position"})
    assert len(tests) == 1
    lines = [line for line in said.splitlines() if "set aside" in line]
    for row, (line, (_, cause)) in enumerate(zip(lines, UNUSABLE, strict=True), 7):
        assert f"T{row}, sheet row {row}" in line
        assert cause in line


def test_a_formula_gives_its_saved_result(tmp_path):
    path = save(tmp_path / "book.xlsx", DECK, [IN_DECK | {"fcm": "=0.8*40"}])
    made_up.with_saved_result(path, "0.8*40", 32)
    assert import_tests([path], [], True, print).f_c_mpa.tolist() == [32]


def test_headers_units_and_cells_may_be_spelled_otherwise(imported):
    def edit(sheet):
        sheet["K6"], sheet["K7"] = "h_pn\n[in.]", 2
        sheet["X6"], sheet["X7"] = "hpn, mm", 50.8
        sheet["P6"], sheet["G6"], sheet["H7"] = "Method", "Profile", "0,9"
        sheet["Q7"], sheet["Q7"].number_format = 0.1, "0%"
        sheet["D9"], sheet["E9"], sheet["F9"], sheet["H9"] = "Mean", 80, 1, 0.9
        sheet["B10"] = "* A footnote"

    tests, said = imported([IN_DECK | {"Welding": "through holes"}], edit=edit)
    assert tests[["h_p_mm", "t_mm", "normal_load_ratio", "welding"]].values.tolist() == [
        [50.8, 0.9, 0.1, "holes"]
    ]
    assert "1 of 1 tests" in said


def test_an_unknown_header_asks_for_a_map_and_takes_it(imported):
    headers = DECK | {"K": "Depth"}
    with pytest.raises(InputError, match="add --map deck:LETTER=h_p_mm"):
        imported([IN_DECK | {"Depth": 2}], headers)
    for given in ("deck:K=h_p_mm(in)", "depth=hpn (in)"):
        assert imported([IN_DECK | {"Depth": 2}], headers, [given])[0].h_p_mm.tolist() == [50.8]


@pytest.mark.parametrize(
    ("headers", "maps", "message"),
    [
        ({"S": "T (mm)"}, [], r"H 't \(mm\)' and S 'T \(mm\)' could each be t_mm"),
        ({"Q": "Nnorm (kN)"}, [], "unit that normal_load_ratio cannot have"),
        ({}, ["K=h_p_mm"], "Before a letter, write one of"),
        ({}, ["hpg=height"], "is none of"),
        ({}, ["hpg"], "write HEADER=OURS"),
    ],
)
def test_a_doubtful_column_is_not_guessed(imported, headers, maps, message):
    with pytest.raises(InputError, match=message):
        imported([IN_DECK | {"T": 140}], DECK | headers, maps)


def test_per_cent_without_a_unit_is_a_mismatch(imported):
    _, said = imported([IN_DECK, IN_DECK | {"Nnorm": 10}], DECK | {"Q": "Nnorm"})
    assert "MISMATCH: Q 'Nnorm' gives normal_load_ratio a median of 10" in said


def test_density_decides_the_concrete_in_deck_and_is_missed_in_lightweight_slabs(imported):
    rows = [IN_DECK | {"ρ": 115, "Ecm": 19_000}, IN_DECK | {"ρ": 137}]
    assert imported(rows, DECK | {"Y": "ρ (pcf)"})[0].concrete_type.tolist() == ["lightweight", "normal"]
    tests, said = imported([IN_SOLID], SOLID["solid_lightweight"] | {"L": "Aggregate"})
    assert "MISMATCH: no column was found for density_kg_m3" in said
    assert tests.concrete_type.tolist() == ["lightweight"]


def test_cubes_and_slips_are_read_only_when_mapped(imported):
    rows = [IN_DECK | {"fcu": 40, "Slip": 7}, IN_DECK | {"fcm": None, "fcu": 40}]
    headers = DECK | {"X": "fcu (MPa)", "Y": "Slip (mm)"}
    assert len(imported(rows, headers)[0]) == 1
    tests, _ = imported(rows, headers, ["fcu=f_cube_mpa", "Slip=s_u90_mm"])
    assert to_design(tests).f_cm_mpa.tolist() == [30, 32]
    assert tests.s_u90_mm[0] == 7


def test_studies_are_named_once_and_as_the_bundled_ones_are(imported):
    notes = made_up.NOTES | {"[3]": "Yuan H. A title. 1996.", "[4]": "Hicks SJ. A title. 1997."}
    cited = [
        ("Yuan", "[3]", "Johnson and Yuan 1998"),
        ("Lloyd & Wright (1990)", "[99]", "Lloyd and Wright 1990"),
        ("Hicks", "[4]", "Hicks 1997"),
        ("S.J. Hicks (1998)", "[4]", "Hicks 1997"),
        ("Other", "[1]-[2]", "Other 1999"),
        ("Third", "[2]", "Third"),
    ]
    rows = [IN_DECK | {"Author": author, "Reference": code, "Specimen": "A"} for author, code, _ in cited]
    tests, _ = imported(rows, notes=notes)
    assert tests.study.tolist() == [study for _, _, study in cited]
    assert tests.specimen.tolist() == ["A", "A", "A", "A (2)", "A", "A"]
    assert "Made-up push tests" in tests.source[4]
    assert "More made-up tests" in tests.source[4]


def test_merged_cells_name_every_row_that_they_span(imported):
    rows = [IN_DECK, IN_DECK | {"Author": None, "Reference": None}]
    tests, _ = imported(rows, edit=lambda sheet: [sheet.merge_cells(cells) for cells in ("C7:C8", "D7:D8")])
    assert tests.study.tolist() == ["Maker and Upton 1984"] * 2


def test_other_files_are_refused(tmp_path):
    book = save(tmp_path / "book.xlsx", DECK, [IN_DECK])
    (tmp_path / "page.zip").write_text("<html>")
    refusals = {
        "neither a zip nor": [tmp_path / "page.zip"],
        "are both deck": [book, made_up.zipped(book)],
        "no header Pem": [save(tmp_path / "other.xlsx", {"E": "Load"}, [IN_DECK])],
    }
    for message, paths in refusals.items():
        with pytest.raises(InputError, match=message):
            import_tests(paths, [], True, print)

"""The deck catalogue. The users' decks here are made up."""

import pandas as pd
import pytest
from pydantic import ValidationError

from surrogate import Connection, InputError, deck_inputs, list_decks
from surrogate.inputs.batch import to_design
from surrogate.tables import read_table

pytestmark = pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")

STUD = {"d_mm": 19, "h_sc_mm": 125, "f_c_mpa": 30}
SIZES = ["h_p_mm", "b_0_mm", "t_mm"]


@pytest.mark.parametrize("deck", list_decks(), ids=lambda deck: deck.name)
def test_each_bundled_deck_has_a_source_and_makes_a_connection(deck):
    assert deck.source
    assert Connection(**STUD, **{"t_mm": 1, **deck.inputs}).design.h_p_mm == deck.inputs["h_p_mm"]


@pytest.mark.parametrize(
    ("name", "sizes"),
    [
        ("MULTIDECK 60 V2", [60, 150, 0.9]),
        ("Multideck 60-V2 x 1.2 mm", [60, 150, 1.2]),
        ("ComFlor® 80", [80, 135, 0.9]),
        ("Cofraplus 60 0.88", [58, 81.5, 0.88]),
        ('3" composite deck, 20 ga.', [76.2, 152.4, 0.0358 * 25.4]),
        ("18 gage 2-inch metal deck", [50.8, 152.4, 0.0474 * 25.4]),
    ],
)
def test_names(name, sizes):
    assert [deck_inputs(name)[size] for size in SIZES] == pytest.approx(sizes)


@pytest.mark.parametrize("name", ["Multideck 80-V2", "1.5 in deck", "3 in deck 21 ga", "deck", "3"])
def test_a_name_that_is_only_alike_is_unknown(name):
    with pytest.raises(InputError, match="not in the deck catalogue"):
        deck_inputs(name)


def test_a_rows_own_sizes_count_first(saved):
    rows = [
        "Multideck 60-V2,,,",
        "Multideck 60-V2,,,1.2",
        "Multideck 60-V2,61,155,1",
        "Any,50,110,1",
        "none,,,",
    ]
    table = read_table(saved("\n".join(["deck,hp,b0,t", *rows])), constants=STUD)
    expected = [[60, 150, 0.9], [60, 150, 1.2], [61, 155, 1], [50, 110, 1], [0, 0, 0]]
    assert table[SIZES].fillna(0).to_numpy().tolist() == expected
    assert table["stiffener"].tolist() == ["yes", "yes", None, None, None]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("deck,hp\nMultideck 60-V2,80", "contradicts the 60 mm"),
        ("deck,t\nMultideck 60-V2,thick", "not a number"),
        ("deck,slab\nMultideck 60-V2,solid", "the slab is solid"),
        ("deck,nr\n3 in deck,1", "t_mm: is required"),
    ],
)
def test_refused_rows(saved, content, cause):
    with pytest.raises(InputError, match=cause):
        read_table(saved(content), constants=STUD)


def test_a_users_own_decks(saved):
    decks = saved(
        "Name,Rib height (in),wr (in),Gage,slab\nOurs A,2,5,20,\n3 in deck,3,4,18,dovetail", "decks.csv"
    )
    schedule = saved("deck\nours a\n3 in deck")
    table = read_table(schedule, constants=STUD, decks=decks)
    assert table[SIZES].to_numpy().tolist() == [[50.8, 127, 0.90932], [76.2, 101.6, 1.20396]]
    assert table["slab"][1] == "reentrant"
    mapping = {"Ours A": {"h_p_mm": 55, "b_0_mm": 120}}
    assert read_table(schedule, constants=STUD | {"t_mm": 1}, decks=mapping)["h_p_mm"].tolist() == [55, 76.2]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("hp,b0\n60,150", "a row for each deck"),
        ("deck,hp\nA,60", "row 1, column b_0_mm: is required"),
        ("deck,hp,b0\nA,60,150\na,80,150", "row 2, column deck: 'a' is listed twice"),
        ("deck,hp,b0\nA,3,150", "inches"),
        ("deck,hp,b0\nA,high,150", "not a number"),
    ],
)
def test_a_bad_catalogue(saved, content, cause):
    with pytest.raises(InputError, match=cause) as refusal:
        read_table(saved("deck\nA"), constants=STUD, decks=saved(content, "decks.csv"))
    assert "decks.csv" in str(refusal.value)


def test_a_connection_or_a_frame_may_name_its_deck():
    named = {**STUD, "deck": "3 in deck", "t_mm": 1.2}
    assert Connection(**named) == Connection(**STUD, slab="trapezoidal", h_p_mm=76.2, b_0_mm=152.4, t_mm=1.2)
    labelled = {**STUD, "deck": "Acme", "h_p_mm": 50, "b_0_mm": 110, "t_mm": 1}
    assert to_design(pd.DataFrame([named, STUD, labelled])).h_p_mm.tolist() == [76.2, 0, 50]
    with pytest.raises(ValidationError, match="not in the deck catalogue"):
        Connection(**STUD, deck="Acme")
    with pytest.raises(InputError, match="row 2, column h_p_mm: 50 mm contradicts"):
        to_design([named, named | {"h_p_mm": 50}])


@pytest.mark.parametrize(("cell", "columns"), [("n/a", {}), ("无", {}), ("Level 2", {"deck": ""})])
def test_what_the_reader_takes_for_no_deck_stays_so(saved, cell, columns):
    table = read_table(saved(f"deck,nr\n{cell},1"), constants=STUD, columns=columns)
    assert to_design(table).slab.tolist() == [0]

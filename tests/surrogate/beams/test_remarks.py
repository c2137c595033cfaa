import pandas as pd
import pytest

from surrogate.beams import remarks


def read(header, cell):
    return remarks.read(pd.DataFrame({header: [cell]}))[0]


@pytest.mark.parametrize(
    ("header", "cell", "kind"),
    [
        ("Remarks", "1.5 m cantilever at grid A", "cantilever"),
        ("Remarks", "propped cantilever", "cantilever"),
        ("Notes", "Continuous over 2 spans", "continuous"),
        ("Notes", "no camber and continuous", "continuous"),
        ("Support", "fixed-fixed", "continuous"),
        ("Comment", "moment connection at B; no openings", "continuous"),
        ("Type", "Westok cellular", "openings"),
        ("Remarks", "2 no. 300 dia web openings", "openings"),
        ("Remarks", "2 No openings 400x200", "openings"),
        ("Web openings", "Yes", "openings"),
        ("Openings", "3 x 250", "openings"),
        ("Cantilever (m)", 1.2, "cantilever"),
        ("Bemerkung", "Kragarm", "cantilever"),
        ("Remarks", "non-composite", "without studs"),
        ("Composite?", "N", "without studs"),
        ("studs", 0, "without studs"),
    ],
)
def test_what_is_not_covered_is_named(header, cell, kind):
    (named,) = read(header, cell).not_covered
    assert kind in named


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Remarks", "no web openings"),
        ("Remarks", "openings: none"),
        ("Remarks", "simply supported, not continuous"),
        ("Remarks", "deck continuous over the beam"),
        ("Remarks", "double span deck"),
        ("Remarks", "continuous lateral restraint"),
        ("Web openings", "No"),
        ("Cantilever (m)", 0),
        ("Project", "Continuous casting plant"),
        ("Remarks", None),
    ],
)
def test_no_false_alarm(header, cell):
    assert read(header, cell) == ([], "", False, False)


@pytest.mark.parametrize(
    ("text", "propped"),
    [
        ("Unpropped", "no"),
        ("un-shored", "no"),
        ("no temporary props", "no"),
        ("propped at mid-span", "yes"),
        ("deck unpropped", ""),
    ],
)
def test_props(text, propped):
    assert read("Remarks", text).propped == propped

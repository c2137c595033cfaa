"""What holds for every rule, on synthetic connections from all over the valid inputs."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from surrogate import Connection, InputError, apply_rules
from surrogate.inputs.batch import bad_rows, check, to_connections, to_design
from surrogate.rules import BASES, RULES, aisc22, ec4, ec4_and_beta
from surrogate.rules.table import COLUMNS

DECK = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


@pytest.fixture(scope="module")
def table():
    random, rows = np.random.default_rng(0), 6000
    spans = {"d_mm": (6, 40), "h_sc_mm": (20, 500), "f_c_mpa": (10, 180), "f_u_mpa": (250, 1100)}
    spans |= {"h_p_mm": (15, 250), "b_0_mm": (25, 600), "t_mm": (0.4, 3.5)}
    words = {"slab": ["solid", "trapezoidal", "reentrant"], "position": ["C", "F", "U", "staggered"]}
    words |= {"welding": ["through_deck", "holes"], "stiffener": ["no", "yes"], "n_r": [1, 2, 3]}
    words |= {"ribs": ["across", "across", "along"], "concrete_type": ["normal", "normal", "lightweight"]}
    table = pd.DataFrame(
        {name: np.exp(random.uniform(*np.log(span), rows)) for name, span in spans.items()}
        | {name: random.choice(choices, rows) for name, choices in words.items()}
    )
    table.loc[table.slab == "solid", ["h_p_mm", "b_0_mm", "t_mm", "position"]] = None
    return table[~bad_rows(check(table)[1], rows)]


@pytest.mark.parametrize("name", RULES)
def test_a_rule_is_positive_or_empty_for_one_reason(table, name):
    for basis in BASES:
        result = RULES[name](to_design(table), basis)
        reasons = sum((reason.rows for reason in result.empty), np.zeros(len(table)))
        applies = ~np.isnan(result.kn)
        assert (reasons == ~applies).all()
        assert (np.isfinite(result.kn) & (result.kn > 0))[applies].all()
        assert (result.in_range == applies & ~np.any([reason.rows for reason in result.outside], 0)).all()


@pytest.mark.parametrize("name", RULES)
def test_the_bases_fall_in_order(table, name):
    mean, characteristic, design = (RULES[name](to_design(table), basis).kn for basis in BASES)
    assert not (characteristic > mean * (1 + 1e-12)).any()
    assert_allclose(design, characteristic / 1.25)


def test_floats_and_arrays_agree(table):
    some = table.head(60)
    designs = [connection.design for connection in to_connections(some)]
    result = apply_rules(some)
    assert_allclose([ec4_and_beta(design) for design in designs], result[["ec4_kn", "beta_kn"]])
    assert_allclose(np.transpose(ec4_and_beta(to_design(some))), result[["ec4_kn", "beta_kn"]])
    for name, rule in RULES.items():
        assert_allclose([rule(design).kn for design in designs], result[f"{name}_kn"])


def test_each_row_of_a_long_table_gets_its_own_note(table):
    notes = apply_rules(table).notes
    for row in table.index[::40]:
        assert notes[row] == apply_rules(table.loc[[row]]).notes[row]


def test_notes_name_defaults_broken_limits_and_empties():
    typical, deep = apply_rules([DECK, DECK | {"h_p_mm": 90, "h_sc_mm": 150}]).notes
    assert "f_u_mpa=" in typical
    assert "bonilla, ollgaard not applicable: for solid slabs only" in typical
    assert "ec4 outside" not in typical
    assert "ec4 outside its range: h_p > 85 mm" in deep
    assert "calibrated for the design basis" in apply_rules([DECK], "design").notes[0]


def test_a_value_on_a_limit_is_within_range():
    assert RULES["ec4"](Connection(d_mm=19.05, h_sc_mm=57.15, f_c_mpa=35, f_c_basis="cube").design).in_range


def test_the_input_comes_first_with_its_index_and_its_own_notes():
    frame = pd.DataFrame([DECK | {"notes": "mine"}] * 2, index=["a", "a"])
    result = apply_rules(frame)
    assert list(result.columns) == [
        *DECK,
        "input_notes",
        "k_t",
        "beta",
        "k_l",
        *(f"{n}_kn" for n in RULES),
        "notes",
    ]
    assert list(result.columns[len(frame.columns) : -1]) == list(COLUMNS)
    assert list(result.index) == ["a", "a"]
    assert list(result.input_notes) == ["mine", "mine"]
    assert apply_rules(frame.head(0)).empty


@pytest.mark.parametrize(
    ("changes", "options", "message"),
    [({}, {"basis": "nominal"}, "nominal"), ({}, {"ribs": "skew"}, "skew"), ({"d_mm": 0.75}, {}, "row 1")],
)
def test_bad_input_is_refused(changes, options, message):
    with pytest.raises(InputError, match=message):
        apply_rules([DECK | changes], **options)


def test_the_terms_and_checks_are_those_of_the_rules(table):
    some = table.head(80)
    rows = apply_rules(some, "characteristic").itertuples()
    for connection, row in zip(to_connections(some), rows, strict=True):
        c = connection.design
        assert ec4.terms(c).resistance_kn == pytest.approx(row.ec4_kn / 1.25)
        assert aisc22.terms(c).q_n_kn == pytest.approx(row.aisc22_kn)
        for name, code in (("ec4", ec4), ("aisc22", aisc22)):
            faults = ", ".join(check.fault for check in code.checks(c) if check.fails)
            assert (f"{name} outside its range: {faults}" in row.notes) == bool(faults)

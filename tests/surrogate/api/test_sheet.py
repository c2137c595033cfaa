"""What the calculation sheet says of the model's evidence, reduction and slip capacity."""

import re
from pathlib import Path

from surrogate import Connection, Predictor, apply_rules, calculation_sheet


def text(connection, predictor):
    return " ".join(re.sub(r"<[^>]+>", "", calculation_sheet([connection], predictor)).split())


def test_the_reduction_stands_beside_the_rules(predictor, stud):
    sheet = text(stud, predictor)
    expected = predictor.predict(Connection(**stud))
    rules = apply_rules([stud]).iloc[0]
    assert "Evidence: tests" in sheet
    assert f"slab: {expected.pred_reduction:.2f}, beside kt = {rules.k_t:.2f}" in sheet
    assert f"β·kt = {rules.beta * rules.k_t:.2f}" in sheet
    assert f"interval {expected.pred_s_u90_lo_mm:.1f} to {min(expected.pred_s_u90_hi_mm, 15):.1f} mm" in sheet


def test_ribs_along_have_k_l_and_no_beta(predictor, stud):
    sheet = text(stud | {"ribs": "along"}, predictor)
    assert "Evidence: FE analyses only" in sheet
    assert "beside kl = " in sheet and "β·kt" not in sheet


def test_what_a_model_of_format_1_does_not_give_is_left_out(stud):
    sheet = text(stud, Predictor.load(Path(__file__).parents[2] / "fixtures/formats/model-1"))
    assert "Evidence: tests" in sheet and "Reduction" not in sheet
    assert not re.search(r"\bnan\b", sheet)

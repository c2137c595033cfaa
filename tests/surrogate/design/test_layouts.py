import pytest

from surrogate import InputError, design_values, rank_layouts

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 35}
DECK = STUD | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


def test_layouts_are_predictions_ranked_by_their_lower_bound_per_rib(model):
    table = rank_layouts([DECK | {"id": "A"}, STUD | {"id": "B"}], model, level=0.8)
    again = model.predict(table[[*DECK, "n_r", "position", "s_y_mm", "e_mm"]], 0.8)
    assert table["per_rib_kn"].tolist() == pytest.approx((table["n_r"] * again["pred_q_lo_kn"]).tolist())
    for (row, name), own in table.groupby(["row", "id"]):
        assert name == "AB"[row - 1]
        for _, alike in own.groupby(["detailing", "evidence"]):
            assert alike["per_rib_kn"].is_monotonic_decreasing
        assert own["rank"].tolist() == list(range(1, len(own) + 1))
    assert set(table[table["row"] == 1]["position"]) == {"C", "F", "U", "staggered"}
    assert table[table["row"] == 2]["position"].isna().all()


def test_a_kind_that_the_model_refuses_is_left_out_and_named(model):
    table = rank_layouts([DECK], model)
    assert set(table["n_r"]) == {1, 2}
    assert table["notes"].str.contains("left out: this model cannot predict n_r=3").all()


def test_three_studs_are_listed_by_a_model_that_takes_them(model):
    class WithThree:
        def refusals(self, design):
            return []

        def predict(self, layouts, level):
            return model.predict(layouts.assign(n_r=layouts["n_r"].clip(upper=2)), level)

    table = rank_layouts([DECK], WithThree())
    three = table[table["n_r"] == 3]
    assert three["detailing"].str.contains("third stud").all()
    assert three["rank"].min() > table[table["detailing_ok"]]["rank"].max()
    assert three["ec4_per_rib_kn"].tolist() == pytest.approx((2 * three["ec4_rd_kn"]).tolist())
    assert not table["notes"].str.contains("left out").any()


def test_close_rows_are_flagged_and_a_stagger_is_widened_to_the_code(model):
    table = rank_layouts([DECK], model)
    assert (
        table["detailing_ok"].tolist()
        == (~(table["s_y_mm"] < 76) & ~table["position"].isin(["F", "U"])).tolist()
    )
    assert "EN 1994: s_y < 4 d" in table[table["s_y_mm"] == 60]["detailing"].iloc[0]


def test_a_layout_that_breaks_a_limit_or_that_no_test_supports_comes_below_the_rest(model):
    class PairsUntested:
        refusals = model.refusals

        def predict(self, layouts, level):
            evidence = ["tests" if n_r == 1 else "fe_only" for n_r in layouts["n_r"]]
            return model.predict(layouts, level).assign(evidence=evidence)

    table = rank_layouts([DECK], PairsUntested())
    assert table.loc[0, ["n_r", "position"]].tolist() == [1, "C"]
    assert table["detailing_ok"].is_monotonic_decreasing
    assert table["per_rib_kn"][0] < table["per_rib_kn"][1]


def test_the_codes_values_stand_beside_ours_and_one_code_can_be_chosen(model):
    table = rank_layouts([DECK], model, code="aisc22")
    codes = design_values(table[[*DECK, "n_r", "position", "s_y_mm", "e_mm"]], model)
    assert table["ec4_per_rib_kn"].tolist() == pytest.approx((codes["n_r"] * codes["ec4_rd_kn"]).tolist())
    assert table["aisc22_qn_kn"].tolist() == pytest.approx(codes["aisc22_qn_kn"].tolist())
    assert "F" in set(table[table["detailing_ok"]]["position"])


def test_what_does_not_fit_is_not_listed(model):
    assert "C" not in set(rank_layouts([DECK | {"stiffener": "yes"}], model)["position"])
    assert rank_layouts([DECK | {"steel_b_mm": 140}], model)["s_y_mm"].max() == 80


def test_a_given_layout_is_replaced_and_its_spacing_is_tried(model):
    table = rank_layouts([DECK | {"n_r": 2, "position": "U", "s_y_mm": 133}], model)
    assert {1, 2} == set(table["n_r"])
    assert set(table[table["s_y_mm"] == 133]["position"]) == {"C", "F", "U", "staggered"}


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"steel_b_mm": 50}, "row 2, column steel_b_mm: no layout fits"),
        ({"h_sc_mm": 55}, "row 2, column h_sc_mm"),
        ({"ribs": "along"}, "row 2, column ribs: this model cannot"),
    ],
)
def test_a_row_without_a_layout_is_refused(model, change, message):
    with pytest.raises(InputError, match=message):
        rank_layouts([DECK, DECK | change], model)
    with pytest.raises(InputError, match=message.replace("2", "1")):
        rank_layouts([DECK | change], model)

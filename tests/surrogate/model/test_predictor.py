"""The shipped model, as users call it."""

import copy
import io
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from surrogate import Connection, InputError, Predictor, bundled
from surrogate.curves import ductility_class, measure
from surrogate.evidence.scores import score
from surrogate.inputs import batch
from surrogate.inputs.sampling import in_solid_slab, sample_connections
from surrogate.learn.orderings import worst_orderings
from surrogate.learn.trends import RISING, worst_trends
from surrogate.model import model_folder
from surrogate.model.prediction import FAILURE_CHANCES, RESULT_COLUMNS
from surrogate.tables import read_tests

DECK = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


@pytest.fixture(scope="module")
def predictor():
    return Predictor.load()


@pytest.fixture(scope="module")
def designs():
    return sample_connections(300, seed=11)


def test_one_connection_a_list_and_a_table_agree(predictor, designs):
    connections = batch.to_connections(designs[:20])
    table, listed = predictor.predict(designs[:20]), predictor.predict(connections)
    single = pd.DataFrame([predictor.predict(c).to_dict() for c in connections])
    for other in (listed, single):
        pd.testing.assert_frame_equal(table[list(RESULT_COLUMNS)], other[list(RESULT_COLUMNS)], rtol=1e-4)
    np.testing.assert_allclose(predictor.resistance(designs[:20]).q_lo_kn, table.pred_q_lo_kn, rtol=1e-6)


@given(st.integers(0, 1000), st.integers(0, 10), st.sampled_from([1, 1, 0.4, 2.5]))
def test_one_connection_gets_what_the_graph_gives_it_in_any_laboratory(predictor, seed, number, strength):
    laboratory = (None, *predictor.laboratories)[number]
    table = sample_connections(4, seed)
    table["f_c_mpa"] = (table.f_c_mpa * strength).clip(12, 150)  # some leave the domain
    table.loc[::2, ["uplift_restraint", "concrete_toughness"]] = np.nan
    by_graph = predictor.predict(table, 0.8, laboratory)[list(RESULT_COLUMNS)]
    singly = [predictor.predict(c, 0.8, laboratory).to_dict() for c in batch.to_connections(table)]
    pd.testing.assert_frame_equal(by_graph, pd.DataFrame(singly), rtol=1e-4, atol=1e-5)


def test_other_columns_and_the_index_pass_through(predictor):
    table = predictor.predict(pd.DataFrame([DECK | {"id": "007", "notes": "mine"}], index=["a"]))
    assert table.loc["a", ["id", "input_notes"]].tolist() == ["007", "mine"]
    assert list(predictor.predict(table).columns) == list(table.columns)
    assert predictor.predict([]).empty
    assert predictor.curve([]).empty


def test_every_measure_is_read_from_the_curve(predictor, designs):
    table, curves = predictor.predict(designs), predictor.curve(designs)
    slip, load, low, high = (curves[name].to_numpy().reshape(len(designs), -1) for name in curves.columns[1:])
    assert (slip[:, [0, -1]] == [0, 15]).all()
    assert (np.diff(slip) > 0).all()
    assert (load[:, 0] == 0).all()
    assert ((low >= 0) & (low <= load) & (load <= high)).all()
    m = measure(slip, load)
    for name in ("q_m_kn", "s_m_mm", "s_u_mm", "s_u90_mm", "stiffness_kn_per_mm"):
        np.testing.assert_allclose(getattr(m, name), table[f"pred_{name}"], rtol=1e-3)
    np.testing.assert_allclose(
        [low.max(axis=1), high.max(axis=1)], table[["pred_q_lo_kn", "pred_q_hi_kn"]].T, rtol=1e-5
    )
    assert list(table.ductility) == list(ductility_class(table.pred_s_u_mm.to_numpy()))
    assert list(table.notes.str.contains("does not fall")) == list(~m.s_u_reached)
    assert list(table.prob_ductile_ec4 > 0.5) == list(table.pred_s_u90_mm > 6)


@given(st.integers(0, 10_000), st.sampled_from(list(RISING)), st.floats(1.001, 1.6))
def test_q_m_never_falls_as_a_strength_rises(predictor, seed, name, factor):
    weaker = sample_connections(1, seed)
    pair = pd.concat([weaker, weaker.assign(**{name: weaker[name] * factor})])
    assume(not batch.check(pair)[1])
    before, after = predictor.resistance(pair).q_m_kn
    assert after >= before * (1 - 1e-5)


def test_sweeps_are_monotone_and_have_no_step(predictor):
    worst = worst_trends(predictor, seed=99)
    assert worst["largest_fall"] < 1e-4
    assert 0 < worst["largest_step"] < 0.01


def test_no_ordering_is_broken(predictor):
    worst = worst_orderings(predictor, seed=99)
    assert len(worst) == 9
    assert max(worst.values()) < 1e-4


def test_the_reduction_is_q_m_over_that_of_one_stud_in_a_solid_slab(predictor, designs):
    table = predictor.predict(designs)
    alone = predictor.predict(in_solid_slab(designs).assign(n_r=1, s_long_mm=np.nan))
    np.testing.assert_allclose(table.pred_reduction, table.pred_q_m_kn / alone.pred_q_m_kn, rtol=1e-4)
    assert (alone.pred_reduction == 1).all()
    assert table.pred_reduction.between(0.05, 1).all()


def test_shens_table_4_comes_out_in_his_order(predictor):
    pair = {"d_mm": 19, "h_sc_mm": 95, "f_c_mpa": 24, "f_u_mpa": 450, "h_p_mm": 50, "t_mm": 1, "n_r": 2}
    layouts = [{"position": "F"}, {"position": "C"}, {"position": "U", "stiffener": "yes"}]
    for b_0_mm in (110, 135, 160):
        f, c, ur = predictor.resistance([pair | layout | {"b_0_mm": b_0_mm} for layout in layouts]).q_m_kn
        assert f >= c > ur


@pytest.mark.parametrize(
    ("change", "evidence", "note"),
    [
        ({}, "tests", ""),
        ({"d_mm": 25}, "fe_only", "a stud of about this diameter"),
        ({"concrete_type": "lightweight"}, "fe_only", "concrete of about this density"),
        ({"ribs": "along"}, "fe_only", "ribs along the beam"),
        ({"n_r": 3}, "fe_only", "three studs in a row"),
        ({"f_c_mpa": 150}, "outside", "concrete of about this strength"),
    ],
)
def test_evidence_and_the_notes_say_when_no_test_lies_near(predictor, change, evidence, note):
    result = predictor.predict(Connection(**DECK | change))
    assert result.evidence == evidence
    assert f"no test behind the model has {note}" in result.notes if note else "no test" not in result.notes


def test_an_oversize_stud_welded_through_the_sheet_is_noted_as_its_tests_fall_short(predictor):
    large = DECK | {"d_mm": 22}
    rows = [large, large | {"welding": "holes"}, DECK, {"d_mm": 22, "h_sc_mm": 100, "f_c_mpa": 30}]
    singly = pd.Series([predictor.predict(Connection(**row)).notes for row in rows])
    for notes in (singly, predictor.predict(rows).notes):
        assert list(notes.str.contains("may weld badly")) == [True, False, False, False]
    tests = predictor.predict_tests(predictor.training_tests.query("d_mm > 20 and h_p_mm > 0"))
    assert (tests.q_m_kn / tests.pred_q_m_kn).mean() < 0.8


def test_a_known_laboratory_gets_its_own_level_and_a_narrower_interval(predictor):
    tests = read_tests(bundled.PUSH_TESTS).query("study == 'Rambo-Roddenberry 2002'")
    anywhere, there = (
        predictor.predict_tests(tests, laboratory=name) for name in (None, "rambo roddenberry 2002")
    )
    assert score(tests.q_m_kn, there.pred_q_m_kn).rms_log < score(tests.q_m_kn, anywhere.pred_q_m_kn).rms_log
    assert (there.pred_q_hi_kn / there.pred_q_lo_kn < anywhere.pred_q_hi_kn / anywhere.pred_q_lo_kn).all()
    peak_kn = predictor.curve(Connection(**DECK), laboratory="Hicks 2007").load_kn.max()
    assert peak_kn == pytest.approx(
        predictor.predict(Connection(**DECK), laboratory="Hicks 2007").pred_q_m_kn, rel=1e-5
    )


def test_a_known_laboratory_shows_its_rig_and_its_concrete(predictor):
    inputs = predictor.laboratory_inputs("Qureshi 2010")
    assert inputs["uplift_restraint"] == 0
    assert 0 < inputs["concrete_toughness"] < 1
    empty, free, held = (
        predictor.predict(Connection(**DECK, n_r=2, uplift_restraint=given), laboratory="Qureshi 2010")
        for given in (None, 0, 1)
    )
    assert empty.pred_q_m_kn == pytest.approx(free.pred_q_m_kn, rel=1e-5)
    assert held.pred_q_m_kn > 1.05 * free.pred_q_m_kn
    assert "uplift_restraint=0.00 (the laboratory's)" in empty.notes
    assert (
        "uplift_restraint=unknown, concrete_toughness=unknown" in predictor.predict(Connection(**DECK)).notes
    )


def test_the_unknowns_widen_the_interval_where_a_cone_governs_and_far_less_in_a_solid_slab(predictor):
    solid = {name: DECK[name] for name in ("d_mm", "h_sc_mm", "f_c_mpa")}
    typical = {"uplift_restraint": 0.5, "concrete_toughness": 0.5}
    added = [
        -np.diff(predictor.resistance([stud, stud | typical]).log_sd ** 2)[0]
        for stud in (DECK | {"n_r": 2}, solid)
    ]
    assert added[0] > 0.04**2
    assert abs(added[1]) < added[0] / 4


def test_the_chances_of_the_failure_modes_sum_to_one_and_an_unsure_mode_is_noted(predictor, designs):
    table = predictor.predict(designs)
    chances = table[list(FAILURE_CHANCES)]
    np.testing.assert_allclose(chances.sum(axis=1), 1, rtol=1e-5)
    assert list(chances.idxmax(axis=1)) == list("prob_" + table.pred_failure)
    unsure = table.notes.str.contains("no one failure mode is likely")
    assert list(unsure) == list(chances.max(axis=1) < 2 / 3)
    assert 0 < unsure.mean() < 1


def test_a_copy_answers_alike(predictor):
    for other in (copy.deepcopy(predictor), pickle.loads(pickle.dumps(predictor))):
        assert other.predict(Connection(**DECK)) == predictor.predict(Connection(**DECK))


def test_an_unknown_laboratory_is_refused_with_the_known_ones(predictor):
    with pytest.raises(InputError, match=r"laboratory.*no 'Mine'.*Qureshi 2010"):
        predictor.predict(Connection(**DECK), laboratory="Mine")


def test_outside_the_domain_it_names_the_input_and_widens(predictor):
    inside, outside = (predictor.predict(Connection(**DECK | {"f_c_mpa": f_c})) for f_c in (30, 160))
    assert (inside.in_domain, outside.in_domain) == (True, False)
    assert "outside the training domain: f_c_mpa" in outside.notes
    assert outside.pred_q_hi_kn / outside.pred_q_lo_kn > 1.3 * inside.pred_q_hi_kn / inside.pred_q_lo_kn


def test_intervals_widen_away_from_the_tests_within_the_domain(predictor):
    remote = DECK | {"slab": "reentrant", "welding": "holes", "d_mm": 11, "t_mm": 1.9, "f_c_mpa": 65}
    result = predictor.resistance([DECK, remote])
    assert result.in_domain.all()
    assert result.log_sd[1] > 1.2 * result.log_sd[0]
    assert "no test behind the model has re-entrant deck" in predictor.predict(Connection(**remote)).notes


def test_levels_nest_and_the_fractile_is_the_90_per_cent_lower_bound(predictor):
    results = [predictor.predict(Connection(**DECK), level) for level in (0.1, 0.5, 0.9, 0.93, 0.99)]
    assert (np.diff([r.pred_q_lo_kn for r in results]) < 0).all()
    assert {r.pred_q_5pct_kn for r in results} == {results[2].pred_q_lo_kn}


@pytest.mark.parametrize("level", [0.999, 1, 0, 90, float("nan")])
def test_a_level_that_the_tests_cannot_support_is_refused(predictor, level):
    with pytest.raises(InputError, match="level"):
        predictor.predict(Connection(**DECK), level)


def test_an_unknown_normal_load_lies_between_none_and_a_tenth(predictor):
    free, pressed = (predictor.predict(Connection(**DECK, normal_load_ratio=ratio)) for ratio in (0, 0.1))
    unknown = predictor.predict_tests(pd.DataFrame([DECK])).iloc[0]
    assert unknown.pred_q_m_kn == pytest.approx(np.sqrt(free.pred_q_m_kn * pressed.pred_q_m_kn), rel=1e-5)
    assert "normal_load_ratio unknown" in unknown.notes


def test_it_knows_its_own_tests_under_other_names(predictor):
    tests = read_tests(bundled.PUSH_TESTS).assign(study="mine", specimen="x")
    assert predictor.trained_on(tests).all()
    assert not predictor.trained_on(tests.assign(d_mm=tests.d_mm * 0.93, q_m_kn=tests.q_m_kn * 0.5)).any()


def test_the_stated_figures_follow_from_the_left_out_predictions(predictor):
    cv = pd.read_csv(io.BytesIO(model_folder.read(bundled.RELEASE_MODEL)[1]["cv_predictions.csv"]))
    tests, stated = read_tests(bundled.PUSH_TESTS), predictor.info["metrics"]["left_out"]
    assert cv[["study", "specimen", "q_m_kn"]].equals(tests[["study", "specimen", "q_m_kn"]])
    assert score(cv.q_m_kn, cv.pred_q_m_kn).rms_log == pytest.approx(
        stated["q_m"]["surrogate"]["rms_log"], abs=1e-4
    )
    assert cv.q_m_kn.between(cv.pred_q_lo_kn, cv.pred_q_hi_kn).mean() == stated["interval_90"]["coverage"]


def test_prediction_imports_no_heavy_library():
    code = (
        "import sys; from surrogate import Connection, Predictor;"
        "Predictor.load().curve(Connection(d_mm=19, h_sc_mm=100, f_c_mpa=30));"
        "print(*sorted({'torch', 'xgboost', 'numba', 'mlflow', 'scipy', 'matplotlib'} & set(sys.modules)))"
    )
    assert (
        subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout
        == "\n"
    )

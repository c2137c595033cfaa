"""The whole correction on the shipped emulator, with synthetic laboratories whose truth is known."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from surrogate.inputs.batch import to_design
from surrogate.inputs.sampling import laboratory_connections
from surrogate.learn.correction.corrector import Corrector
from surrogate.learn.correction.evidence import LOAD
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.resistance_student import student_inputs
from surrogate.learn.folds import cross_validate

UNKNOWNS = ["uplift_restraint", "concrete_toughness"]


def decks(count, seed):
    connections = laboratory_connections(4 * count, seed).query("ribs == 'across' and n_r < 3")
    return connections[:count].reset_index(drop=True)


def log_q(student, connections):
    return student(student_inputs(to_design(connections))).log_q[:, 0].numpy()


def with_only(data, tests):
    observed = tests.assign(kind="test", specimen=tests.index.astype(str)).reindex(
        columns=data.observed.columns
    )
    return replace(data, observed=observed)


def test_many_laboratories_teach_what_no_line_can(shipped_emulator, bundled_data):
    def truth(connections):
        """Both shallow and deep decks carry less than the emulator gives."""
        return -2.5 * np.log(connections.h_p_mm / 58) ** 2

    rng = np.random.default_rng(0)
    tests = decks(400, 5).drop(columns=UNKNOWNS)
    laboratory = tests.index % 40
    scatter = rng.normal(0, 0.08, 40)[laboratory] + rng.normal(0, 0.06, 400)
    tests["q_m_kn"] = np.exp(log_q(shipped_emulator.resistance, tests) + truth(tests) + scatter)
    tests["study"] = laboratory.astype(str)
    corrected = Corrector(shipped_emulator, with_only(bundled_data, tests), 0).build().resistance
    new = decks(300, 6).drop(columns=UNKNOWNS)
    learnt = log_q(corrected, new) - log_q(shipped_emulator.resistance, new)
    assert np.std(learnt - truth(new)) < 0.6 * np.std(truth(new))


def test_a_laboratorys_tests_reveal_its_unknowns(shipped_emulator, bundled_data):
    def estimated(restraint, toughness):
        tests = decks(80, 7).assign(uplift_restraint=restraint, concrete_toughness=toughness, study="mine")
        slips = shape.Shape(shipped_emulator.curve(student_inputs(to_design(tests))).numbers)
        tests = tests.assign(
            q_m_kn=np.exp(log_q(shipped_emulator.resistance, tests)),
            s_m_mm=slips.s_m_mm[:, 0].numpy(),
            s_u90_mm=slips.s_u90_mm[:, 0].numpy(),
        )
        corrector = Corrector(shipped_emulator, with_only(bundled_data, tests.drop(columns=UNKNOWNS)), 0)
        found = corrector.unknowns(corrector.fit({"mine"}), corrector.observed)
        return [found[name].middle for name in UNKNOWNS]

    free, held, tough = estimated(0.1, 0.1), estimated(0.9, 0.1), estimated(0.1, 0.9)
    assert [free[0], held[0], tough[0]] == pytest.approx([0.1, 0.9, 0.1], abs=0.25)
    assert free[1] < 0.45 < 0.55 < tough[1]


@pytest.fixture(scope="module")
def corrector(shipped_emulator, bundled_data):
    return Corrector(shipped_emulator, bundled_data, 0)


def test_a_recorded_rig_is_not_estimated(corrector):
    his = corrector.observed.take(corrector.observed.study == "Qureshi 2010")
    assert corrector.unknowns(corrector.fit(), his)["uplift_restraint"] == (0, 0)


def test_means_and_medians_leave_with_the_studies_that_they_may_hold(corrector):
    assert "Solid-slab group means" in corrector.left_out("Lam and El-Lobody 2005")
    assert "Deck slip medians" in corrector.left_out("Hicks 2007")
    assert {"Solid-slab group means"} < set(corrector.evidence[LOAD].studies)
    assert {"Deck slip medians"} == set(corrector.evidence["rise"].studies)
    assert len(corrector.data.tests) == 100


def test_a_left_out_study_and_its_published_fe_do_not_touch_its_predictions(corrector):
    data = corrector.data
    own = data.observed.study == "Qureshi 2010"
    factors = {name: data.observed[name] * np.where(own, 0.6, 1) for name in ("q_m_kn", "s_m_mm", "s_u90_mm")}
    tampered = Corrector(corrector.emulator, replace(data, observed=data.observed.assign(**factors)), 0)
    before, after = (cross_validate(each, {}) for each in (corrector, tampered))
    his = before.study == "Qureshi 2010"
    pd.testing.assert_frame_equal(before[his].filter(like="pred_"), after[his].filter(like="pred_"))
    assert (before.pred_q_lo_kn != after.pred_q_lo_kn)[~his].all()
    at_its_cap = np.isclose(np.log(after.pred_s_m_mm), shape.LOG_S_M_RANGE[1])
    assert (before.pred_s_m_mm != after.pred_s_m_mm)[~his & ~at_its_cap].all()
    assert at_its_cap.mean() < 0.05

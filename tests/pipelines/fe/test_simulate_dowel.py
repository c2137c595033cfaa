import pandas as pd
import pytest

from pipelines.fe.simulate_dowel import simulate_beam
from surrogate import InputError
from surrogate.dowel import history

SOLID = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30}
DECK = SOLID | {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}


def test_a_deck_among_solid_slabs_is_left_empty_and_rows_keep_their_numbers(tmp_path):
    frame = pd.DataFrame([SOLID, DECK, SOLID | {"f_c_mpa": 45}], index=[0, 2, 5])
    summary, steps = simulate_beam(frame, plot=tmp_path / "beam.png")
    assert list(summary.fe_q_m_kn.isna()) == [False, True, False]
    assert "solid slabs only" in summary.notes[2]
    assert summary.fe_q_m_kn[5] > summary.fe_q_m_kn[0]
    assert steps.groupby("row").load_kn.max().to_dict() == {1: summary.fe_q_m_kn[0], 6: summary.fe_q_m_kn[5]}
    assert (tmp_path / "beam.png").read_bytes().startswith(b"\x89PNG")


def test_cycles_rise_to_the_peak_and_claim_no_resistance():
    summary, steps = simulate_beam(pd.DataFrame([SOLID]), "pulsating", peak_kn=80, cycles=2)
    assert list(steps.groupby("cycle").load_kn.max()) == pytest.approx([40, 80], rel=1e-3)
    assert summary.fe_q_m_kn.isna().all()
    assert 0 < summary.residual_slip_mm[0] < summary.peak_slip_mm[0]


def test_a_peak_beyond_the_resistance_ends_the_run_and_says_so():
    summary, _ = simulate_beam(pd.DataFrame([SOLID]), "alternating", peak_kn=500, cycles=1)
    assert summary.failure[0] == "stud_shear"
    assert summary.fe_q_m_kn[0] == summary.peak_load_kn[0] < 120
    assert "reached f_u" in summary.notes[0]


def test_a_run_that_finds_no_equilibrium_gives_no_numbers(monkeypatch):
    monkeypatch.setattr(history, "advance", lambda *_: None)
    summary, steps = simulate_beam(pd.DataFrame([SOLID]))
    assert summary[["fe_q_m_kn", "peak_load_kn"]].isna().all(axis=None)
    assert "no result" in summary.notes[0]
    assert steps.empty


@pytest.mark.parametrize(
    ("row", "options", "message"),
    [
        (DECK, {}, "solid slabs only"),
        (SOLID, {"history": "random"}, "random"),
        (SOLID, {"peak_kn": float("nan")}, "peak load"),
        (SOLID, {"history": "pulsating", "cycles": 0}, "cycles"),
    ],
)
def test_bad_input_is_refused(row, options, message):
    with pytest.raises(InputError, match=message):
        simulate_beam(pd.DataFrame([row]), **options)

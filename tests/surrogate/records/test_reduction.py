"""Synthetic records of a curve with closed forms: Q = Q_m sqrt(2x / (1 + x^2)), where x = s / s_m."""

import numpy as np
import pytest

from surrogate.errors import InputError
from surrogate.records.annex_b import characteristic, characteristic_resistance
from surrogate.records.envelope import Envelope, envelope
from surrogate.records.record import Record, read_records
from surrogate.records.trace import trace
from surrogate.tables import InputWarning

Q_M, S_M = 80.0, 2.5


def read_record(*arguments, **options):
    (record,) = read_records(*arguments, **options)
    return record


def load_at(slip):
    return Q_M * np.sqrt(2 * slip * S_M / (slip**2 + S_M**2))


def falling_slip(share):
    return S_M * (1 + np.sqrt(1 - share**4)) / share**2


def history(readings=4000, end_mm=10.0):
    """At rest, up to 40 %, 25 cycles that creep a little, and on to the end."""
    slip = np.concatenate([np.zeros(20), np.linspace(0, end_mm, readings)])
    load = load_at(slip)
    turn = np.argmax(load > 0.4 * Q_M)
    share = np.tile(0.5625 + 0.4375 * np.cos(np.linspace(0, 2 * np.pi, max(readings // 100, 5))), 25)
    cycled = slip[turn] * (0.5 + 0.5 * share) + np.linspace(0, 0.05, len(share))
    return np.insert(slip, turn + 1, cycled), np.insert(load, turn + 1, load[turn] * share)


def logged(slip, load, sign=1, noise=0.0):
    scatter = noise * np.random.default_rng(1).normal(size=(3, len(slip)))
    gauges = {"a": 5 + sign * 1.1 * slip + scatter[0], "b": 20 - 0.9 * slip + scatter[1]}
    return Record(sign * 8 * (load + Q_M * scatter[2]), gauges, ["load"])


def measured(record):
    return envelope(trace(record, 8)).measures()


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(("readings", "noise"), [(200, 0), (4000, 0), (4000, 0.01), (40_000, 0.02)])
def test_measures_match_the_closed_forms(sign, readings, noise):
    m = measured(logged(*history(readings), sign, noise))
    # The largest raw reading would be about three times the noise too high. The peak is flat, so s_m wanders.
    assert m.q_m_kn == pytest.approx(Q_M, rel=0.001 + noise / 3)
    assert m.s_m_mm == pytest.approx(S_M, rel=0.02 + 10 * noise)
    assert m.s_u_mm == pytest.approx(falling_slip(0.8), rel=0.005 + 2 * noise)
    assert m.s_u90_mm == pytest.approx(falling_slip(0.9), rel=0.005 + 2 * noise)
    service_mm = S_M**2 / falling_slip(0.63)
    assert m.stiffness_kn_per_mm == pytest.approx(0.63 * Q_M / service_mm, rel=0.01 + 3 * noise)


def test_spikes_gaps_and_a_dead_gauge_change_nothing():
    record = logged(*history(), noise=0.001)
    record.load_kn[[1500, 1501]] = 2000
    record.load_kn[-1] = 9999
    record.gauges_mm["a"][[1200, 3000]] = 99, np.nan
    record.gauges_mm["dead"] = np.full(len(record.load_kn), 3.0)
    m = measured(record)
    assert (m.q_m_kn, m.s_u_mm) == pytest.approx((Q_M, falling_slip(0.8)), rel=0.01)
    assert trace(record, 8).notes == [
        "4 readings with spikes were left out",
        "dead hardly moved, and was left out",
    ]


def test_unloading_at_the_end_is_no_falling_branch():
    slip, load = history(end_mm=4)
    back = np.linspace(1, 0, 200)
    m = measured(logged(np.append(slip, 3.5 + 0.5 * back), np.append(load, load[-1] * back), noise=0.003))
    assert not m.s_u90_reached


def test_the_leap_at_a_fracture_is_no_slip_capacity():
    slip, load = history(end_mm=3)
    m = measured(logged(np.append(slip, np.linspace(9, 10, 100)), np.append(load, np.full(100, 2.0))))
    assert m.s_u_reached
    assert m.s_u_mm == pytest.approx(3, abs=0.02)


def test_a_few_points_are_taken_as_they_are():
    slip, load = np.array([0, 1, 2, 4, 8.0]), np.array([0, 70, 100, 90, 50.0])
    m = measured(logged(slip, load))
    assert (m.q_m_kn, m.s_m_mm, m.s_u90_mm, m.s_u_mm) == pytest.approx((100, 2, 4, 5))


def test_records_that_are_no_push_test():
    slip, load = history(200)
    for record, cause in [
        (logged(slip, 0 * load), "does not rise"),
        (logged(slip / 1000, load), "gauges' unit"),
        (logged(slip, load)._replace(gauges_mm={}), "at least 5"),
        (logged(slip, load * np.cos(slip)), "changes sign"),
    ]:
        with pytest.raises(InputError, match=cause):
            measured(record)


def test_annex_b():
    peaks_and_ends = [(100, 12), (105, 12), (95, 22)]
    values = characteristic([Envelope(np.array([0, 2, e]), np.array([0, q, 0.0])) for q, e in peaks_and_ends])
    assert values.p_rk_kn == pytest.approx(85.5)
    assert values.delta_u_mm == pytest.approx([3.45, 2 + 195 / 105, 4])
    assert values.delta_uk_mm == pytest.approx(0.9 * 3.45)
    assert values.notes == []


def test_annex_b_on_qureshis_first_pair():
    p_rk_kn, notes = characteristic_resistance([75.7, 78.8])  # his Table 4.2, PTS 1
    assert p_rk_kn == pytest.approx(68.1, abs=0.05)
    assert "asks for three" in notes[0]


def test_scatter_above_a_tenth_needs_six_tests():
    assert np.isnan(characteristic_resistance([80, 100, 125])[0])
    expected = 100 * 1.25 ** (-2.18 * np.sqrt(4 / 5))
    assert characteristic_resistance([80, 100, 125] * 2)[0] == pytest.approx(expected)


@pytest.mark.parametrize(
    "text",
    [
        "Rig 2, load and slip\nLoad (N),LVDT1 (mm),Uplift (mm),Normal load (kN)\n0,0,9,9\n2500,0.5,9,9",
        "Zeit;Kraft;Weg\ns;kN;mm\n0;0;0\n1;2,5;0,5",
        "P (kN)\tslip (cm)\tStroke (mm)\n0\t0\t0\n2.5\t0.05\t7",
        "  load_kn   slip_mm\n  0   0\n  2.5   0.5\n",
    ],
)
@pytest.mark.filterwarnings("error::surrogate.tables.InputWarning")
def test_channels_are_found(tmp_path, text):
    (tmp_path / "log.txt").write_text(text)
    record = read_record(tmp_path / "log.txt")
    assert record.load_kn.tolist() == [0, 2.5]
    assert [gauge.tolist() for gauge in record.gauges_mm.values()] == [[0, 0.5]]


def test_channels_in_doubt_must_be_named(tmp_path):
    path = tmp_path / "log.csv"
    path.write_text("Load A (kN),Load B (kN),CH3\n1,2,3\n4,5,6")
    with pytest.raises(InputError, match="several columns look like the load"):
        read_record(path)
    with pytest.warns(InputWarning, match="taken as mm"):
        assert read_record(path, ["load a", "load b"], ["CH3"]).load_kn.tolist() == [3, 9]
    path.write_text("Load (kN),Slip (mm)\n1,2\nOVER,3")
    with pytest.raises(InputError, match=r"row 2, column Load \(kN\).*line 3"):
        read_record(path)

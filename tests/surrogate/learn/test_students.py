import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from surrogate import bundled
from surrogate.curves import FE_SLIP_MM
from surrogate.fe import campaign
from surrogate.inputs.batch import to_design
from surrogate.inputs.sampling import in_solid_slab, sample_connections
from surrogate.learn.emulator import adaptive, shape
from surrogate.learn.emulator.adaptive import least_certain, least_certain_curves
from surrogate.learn.emulator.resistance_student import (
    STRENGTHENING,
    WEAKENING,
    ResistanceStudent,
    student_inputs,
)
from surrogate.learn.emulator.runs import SHAPE_SLIP_MM, Targets
from surrogate.model.features import NAMES


@given(st.integers(0, 1000))
def test_the_student_keeps_the_orderings_whatever_its_weights(seed):
    torch.manual_seed(seed)
    student = ResistanceStudent()
    for parameter in student.parameters():
        parameter.data.normal_(0, 0.1)
    designs = sample_connections(64, seed)
    x = student_inputs(to_design(designs)).requires_grad_()
    found = student(x)
    found.log_q.sum().backward()
    assert x.grad[:, [NAMES.index(name) for name in STRENGTHENING]].min() >= 0
    assert x.grad[:, [NAMES.index(name) for name in WEAKENING]].max() <= 0
    alone = in_solid_slab(designs).assign(n_r=1, s_long_mm=np.nan)
    solid = student(student_inputs(to_design(alone))).log_q
    torch.testing.assert_close(found.reduction, torch.exp(found.log_q - solid))
    assert found.reduction.max() <= 1


@given(st.integers(0, 1000))
def test_a_third_stud_adds_at_most_a_tenth_to_a_rib_whatever_the_weights(seed):
    torch.manual_seed(seed)
    student = ResistanceStudent()
    for parameter in student.parameters():
        parameter.data.normal_(0, 0.1)
    rib = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
    two, three = student(student_inputs(to_design([rib | {"n_r": 2}, rib | {"n_r": 3}]))).log_q.exp()
    assert 3 * three <= 1.1 * 2 * two * (1 + 1e-5)


@given(st.lists(st.floats(-2, 2), min_size=len(shape.TYPICAL), max_size=len(shape.TYPICAL)))
def test_any_shape_has_one_round_peak_and_passes_through_the_slips_that_it_reports(shifts):
    numbers = torch.tensor(shape.TYPICAL, dtype=torch.float64) + torch.tensor(shifts)
    found = shape.Shape(numbers)
    before, peak, after = shape.share_at(numbers, found.s_m_mm * torch.tensor([0.999, 1, 1.001]))
    assert peak == pytest.approx(1)
    # A corner would lose about a thousandth over a thousandth of s_m.
    assert 0 < 1 - before < 1e-4
    assert 0 <= 1 - after < 1e-4
    slips_mm = torch.cat([found.service_mm, found.s_u90_mm, found.s_u_mm])
    assert shape.share_at(numbers, slips_mm).tolist() == pytest.approx([0.63, 0.9, 0.8], abs=1e-6)
    assert shape.share_at(numbers, torch.linspace(0, 15, 301)).max() <= 1


@pytest.mark.parametrize(
    "through",
    [
        {0: 0, 0.3: 0.7, 1: 0.95, 2: 1, 3: 0.97, 5: 0.88, 7: 0.82, 8: 0.75, 8.5: 0, 15: 0},
        {0: 0, 0.3: 0.7, 1: 1, 2: 0.8, 3: 0.65, 5: 0.65, 9: 0.85, 15: 0.9},
        {0: 0, 0.3: 0.7, 1: 0.88, 2: 0.85, 4: 0.78, 8: 0.93, 12: 1, 15: 0.97},
    ],
    ids=["a broken stud", "a second hump after the peak", "a first hump before it"],
)
def test_a_shape_can_follow(through):
    slip_mm = torch.linspace(0, 15, 61)
    wanted = torch.tensor(np.interp(slip_mm, list(through), list(through.values()))).float()
    peak_mm = max(through, key=through.get)
    numbers = (
        torch.tensor([np.log(peak_mm), np.log(peak_mm) + 0.5, *shape.TYPICAL[2:]]).float().requires_grad_()
    )
    optimiser = torch.optim.Adam([numbers], lr=0.05)
    for _ in range(400):
        optimiser.zero_grad()
        misfit = ((shape.share_at(numbers, slip_mm) - wanted) ** 2).mean()
        misfit.backward()
        optimiser.step()
    assert misfit.sqrt() < 0.03


def test_shares_of_another_q_m_are_the_same_loads():
    runs = campaign.read_runs(bundled.CAMPAIGN)[:50]
    other_kn = np.linspace(40, 200, len(runs))
    found = Targets.of_runs(runs).over(np.log(other_kn))
    solved_kn = [np.interp(SHAPE_SLIP_MM, FE_SLIP_MM, loads) for loads in runs.load_kn]
    np.testing.assert_allclose(found.shares * other_kn[:, None], solved_kn, atol=1e-3)
    np.testing.assert_allclose(np.exp(found.log_q), other_kn)


def test_adaptive_runs_go_where_there_are_no_runs():
    runs = campaign.read_runs(bundled.CAMPAIGN).query("status == 'finished' and 18 < d_mm < 20")[:200]
    candidates = sample_connections(512, seed=3)
    chosen = least_certain(runs, candidates, 20, seed=0)
    assert chosen.index.is_unique
    assert np.log(chosen.d_mm / 19).abs().mean() > 1.2 * np.log(candidates.d_mm / 19).abs().mean()


def test_runs_for_the_curve_go_to_the_kind_of_slab_that_has_none(monkeypatch):
    monkeypatch.setattr(adaptive, "_STEPS", 300)
    runs = campaign.read_runs(bundled.CAMPAIGN).query("status == 'finished' and slab == 'solid'")[:200]
    candidates = sample_connections(256, seed=3)
    chosen = least_certain_curves(runs, candidates, 20, seed=0)
    assert chosen.index.is_unique
    assert (chosen.slab != "solid").all()
    assert (candidates.slab == "solid").mean() > 0.15

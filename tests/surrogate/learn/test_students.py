import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from surrogate import bundled
from surrogate.fe import campaign
from surrogate.inputs.batch import to_design
from surrogate.inputs.sampling import in_solid_slab, sample_connections
from surrogate.learn.emulator import shape
from surrogate.learn.emulator.adaptive import least_certain
from surrogate.learn.emulator.students import STRENGTHENING, WEAKENING, ResistanceStudent, student_inputs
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


@given(st.lists(st.floats(-2, 2), min_size=6, max_size=6))
def test_any_shape_has_one_round_peak_and_passes_nine_tenths_at_its_capacity(shifts):
    numbers = torch.tensor(shape.TYPICAL, dtype=torch.float64) + torch.tensor(shifts)
    s_m_mm = shape.Shape(numbers).s_m_mm
    before, peak, after = shape.share_at(numbers, s_m_mm * torch.tensor([0.999, 1, 1.001]))
    assert peak == pytest.approx(1)
    # A corner would lose about a thousandth over a thousandth of s_m.
    assert 0 < 1 - before < 1e-4
    assert 0 < 1 - after < 1e-4
    if 0.3 < s_m_mm < 14:
        assert shape.share_at(numbers, numbers[shape.S_U90, None].exp()) == pytest.approx(0.9, abs=0.06)


def test_adaptive_runs_go_where_there_are_no_runs():
    runs = campaign.read_runs(bundled.CAMPAIGN).query("status == 'finished' and 18 < d_mm < 20")[:200]
    candidates = sample_connections(512, seed=3)
    chosen = least_certain(runs, candidates, 20, seed=0)
    assert chosen.index.is_unique
    assert np.log(chosen.d_mm / 19).abs().mean() > 1.2 * np.log(candidates.d_mm / 19).abs().mean()

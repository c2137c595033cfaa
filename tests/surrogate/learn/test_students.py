import numpy as np
import torch
from hypothesis import given
from hypothesis import strategies as st

from surrogate import bundled
from surrogate.fe import campaign
from surrogate.inputs.sampling import sample_connections
from surrogate.learn.emulator.adaptive import least_certain
from surrogate.learn.emulator.students import ResistanceStudent
from surrogate.model.features import NAMES, STRENGTHS


@given(st.integers(0, 1000))
def test_the_student_is_monotone_whatever_its_weights_and_correction(seed):
    torch.manual_seed(seed)
    student = ResistanceStudent()
    for parameter in student.parameters():
        parameter.data.normal_(0, 0.3)
    x = (0.4 * torch.randn(64, len(NAMES))).requires_grad_()
    student(x, torch.randn(1, len(STRENGTHS)))[0].sum().backward()
    assert x.grad[:, : len(STRENGTHS)].min() >= 0
    assert x.grad[:, 0].min() > 0


def test_adaptive_runs_go_where_there_are_no_runs():
    runs = campaign.read_runs(bundled.CAMPAIGN).query("status == 'finished' and slab != 'solid'")[:200]
    candidates = sample_connections(512, seed=3)
    chosen = least_certain(runs, candidates, 20, seed=0)
    assert chosen.index.is_unique
    assert np.mean(chosen.slab == "solid") > 2 * np.mean(candidates.slab == "solid")

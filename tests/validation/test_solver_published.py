"""A few published cases on the default mesh. `studslip validate` runs them all."""

import numpy as np
import pytest

from surrogate import Connection, bundled
from surrogate.evidence.summaries import solid_group_means
from surrogate.fe import campaign
from surrogate.fe.analysis import analyse
from surrogate.fe.settings import Settings
from surrogate.inputs import batch
from surrogate.tables import read_tests


@pytest.fixture(scope="module")
def published():
    return read_tests(bundled.PUBLISHED_FE).set_index("specimen")


def solve(rows):
    return [analyse(connection.design) for connection in batch.to_connections(rows)]


# 15 % is the agreement asked of a single published model.
def test_qureshi_table_7_3_favourable_and_unfavourable(published):
    rows = published.loc[["7.3/G2-1/1F", "7.3/G2-1/1U"]]
    favourable, unfavourable = results = solve(rows)
    np.testing.assert_allclose([r.measures.q_m_kn for r in results], rows.q_m_kn, rtol=0.15)
    assert favourable.measures.s_m_mm < 4
    assert favourable.measures.q_m_kn > 1.1 * unfavourable.measures.q_m_kn


def test_a_group_mean_of_solid_slabs_is_met_and_ductile():
    means = solid_group_means().query("concrete_type == 'normal' and d_mm == 22").head(1)
    (result,) = solve(means)
    assert result.measures.q_m_kn == pytest.approx(means.q_m_kn.iloc[0], rel=0.1)
    assert result.measures.s_u90_mm > 6
    assert result.failure == "stud_shear"


def test_a_small_stud_fractures_near_its_tensile_strength():
    result = analyse(Connection(d_mm=10, h_sc_mm=50, f_c_mpa=50, f_u_mpa=500).design)
    assert result.failure == "stud_shear"
    assert 0.58 < result.measures.q_m_kn / (np.pi / 4 * 100 * 0.5) < 1.2
    assert result.history.load_kn.iloc[-1] < 0.3 * result.measures.q_m_kn


def test_the_bundled_campaign_is_of_this_solver():
    """Fails when the code changes a result but the solver's version stays.

    Processors round differently, which moves a crack but not a small stud's shear strength.
    """
    runs = campaign.read_runs(bundled.CAMPAIGN)
    assert set(runs.solver_version) == {Settings().version}
    smallest = runs[(runs.origin == "test_configuration") & (runs.failure == "stud_shear")].nsmallest(
        2, "d_mm"
    )
    np.testing.assert_allclose([r.measures.q_m_kn for r in solve(smallest)], smallest.fe_q_m_kn, rtol=0.02)

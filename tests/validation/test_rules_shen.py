"""The rule ``beta`` against Table 4 of Shen et al., and against the analyses behind it."""

import pandas as pd
import pytest

from surrogate import apply_rules, bundled

TABLE_4 = {
    110: (0.80, 0.85, 0.75, 0.70, 0.55),
    135: (0.90, 0.95, 0.90, 0.85, 0.65),
    160: (0.95, 1.00, 0.95, 0.90, 0.75),
}


@pytest.fixture(scope="module")
def models():
    return apply_rules(pd.read_csv(bundled.PUBLISHED_FE).query("study == 'Shen et al.'")).set_index(
        "specimen"
    )


def test_table_4_has_all_15_factors(models):
    for b_0, factors in TABLE_4.items():
        names = [f"SC-{b_0}{position}" for position in ("C", "F", "Fr", "U", "Ur")]
        assert list(models.beta[names]) == pytest.approx(factors, abs=1e-12)


def test_his_decks_are_within_range_and_at_the_cap_on_k_t(models):
    decks = models.drop("SS")
    assert (decks.k_t == 0.7).all()
    assert not decks.notes.str.contains("beta outside").any()


def test_beta_carries_the_whole_effect_of_width_and_position(models):
    decks = models.drop("SS")
    without_beta = decks.q_m_kn / decks.beta
    assert list(decks.index[~without_beta.between(79, 84.5)]) == ["SC-110U", "SC-160U"]

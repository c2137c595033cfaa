"""Means and medians of many laboratories' tests. They are evidence, but no row is a test."""

import pandas as pd

from surrogate import bundled

# The sources give no density, and no sizes for the curves behind a median. These are assumed.
_LIGHTWEIGHT_KG_M3 = 1750
_USUAL_NORMAL_LOAD = 0.1
_STUD = {"d_mm": 19, "f_c_mpa": 30, "t_mm": 0.9}
_DECKS = (
    {"h_p_mm": 60, "b_0_mm": 150, "h_sc_mm": 100},
    {"h_p_mm": 51, "b_0_mm": 152, "h_sc_mm": 100},
    {"h_p_mm": 76, "b_0_mm": 152, "h_sc_mm": 127},
)


def solid_group_means() -> pd.DataFrame:
    """A row for each group of solid-slab tests: the geometric means of its inputs and of Q_m."""
    means = pd.read_csv(bundled.SOLID_GROUP_MEANS)
    sizes = means.d_mm.map("{:.0f} mm".format) + means.f_c_mpa.map(" at {:.0f} MPa".format)
    return means.assign(
        study="Solid-slab group means",
        specimen=means.concrete_type + ", " + sizes,
        density_kg_m3=means.concrete_type.map({"lightweight": _LIGHTWEIGHT_KG_M3}),
        normal_load_ratio=0.0,
    )


def slip_classes() -> pd.DataFrame:
    """Six ordinary connections for each class of deck test, each beside the class's median slips.

    ``specimen`` names the class. The six are one stud and two, in three common decks.
    """
    rows = [
        {
            "study": "Deck slip medians",
            "specimen": median.position + (", normal load" if median.normal_load == "yes" else ""),
            **_STUD,
            **deck,
            "n_r": n_r,
            "position": median.position,
            "stiffener": "no" if median.position == "C" else "yes",
            "normal_load_ratio": _USUAL_NORMAL_LOAD * (median.normal_load == "yes"),
            "n_averaged": median.curves,
            "s_m_mm": median.s_m_mm,
            "s_u90_mm": median.s_u90_mm,
            "source": median.source,
        }
        for _, median in pd.read_csv(bundled.SLIP_MEDIANS).iterrows()
        for n_r in (1, 2)
        for deck in _DECKS
    ]
    return pd.DataFrame(rows)

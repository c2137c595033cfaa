"""Means and medians of many laboratories' tests. The model learns from them, but they do not count as tests."""

from typing import NamedTuple

import pandas as pd

from surrogate import bundled

# The sources give no density, and no sizes for the curves behind a median. These are assumed.
_LIGHTWEIGHT_KG_M3 = 1750
_DECK_SLIPS = "Deck slip medians"  # one source, as both tables summarise one collection
_STUD = {"d_mm": 19, "f_c_mpa": 30, "t_mm": 0.9}
_DECKS = (
    {"h_p_mm": 60, "b_0_mm": 150, "h_sc_mm": 100},
    {"h_p_mm": 51, "b_0_mm": 152, "h_sc_mm": 100},
    {"h_p_mm": 76, "b_0_mm": 152, "h_sc_mm": 127},
)


class MeanCurve(NamedTuple):
    """The mean load over the peak of a class of tests."""

    slip_mm: list[float]
    shares: list[float]
    recorded: list[float]  # the share of its tests whose record reaches each slip
    log_sd: float  # of their slip capacities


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
    """A row for each class of deck test under normal load: its median inputs, mean slips and ``mean_curve``."""
    classes = pd.read_csv(bundled.SLIP_CLASSES)
    curves = dict(list(pd.read_csv(bundled.SLIP_CLASS_CURVES).groupby("slip_class")))
    # The scatter is pooled, since one class has too few tests to give its own.
    log_sd = (classes.s_u90_log_sd**2 @ (classes.s_u90_tests - 1) / (classes.s_u90_tests - 1).sum()) ** 0.5
    means = [
        MeanCurve(
            list(own.slip_mm), list(own.share_of_peak), list(own.curves / own.curves.max()), float(log_sd)
        )
        for own in map(curves.__getitem__, classes.slip_class)
    ]
    return classes.assign(
        study=_DECK_SLIPS,
        specimen=classes.slip_class,
        n_averaged=classes[["s_m_tests", "s_u90_tests"]].mean(axis=1),
        mean_curve=pd.Series(means),
        source="geometric means of curves collected by Degtyarev and Hicks; reconstructed",
    )


def slip_medians() -> pd.DataFrame:
    """Six ordinary connections for each class of deck test without normal load, beside the class's median slips.

    ``specimen`` names the class. The six are one stud and two, in three common decks.
    """
    rows = [
        {
            "study": _DECK_SLIPS,
            "specimen": f"{median.position}, no normal load",
            **_STUD,
            **deck,
            "n_r": n_r,
            "position": median.position,
            "stiffener": "no" if median.position == "C" else "yes",
            "normal_load_ratio": 0.0,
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

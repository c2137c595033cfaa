"""Made-up beams and curves."""

import numpy as np
import pandas as pd

from surrogate import InputError
from surrogate.beams.results import check_rows
from surrogate.inputs.batch import to_frame

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 38, "f_u_mpa": 450, "slab_depth_mm": 140}
DECK = {"h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9}
STEEL = {
    "steel_h_mm": 400,
    "steel_b_mm": 180,
    "steel_t_f_mm": 13.5,
    "steel_t_w_mm": 8.6,
    "steel_f_y_mpa": 355,
}
BEAM = {"span_m": 9, "b_eff_mm": 2250, "pitch_mm": 300, "load_kn_per_m": 20, **STEEL, **STUD}
FLOOR = STUD | {
    "section": "IPE 360",
    "steel_grade": "S355",
    "span_m": 9,
    "spacing_m": 3,
    "deck": "ComFlor 60",
}
FLOOR |= {"studs": 48, "dead_kn_per_m2": 4, "live_kn_per_m2": 3, "propped": "no"}

SLIPS = [0, 0.5, 2, 2.5, 6, 9, 15]
DUCTILE = [0, 70, 100, 100, 100, 100, 100]
BRITTLE = [0, 70, 100, 10, 10, 10, 10]
BROKEN = [0, 50, 70, 70, 70, 0, 0]
TWO_HUMPS = [0, 50, 70, 40, 100, 90, 20]


class WithCurve:
    """A model that answers with a given curve, and the slip capacity that goes with it."""

    def __init__(self, model, load_kn, capacity_mm=15.0):
        self.refusals, self.resistance, self.info, self.version = (
            model.refusals,
            model.resistance,
            model.info,
            "made-up",
        )
        self.model, self.load_kn, self.capacity_mm = model, load_kn, capacity_mm

    def predict(self, connections, level):
        spreads = {"pred_q_m_kn": 1.0, "pred_q_lo_kn": 0.75, "pred_q_hi_kn": 1 / 0.75}
        slips = {"pred_s_u90_mm": self.capacity_mm, "pred_s_u90_lo_mm": self.capacity_mm / 2}
        return self.model.predict(connections, level).assign(**spreads, **slips)

    def curve(self, connections, level):
        count = len(connections)
        return pd.DataFrame({"slip_mm": np.tile(SLIPS, count), "load_kn": np.tile(self.load_kn, count)})


def checked(beam):
    """The code's check alone."""
    found, not_covered, problems = check_rows(to_frame([beam]))
    if problems or not_covered:
        raise InputError(problems or not_covered[0])
    return found[0]

"""Write the synthetic logger records in this folder. No test lies behind them."""

from pathlib import Path

import numpy as np

STUDS = 8
PEAKS = {"A1": (84.0, 2.4), "A2": (88.0, 2.8), "A3": (81.0, 2.2)}  # kN per stud, at a slip in mm


def record(q_m_kn: float, s_m_mm: float, random: np.random.Generator) -> np.ndarray:
    """Time, load and two gauges: a first loading to 40 %, 25 cycles down to 5 %, and loading to 10 mm."""
    slip = 10 * np.linspace(0, 1, 220) ** 1.6
    load = q_m_kn * (2 * slip * s_m_mm / (slip**2 + s_m_mm**2)) ** 0.5
    turn = int(np.argmax(load > 0.4 * q_m_kn))
    cycles = np.tile([0.7, 0.35, 0.125, 0.35, 0.7, 1.0], 25)
    slip = np.insert(slip, turn + 1, slip[turn] * (0.5 + 0.5 * cycles))
    load = np.insert(load, turn + 1, load[turn] * cycles)
    noise = random.normal(size=(3, len(slip)))
    gauges = (3.2 + 1.04 * slip + 0.002 * noise[1], 21.5 - 0.96 * slip + 0.002 * noise[2])
    return np.column_stack([5.0 * np.arange(len(slip)), -STUDS * load + 1.5 * noise[0], *gauges])


if __name__ == "__main__":
    header = "SYNTHETIC record from make_records.py\nTime (s),Load (kN),LVDT 1 (mm),LVDT 2 (mm)"
    for seed, (name, peak) in enumerate(PEAKS.items()):
        readings = record(*peak, np.random.default_rng(seed))
        path = Path(__file__).with_name(f"{name}.csv")
        np.savetxt(path, readings, ["%.0f", "%.1f", "%.3f", "%.3f"], ",", header=header, comments="")

"""Time the check of one composite beam, beside one prediction of its curve.

python benchmarks/composite_beam_speed.py [--repeats 5]
"""

import argparse
import statistics
import timeit
from functools import partial
from pathlib import Path

import pandas as pd

from surrogate import Predictor
from surrogate.design import analyse_beam

EXAMPLES = Path(__file__).parents[1] / "examples" / "beams.csv"
MOST_ROWS = {"id": "200 rows", "span_m": 40, "pitch_mm": 100, "load_kn_per_m": 2}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    predictor = Predictor.load()
    beams = [row.to_dict() for _, row in pd.read_csv(EXAMPLES).iterrows()]
    cases = {"a curve alone": partial(predictor.curve, pd.DataFrame(beams[:1]))}
    cases |= {beam["id"]: partial(analyse_beam, beam, predictor) for beam in [*beams, beams[0] | MOST_ROWS]}
    seconds = {
        name: statistics.median(timeit.repeat(case, number=1, repeat=repeats)) for name, case in cases.items()
    }
    for name, median in seconds.items():
        print(f"{name:22}{median:7.3f} s{median / seconds['a curve alone']:7.0f} x a curve")


if __name__ == "__main__":
    main()

"""Time the dowel: in this process, and in a fresh one beside the cost of importing it.

python benchmarks/dowel_speed.py [--repeats 5]
"""

import argparse
import statistics
import subprocess
import sys
import timeit
from collections.abc import Callable
from functools import partial

import pandas as pd

from pipelines.fe.simulate_dowel import simulate_beam

STUD = {"d_mm": 13, "h_sc_mm": 100, "f_c_mpa": 30, "f_y_mpa": 360}
IMPORT = "import pandas; from pipelines.fe.simulate_dowel import simulate_beam"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats = parser.parse_args().repeats
    frame = pd.DataFrame([STUD])
    fresh = partial(subprocess.run, check=True)
    cases: dict[str, Callable[[], object]] = {
        "monotonic": partial(simulate_beam, frame),
        "pulsating, 3 cycles": partial(simulate_beam, frame, "pulsating", 30, 3),
        "alternating, 3 cycles": partial(simulate_beam, frame, "alternating", 30, 3),
        "fresh process, imports only": partial(fresh, [sys.executable, "-c", IMPORT]),
        "fresh process, monotonic": partial(
            fresh, [sys.executable, "-c", f"{IMPORT}; simulate_beam(pandas.DataFrame([{STUD}]))"]
        ),
    }
    seconds = {
        name: statistics.median(timeit.repeat(case, number=1, repeat=repeats)) for name, case in cases.items()
    }
    for name, median in seconds.items():
        print(f"{name:30}{median:7.3f} s{median / seconds['monotonic']:7.1f} x monotonic")


if __name__ == "__main__":
    main()

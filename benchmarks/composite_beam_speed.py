"""Time a schedule of beams, chances included, beside one beam of an earlier release.

python benchmarks/composite_beam_speed.py [--beams 200] [--repeats 3] [--release CHECKOUT]

The schedule is made up: the ordinary beams of ordinary_beams.py, with every fifth one a girder.
Times are CPU seconds, after the model has loaded.
"""

import argparse
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd

from surrogate import Predictor, check_beams

sys.path.insert(0, str(Path(__file__).parents[1]))
from benchmarks.ordinary_beams import ordinary_beams

RELEASED_BEAMS = Path(__file__).parents[1].resolve() / "tests" / "fixtures" / "releases" / "beams.csv"
GIRDER = {"section": "IPE 550", "span_m": 9, "spacing_m": 7.5, "ribs": "along", "point_count": 2, "studs": 90}
# Run in the release's checkout: the median over its three example beams, each timed five times.
ONE_BEAM = """
import statistics, sys, time, timeit
import pandas as pd
from surrogate import Predictor, analyse_beam
model = Predictor.load()
print(statistics.median(
    seconds
    for _, beam in pd.read_csv(sys.argv[1]).iterrows()
    for seconds in timeit.repeat(lambda: analyse_beam(beam, model), timer=time.process_time, number=1, repeat=5)
))
"""


def schedule(count: int) -> pd.DataFrame:
    beams = ordinary_beams().sample(count, replace=True, random_state=0).to_dict("records")
    return pd.DataFrame([beam | GIRDER if place % 5 == 4 else beam for place, beam in enumerate(beams)])


def one_beam_seconds(checkout: Path) -> float:
    environment = os.environ | {"PYTHONPATH": str(checkout.resolve()), "PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, "-c", ONE_BEAM, str(RELEASED_BEAMS)]
    return float(
        subprocess.run(command, cwd=checkout, env=environment, capture_output=True, check=True).stdout
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beams", type=int, default=200)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--release", type=Path, help="a checkout of the release to compare with")
    options = parser.parse_args()
    predictor = Predictor.load()
    beams = schedule(options.beams)
    times = []
    for _ in range(options.repeats):
        start = time.process_time()
        results = check_beams(beams, predictor)
        times.append(time.process_time() - start)
    seconds = statistics.median(times)
    with_chance = results["prob_reaches_m_rd"].notna().sum()
    print(f"{len(beams)} beams, {with_chance} with a chance: {seconds:.2f} s")
    if options.release:
        one = one_beam_seconds(options.release)
        print(
            f"one beam of the release: {1000 * one:.0f} ms; the schedule takes {seconds / one:.0f} times that"
        )


if __name__ == "__main__":
    main()

"""Time a Sobol' study of over a million evaluations, with every rule and every confidence interval.

python benchmarks/sobol_speed.py [--quick] [--model DIR]
"""

import argparse
import time
import tomllib

from surrogate import Predictor
from surrogate.sensitivity import run_study
from surrogate.sensitivity.sobol import Sobol, saltelli_cube
from surrogate.sensitivity.study import DEFAULT_STUDY
from surrogate.sensitivity.variables import connections


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="1,024 samples instead of 131,072")
    parser.add_argument("--model")
    arguments = parser.parse_args()
    predictor = Predictor.load(arguments.model)
    default = tomllib.loads(DEFAULT_STUDY.read_text(encoding="utf-8"))
    # The central pair, because it has the most outputs: every rule for decks applies.
    part = default["sobol"][1] | {"samples": 1024 if arguments.quick else 131_072}
    evaluations = part["samples"] * (len(part["ranges"]) + 2)

    start = time.perf_counter()
    indices = run_study({"connection": default["connection"], "sobol": part}, predictor).tables["sobol_1"]
    study_s = time.perf_counter() - start

    cube = saltelli_cube(list(part["ranges"]), 1024, seed=1)
    inputs = connections(Sobol(**part).values_at(cube, default["connection"] | part["connection"]))
    start = time.perf_counter()
    predictor.predict(inputs)
    predicting_s = (time.perf_counter() - start) * evaluations / len(inputs)

    print(
        f"{evaluations:,} evaluations, {len(part['ranges'])} variables, {indices['output'].nunique()} outputs"
    )
    print(f"{study_s:.1f} s, {study_s / predicting_s:.1f} x the predictions alone (timed on {len(inputs):,})")


if __name__ == "__main__":
    main()

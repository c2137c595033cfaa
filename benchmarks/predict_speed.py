"""The shipped predictor's speed beside NGBoost's, and the last release's, and the command's start-up.

Needs the `bench` extra and the git history. Run it on an idle machine.
"""

import subprocess
import sys
import tempfile
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
from ngboost import NGBRegressor

from surrogate import Predictor, bundled
from surrogate.fe import campaign
from surrogate.inputs import batch
from surrogate.inputs.sampling import sample_connections
from surrogate.model.features import features

ROWS = 100_000
ONE = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "position": "F"}
RELEASE = "baf51fd"
ROOT = Path(__file__).resolve().parents[1]
# Run in a checkout, in a process of its own.
ONE_CONNECTION = f"""
import timeit
from surrogate import Connection, Predictor
model, one = Predictor.load(), Connection(**{ONE})
print(min(timeit.repeat(lambda: model.predict(one), number=500, repeat=10)) / 500)
"""


def best_seconds(work: Callable[[], object], number: int = 1) -> float:
    return min(timeit.repeat(work, number=number, repeat=5)) / number


def command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "pipelines.cli", *map(str, arguments)]


def beside_the_release() -> None:
    with tempfile.TemporaryDirectory() as release:
        archive = ["git", "archive", RELEASE, "surrogate", "models", "data"]
        files = subprocess.run(archive, cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "x"], cwd=release, input=files, check=True)
        # In turns, so that both meet the same state of the machine.
        seconds = [
            [
                float(subprocess.check_output([sys.executable, "-c", ONE_CONNECTION], cwd=at))
                for at in (ROOT, release)
            ]
            for _ in range(3)
        ]
    ours, theirs = np.min(seconds, axis=0)
    print(f"one Connection: {1e6 * ours:.0f} µs, {ours / theirs:.2f} of the release's {1e6 * theirs:.0f} µs")


def main() -> None:
    predictor, table = Predictor.load(), sample_connections(ROWS, 1)
    runs = campaign.read_runs(bundled.CAMPAIGN).query("status == 'finished'")[:4000]
    boosted = NGBRegressor(n_estimators=500, verbose=False, random_state=0)
    boosted.fit(features(batch.to_design(runs)).T, np.log(runs.fe_q_m_kn))
    # NGBoost is handed its features ready made; our time includes checking the table and making them.
    ready = np.ascontiguousarray(features(batch.to_design(table)).T)
    ours, theirs = (
        best_seconds(lambda: predictor.resistance(table)),
        best_seconds(lambda: boosted.pred_dist(ready)),
    )
    print(
        f"Q_m with interval: {ROWS / ours:,.0f}/s, {theirs / ours:.1f} times NGBoost's {ROWS / theirs:,.0f}/s"
    )
    print(f"every column: {ROWS / best_seconds(lambda: predictor.predict(table)):,.0f}/s")
    curves = best_seconds(lambda: predictor.curve(table))
    print(f"whole curves with band: {ROWS / curves:,.0f}/s, {curves / ours:.1f} times as long as Q_m")
    beside_the_release()

    options = [text for name, value in ONE.items() for text in ("--" + name.replace("_", "-"), value)]
    for label, line in (("--help", command("--help")), ("one prediction", command("predict", *options))):
        print(
            f"{label}: {best_seconds(lambda line=line: subprocess.run(line, check=True, capture_output=True)):.2f} s"
        )


if __name__ == "__main__":
    main()

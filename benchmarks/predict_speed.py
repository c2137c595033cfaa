"""The shipped predictor's speed beside NGBoost's, and the command's start-up, time and memory.

Needs the `bench` extra. Run it on an idle machine.
"""

import subprocess
import sys
import tempfile
import time
import timeit
from collections.abc import Callable
from pathlib import Path

import numpy as np
from ngboost import NGBRegressor

from surrogate import Connection, Predictor, bundled
from surrogate.fe import campaign
from surrogate.inputs import batch
from surrogate.inputs.sampling import sample_connections
from surrogate.model.features import features

ROWS = 100_000
ONE = {"d_mm": 19, "h_sc_mm": 100, "f_c_mpa": 30, "h_p_mm": 60, "b_0_mm": 150, "t_mm": 0.9, "position": "F"}
# A child inherits its parent's peak memory, so a small process in between starts the command.
MEASURE = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, capture_output=True);"
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)"
)


def best_seconds(work: Callable[[], object], number: int = 1) -> float:
    return min(timeit.repeat(work, number=number, repeat=5)) / number


def command(*arguments: object) -> list[str]:
    return [sys.executable, "-m", "pipelines.cli", *map(str, arguments)]


def main() -> None:
    predictor, table, one = Predictor.load(), sample_connections(ROWS, 1), Connection(**ONE)
    runs = campaign.read_runs(bundled.CAMPAIGN).query("status == 'finished'")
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
    print(f"whole curves with band: {ROWS / curves:,.0f}/s, {theirs / curves:.1f} times NGBoost's rate")
    print(f"one Connection: {1e6 * best_seconds(lambda: predictor.predict(one), 1000):.0f} µs")
    print(
        f"  made anew each time: {1e6 * best_seconds(lambda: predictor.predict(Connection(**ONE)), 1000):.0f} µs"
    )

    options = [text for name, value in ONE.items() for text in ("--" + name.replace("_", "-"), value)]
    for label, line in (("--help", command("--help")), ("one prediction", command("predict", *options))):
        print(
            f"{label}: {best_seconds(lambda line=line: subprocess.run(line, check=True, capture_output=True)):.2f} s"
        )
    header, body = table.to_csv(index=False).split("\n", 1)
    with tempfile.TemporaryDirectory() as folder:
        source, seconds = Path(folder) / "in.csv", []
        for copies in (1, 10):
            source.write_text(f"{header}\n{body * copies}")
            started = time.perf_counter()
            line = [
                sys.executable,
                "-c",
                MEASURE,
                *command("predict", source, "-o", Path(folder) / "out.csv"),
            ]
            megabytes = float(subprocess.run(line, check=True, capture_output=True).stdout)
            seconds.append(time.perf_counter() - started)
            print(f"studslip predict, {copies * ROWS:,} rows: {seconds[-1]:.1f} s, {megabytes:.0f} MB")
    print(f"ten times the rows take {seconds[1] / seconds[0]:.1f} times as long")


if __name__ == "__main__":
    main()

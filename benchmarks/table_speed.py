"""What reading and writing add to a batch: ``studslip predict`` on CSV and Parquet, beside the model alone.

Run it on an idle machine: python benchmarks/table_speed.py [ROWS [REPEATS]]
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from surrogate import Predictor
from surrogate.inputs.sampling import sample_connections
from surrogate.tables import write_table

REPEATS = 3
# A child inherits its parent's peak memory, so a small process in between starts the command.
MEASURE = """
import json, resource, subprocess, sys, time
started = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, capture_output=True)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(json.dumps([time.perf_counter() - started, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024]))
"""


def command_cost(source: Path) -> list[float]:
    """Seconds on the clock, seconds of CPU and peak MB, with the start-up."""
    command = [sys.executable, "-m", "pipelines.cli", "predict", source, "-o", source.with_stem("out")]
    measured = subprocess.run([sys.executable, "-c", MEASURE, *command], check=True, capture_output=True)
    return json.loads(measured.stdout)


def main(rows: int, repeats: int) -> None:
    predictor = Predictor.load()
    # A user does not know these two, and an older model does not take them.
    table = sample_connections(rows, 1).drop(columns=["uplift_restraint", "concrete_toughness"])
    costs = []
    for _ in range(repeats):
        started = time.perf_counter(), time.process_time()
        predictor.predict(table)
        costs.append((time.perf_counter() - started[0], time.process_time() - started[1]))
    model_s, model_cpu_s = min(costs)
    print(
        f"Predictor.predict, {rows:,} rows of {table.shape[1]} inputs: {model_s:.1f} s ({model_cpu_s:.1f} of CPU)"
    )
    with tempfile.TemporaryDirectory() as folder:
        for suffix in (".csv", ".parquet"):
            source = Path(folder) / f"in{suffix}"
            write_table(table[: rows // 5], source)
            fifth_mb = command_cost(source)[2]
            write_table(table, source)
            seconds, cpu_s, megabytes = min(command_cost(source) for _ in range(repeats))
            print(
                f"studslip predict, {suffix}: {seconds:.1f} s, {seconds / model_s:.1f} times as long"
                f" ({cpu_s:.1f} s of CPU, {cpu_s / model_cpu_s:.1f} times);"
                f" {megabytes:.0f} MB, and {fifth_mb:.0f} MB for a fifth of the rows"
            )


if __name__ == "__main__":
    main(
        int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000,
        int(sys.argv[2]) if len(sys.argv) > 2 else REPEATS,
    )

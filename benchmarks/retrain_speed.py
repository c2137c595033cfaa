"""How much longer `retrain` takes with many tests than with the bundled ones alone.

Give it tables of tests, such as the one from `import-tests`. Without any, it makes 400 SYNTHETIC tests from 48
laboratories, which serve only for timing. The models are thrown away. Run it on an idle machine.
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from surrogate import Predictor
from surrogate.inputs.sampling import ordinary_connections

TESTS = 400
LABORATORIES = 48


def synthetic(path: Path) -> Path:
    rng = np.random.default_rng(0)
    tests = ordinary_connections(TESTS, 9).drop(columns=["uplift_restraint", "concrete_toughness"])
    laboratory = tests.index % LABORATORIES
    gap = (
        0.3 * np.log(tests.d_mm / 19)
        + rng.normal(0, 0.1, LABORATORIES)[laboratory]
        + rng.normal(0, 0.1, TESTS)
    )
    q_m_kn = Predictor.load().resistance(tests).q_m_kn * np.exp(gap)
    tests.assign(study=[f"synthetic {number}" for number in laboratory], q_m_kn=q_m_kn).to_csv(
        path, index=False
    )
    return path


def retrain(folder: Path, tables: list[Path]) -> float:
    folder.mkdir()
    options = [word for table in tables for word in ("--tests", str(table.resolve()))]
    started = time.perf_counter()
    command = [sys.executable, "-m", "pipelines.cli", "retrain", "-o", "model", *options]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    seconds = time.perf_counter() - started
    metrics = json.loads((folder / "model" / "metrics.json").read_bytes())
    left_out = metrics["left_out"]
    print(
        f"{left_out['tests']} tests from {left_out['studies']} studies: {seconds:.0f} s. Left out by study: "
        f"{left_out['q_m']['surrogate']['rms_log']:.4f}; "
        f"the emulator alone {left_out['alternatives']['emulator_alone']['rms_log']:.4f}; "
        f"a Gaussian process {metrics['baselines']['gaussian_process']['by_study']:.4f}; "
        f"a constant {left_out['q_m']['constant']['rms_log']:.3f}"
    )
    return seconds


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        tables = [*map(Path, sys.argv[1:])] or [synthetic(folder / "synthetic.csv")]
        few, many = retrain(folder / "few", []), retrain(folder / "many", tables)
    print(f"{many / few:.1f} times as long")


if __name__ == "__main__":
    main()

"""What `plan` gains in a simulated laboratory, beside 20 random choices, with the model refitted after each."""

import sys
from pathlib import Path

import numpy as np

from pipelines.estimator import StudRegressor
from pipelines.plan import plan

sys.path.insert(0, str(Path(__file__).parents[1]))
from tests.simulated_laboratory import CANDIDATES, WANTED, true_q_m_kn, with_results

TESTS = 6
RANDOM_CHOICES = 20


def main() -> None:
    rng = np.random.default_rng(0)
    results = with_results(CANDIDATES, rng)

    def after(chosen: np.ndarray) -> tuple[float, float]:
        tests = results.loc[chosen]
        q_m_kn, sd_kn = StudRegressor().fit(tests, tests.q_m_kn).predict(WANTED, return_std=True)
        return np.sqrt(np.mean(np.log(true_q_m_kn(WANTED) / q_m_kn) ** 2)), np.mean(sd_kn / q_m_kn)

    planned = plan(CANDIDATES, WANTED, TESTS)
    ours = after(planned.tests.index.to_numpy())
    random = np.array([after(rng.choice(len(results), TESTS, replace=False)) for _ in range(RANDOM_CHOICES)])
    print(f"promised narrowing: {planned.intervals.narrowing.mean():.0%}")
    for name, value, others in zip(
        ("RMS log error", "coefficient of variation"), ours, random.T, strict=True
    ):
        beaten = (value < others).sum()
        print(f"{name}: {value:.3f}; random median {np.median(others):.3f}; beats {beaten} of {len(others)}")


if __name__ == "__main__":
    main()

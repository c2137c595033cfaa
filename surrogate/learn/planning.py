"""Choosing the tests that most narrow a laboratory's intervals for Q_m.

The correction is linear and Gaussian, so the variance that a set of tests would leave does not depend on their
results. The choice is greedy, and then exchanges one test at a time while that helps.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from surrogate.inputs.design import Designs
from surrogate.learn.correction import laboratories
from surrogate.learn.correction.corrector import Corrector
from surrogate.learn.correction.evidence import LOAD
from surrogate.learn.correction.linear import EFFECTS, REPLICATE_SD, Array
from surrogate.learn.emulator.networks import as_tensor
from surrogate.model.features import NAMES, features
from surrogate.model.unknowns import narrow

_MOST_ROUNDS = 4
_LEAST_GAIN = 1e-9


class Choice(NamedTuple):
    candidates: list[int]  # places, the most useful first
    variance_shares: Array  # (test, target): each target's variance after each further test, over today's


class Planner:
    """Chooses tests for one laboratory: one of the corrector's studies, or a new one."""

    def __init__(
        self, corrector: Corrector, laboratory: str | None, candidates: Designs, targets: Designs
    ) -> None:
        posterior = corrector.fit([laboratory] if laboratory else [])[LOAD].posterior
        done = corrector.observed.take(corrector.observed.study == laboratory)
        # The laboratory's own tests will narrow its unknowns below, so only what it has recorded is put in.
        estimated = corrector.unknowns(corrector.fit(), done) if laboratory else {}
        recorded = {name: found for name, found in estimated.items() if found.width == 0}

        def inputs(c: Designs) -> NDArray[np.float32]:
            return narrow(features(c), NAMES, recorded).T

        def regressors(table: NDArray[np.float32]) -> Array:
            return corrector.basis.regressors(as_tensor(table))

        self._done = done.mean(corrector.basis.regressors)
        self._candidates = regressors(inputs(candidates))
        self._targets = regressors(inputs(targets))
        self._prior = corrector.correction(LOAD, posterior, None).covariance - np.diag(posterior.scatter)
        self._configuration = posterior.configuration_variances
        # A laboratory's restraint and toughness move its prediction too, through the network.
        self._movable = np.isin(posterior.names, [*laboratories.KEEPING_ORDERINGS, *EFFECTS])
        self._names = posterior.names
        emulator = corrector.emulator
        spread = emulator.resistance(as_tensor(inputs(targets))).log_spread[:, 0].exp().double().numpy()
        self._floor = self._targets**2 @ posterior.scatter + (emulator.record.error_over_spread * spread) ** 2
        # Each target counts by the relative fall in its variance, so that the widest intervals do not dominate.
        self._today = self._variances([])
        self._weights = self._targets.T / self._today @ self._targets

    def _covariance(self, chosen: Sequence[int]) -> Array:
        """The covariance of the laboratory's true weights about those that its model would have."""
        x = np.vstack([self._done, self._candidates[list(chosen)]])
        if not len(x):
            return self._prior
        alike = (x[:, None] == x).all(axis=2)
        noise = alike * (x**2 @ self._configuration) + REPLICATE_SD**2 * np.eye(len(x))
        with_results = self._prior @ x.T
        among_results = x @ with_results + noise
        best = np.linalg.solve(among_results, with_results.T).T
        # The model moves only some weights, which come as near as they can to all of them on these tests.
        used = np.zeros_like(best)
        free = x[:, self._movable]
        ridge = laboratories.ridge(self._names, len(x))[self._movable]
        used[self._movable] = np.linalg.solve(free.T @ free + np.diag(ridge), free.T @ x @ best)
        return self._prior - best @ with_results.T + (best - used) @ among_results @ (best - used).T

    def _variances(self, chosen: Sequence[int]) -> Array:
        return (self._targets @ self._covariance(chosen) * self._targets).sum(axis=1) + self._floor

    def _cost(self, chosen: Sequence[int]) -> float:
        return float((self._weights * self._covariance(chosen)).sum())

    def _best_to_add(self, chosen: list[int], among: Sequence[int]) -> int:
        return min(
            (place for place in among if place not in chosen), key=lambda place: self._cost([*chosen, place])
        )

    def _greedy(self, count: int, among: Sequence[int]) -> list[int]:
        chosen: list[int] = []
        for _ in range(count):
            chosen.append(self._best_to_add(chosen, among))
        return chosen

    def choose(self, count: int) -> Choice:
        everyone = range(len(self._candidates))
        chosen = self._greedy(count, everyone)
        for _ in range(_MOST_ROUNDS):
            before = self._cost(chosen)
            for _ in range(count):
                chosen = [*chosen[1:], self._best_to_add(chosen[1:], everyone)]
            if self._cost(chosen) > before - _LEAST_GAIN:
                break
        chosen = self._greedy(count, sorted(chosen))
        return Choice(
            chosen, np.array([self._variances(chosen[: n + 1]) / self._today for n in range(count)])
        )

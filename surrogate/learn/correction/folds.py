"""Correcting the emulator towards the tests, and judging that by leaving out whole studies."""

from collections.abc import Callable, Collection
from copy import deepcopy

import numpy as np
import pandas as pd
import torch

from surrogate.curves import FAILURE_MODES, ductility_class
from surrogate.evidence.unknowns import both_normal_loads
from surrogate.inputs import batch
from surrogate.inputs.design import Design
from surrogate.learn.correction import calibration, evidence
from surrogate.learn.correction.laboratories import own_correction
from surrogate.learn.correction.linear import Array, Correction, Evidence
from surrogate.learn.correction.tempering import tempered
from surrogate.learn.emulator import students
from surrogate.learn.emulator.emulator import Emulator, lesson
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.tuning import Effort
from surrogate.learn.graphs import Corrected, SlipsGraph
from surrogate.learn.merged import Merged
from surrogate.model import domain
from surrogate.model.features import features
from surrogate.model.prediction import Estimate, interval_columns, over_both_normal_loads
from surrogate.rules import ec4_and_beta

_LEAST_TO_HALVE = 6  # tests in a laboratory
_HALVINGS = 4


class Corrector:
    """Builds the corrected model from any subset of the studies. The emulator has seen no test's result."""

    def __init__(self, emulator: Emulator, data: Merged, effort: Effort, seed: int) -> None:
        self.emulator = emulator
        self.data = data
        self.ranges = domain.ranges_of(batch.to_design(data.runs))
        self.load = evidence.load_evidence(data.observed, emulator, emulator.distilled_log_q)
        self._shapes = evidence.shape_evidence(
            data.observed, lambda c: tempered(students.student_inputs(c), emulator.shapes(c))
        )
        self._seed = seed
        self._steps = max(effort.distil_steps // 16, 150)
        designs = lesson(effort.distil_points // 4, batch.to_design(data.tests), seed + 4)
        self._lesson = students.student_inputs(designs)
        self._lesson_regressors = evidence.load_regressors(emulator, designs)

    def left_out(self, study: str) -> set[str]:
        """A study, with the published FE that was tuned on it and the summaries that may hold its tests."""
        tuned = {evidence.FE_MARK + source for source in self.data.tuned_on.get(study, [])}
        return {study, *tuned, *self.data.summaries_of(study)}

    def multipliers(self, without: Collection[str] = ()) -> dict[str, float]:
        return calibration.multipliers(len(calibration.laboratories(self.load, without)))

    def build(self, without: Collection[str] = (), laboratories: Collection[str] = ()) -> Corrected:
        """The model without some studies, for a new laboratory and then for each of ``laboratories``."""
        load = self._corrections(self.load, without, laboratories)
        return Corrected(
            resistance=self._absorbed(load[0]),
            curve=self.emulator.curve,
            error_over_spread=self.emulator.record.error_over_spread,
            load=[fit._replace(weights=fit.weights - load[0].weights) for fit in load],
            shapes={
                name: self._corrections(found, without, laboratories) for name, found in self._shapes.items()
            },
        )

    def _corrections(
        self, found: Evidence, without: Collection[str], laboratories: Collection[str]
    ) -> list[Correction]:
        posterior = found.fit(without)
        factor = calibration.variance_factor(found, self.left_out, without)
        fits = [
            posterior.new_laboratory,
            *(own_correction(posterior, found.studies.get(name)) for name in laboratories),
        ]
        return [fit._replace(covariance=factor * fit.covariance) for fit in fits]

    def _absorbed(self, correction: Correction) -> students.ResistanceStudent:
        """The student, taught the corrected Q_m. Its form lets it learn only what keeps the orderings."""
        wanted = torch.cat(self.emulator.resistance(self._lesson)[:3], 1)
        wanted[:, 0] += as_tensor(correction.mean(self._lesson_regressors))
        student = deepcopy(self.emulator.resistance)
        torch.manual_seed(self._seed)
        students.teach(student, self._lesson, wanted, self._steps, rate=0.003)
        return student

    def cross_validate(self) -> pd.DataFrame:
        """Each test as predicted, at level 0.9, by the whole model rebuilt and recalibrated without its study."""
        tests = self.data.tests
        parts = [self._predict(self.left_out(str(study)), rows) for study, rows in tests.groupby("study")]
        return tests[["study", "specimen", "q_m_kn", "s_m_mm"]].join(pd.concat(parts))

    def _predict(self, without: Collection[str], tests: pd.DataFrame) -> pd.DataFrame:
        graph = SlipsGraph(self.build(without))
        design = batch.to_design(tests)
        excess = domain.excess(design, self.ranges)

        def estimate(c: Design) -> Estimate:
            (table,) = graph(as_tensor(features(c)), as_tensor(excess.distance), torch.tensor([0]))
            return Estimate._make(table.double().numpy())

        found = over_both_normal_loads(*map(estimate, both_normal_loads(design)))
        multiplier = self.multipliers(without)["0.9"]
        columns = interval_columns(found, multiplier, multiplier)
        columns["ductility"] = ductility_class(found.s_u_mm)
        columns["pred_failure"] = np.array(FAILURE_MODES)[found.failure.astype(int)]
        columns["in_domain"] = ~excess.outside
        columns["ec4_kn"], columns["beta_kn"] = ec4_and_beta(design)
        return pd.DataFrame(columns, index=tests.index)

    def alternatives(self) -> dict[str, Array]:
        """Left-out Q_m on the same folds, with other data or another emulator under the linear correction."""
        observed = self.data.observed
        tests = self.data.tests

        def rule(c: Design) -> Array:
            return np.log(ec4_and_beta(c)[0])

        bases: dict[str, tuple[pd.DataFrame, Callable[[Design], Array]]] = {
            "tests_only": (tests, rule),
            "plus_published_fe": (observed[observed.kind.isin(["test", "published_fe"])], rule),
            "our_fe_and_tests": (tests, self.emulator.distilled_log_q),
        }
        results = {"emulator_alone": np.exp(self.emulator.distilled_log_q(batch.to_design(tests)))}
        for name, (rows, base) in bases.items():
            found = evidence.load_evidence(rows, self.emulator, base)
            results[name] = tests.q_m_kn.to_numpy(dtype=float, copy=True)
            for key in calibration.laboratories(found):
                study = found.studies[key]
                correction = found.fit(self.left_out(key)).new_laboratory.mean(study.regressors)
                results[name][(tests.study == key).to_numpy()] *= np.exp(correction - study.gap)
        return results

    def halves(self) -> pd.DataFrame:
        """Errors of ln Q_m on half of a laboratory's tests, by the linear correction with the other half in it.

        ``unnamed`` takes them for a new laboratory's, and ``named`` for its own.
        """
        random = np.random.default_rng(self._seed)
        parts = []
        for name in calibration.laboratories(self.load):
            study = self.load.studies[name]
            if len(study.gap) < _LEAST_TO_HALVE:
                continue
            for _ in range(_HALVINGS):
                seen = random.permutation(len(study.gap)) % 2 == 0
                found = self.load.replacing(name, study.take(seen))
                posterior = found.fit(self.left_out(name) - {name})
                fits = {"unnamed": posterior.shared, "named": own_correction(posterior, found.studies[name])}
                unseen = study.take(~seen)
                errors = {label: unseen.gap - fit.mean(unseen.regressors) for label, fit in fits.items()}
                parts.append(pd.DataFrame(errors).assign(study=name))
        return pd.concat(parts)

"""Correcting the emulator towards any subset of the studies."""

from collections.abc import Collection, Mapping
from copy import deepcopy
from functools import cached_property
from typing import NamedTuple

import numpy as np
import torch

from surrogate.inputs import batch
from surrogate.learn.correction import calibration, laboratories, regressors
from surrogate.learn.correction.basis import LoadBasis
from surrogate.learn.correction.evidence import FE_MARK, LOAD, Observed
from surrogate.learn.correction.fitting import Evidence
from surrogate.learn.correction.linear import Array, Correction, Posterior, Study
from surrogate.learn.emulator.curve_student import CurveStudent
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.lesson import questions
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.emulator.resistance_student import ResistanceStudent, teach
from surrogate.learn.emulator.runs import rms
from surrogate.learn.merged import Merged
from surrogate.model.features import NAMES
from surrogate.model.unknowns import UNKNOWNS, Range

Fits = Mapping[str, calibration.Calibrated]  # for the load, and for each of SHAPE_SHIFTS

_MOST_POINTS = 16_384  # on which the network learns the correction
_RATE = 0.008
_FULL_RATE_FROM = 0.03  # the RMS of a correction of ln Q_m; a smaller one is learnt more gently


class Corrected(NamedTuple):
    """The emulator with its corrections. Each list starts with a new laboratory, then has each known one."""

    resistance: ResistanceStudent  # with the shared correction in its weights
    curve: CurveStudent
    error_over_spread: float
    load: list[Correction]  # their weights are what is still to be added
    shapes: dict[str, list[Correction]]
    unknowns: dict[str, dict[str, Range]]  # of each known laboratory


class Corrector:
    """Builds the corrected model from any subset of the studies. The emulator has seen no test's result."""

    def __init__(self, emulator: Emulator, data: Merged, seed: int) -> None:
        self.emulator = emulator
        self.data = data
        self.seed = seed
        self.basis = LoadBasis(emulator.resistance)
        self.observed = Observed.of(data.observed, emulator.curve)
        priors = {LOAD: self.basis.prior} | {
            name: regressors.shape_prior(name) for name in regressors.SHAPE_SHIFTS
        }
        self.evidence = {
            name: Evidence(found, priors[name]) for name, found in self.studies(self.observed).items()
        }
        self._summaries = {study: data.summaries_of(study) for study in set(data.tests.study)}
        self._fitted: dict[frozenset[str], Fits] = {}

    @cached_property
    def _lesson(self) -> torch.Tensor:
        """The sample of connections on which the network for Q_m is trained to include the correction."""
        points = min(self.emulator.record.effort.distil_points // 4, _MOST_POINTS)
        return questions(points, batch.to_design(self.data.tests), self.seed + 4).inputs

    @cached_property
    def _lesson_basis(self) -> Array:
        return self.basis(self._lesson)

    def studies(self, observed: Observed) -> dict[str, dict[str, Study]]:
        """The gaps between observation and emulator, by quantity and then by study."""
        load = observed.load_studies(self.emulator.resistance, self.basis)
        return {LOAD: load} | observed.shape_studies(self.emulator.curve)

    def left_out(self, study: str) -> set[str]:
        """All that must be left out with a study: published FE tuned on it, and summaries that may hold its tests."""
        tuned = {FE_MARK + source for source in self.data.tuned_on.get(study, [])}
        return {study, *tuned, *self._summaries[study]}

    def multipliers(self, without: Collection[str] = ()) -> dict[str, float]:
        return calibration.multipliers(len(calibration.laboratories(self.evidence[LOAD], without)))

    def fit(self, without: Collection[str] = ()) -> Fits:
        key = frozenset(without)
        if key not in self._fitted:
            self._fitted[key] = {
                # The shape has too few laboratories to check it on, and its summaries hold many.
                name: calibration.calibrated(found, self.left_out, without, on_trust=name != LOAD)
                for name, found in self.evidence.items()
            }
        return self._fitted[key]

    def build(self, without: Collection[str] = (), known: Collection[str] = ()) -> Corrected:
        """The model without some studies, for a new laboratory and then for each of the ``known`` ones."""
        fitted = self.fit(without)
        tests = {name: self.observed.take(self.observed.study == name) for name in known}
        unknowns = {name: self.unknowns(fitted, own) for name, own in tests.items()}
        studies = [self.studies(own.narrowed(unknowns[name])) for name, own in tests.items()]
        corrections = {}
        for name, (posterior, _, factor) in fitted.items():
            own = [next(iter(found[name].values()), None) for found in studies]
            fits = [self.correction(name, posterior, study) for study in (None, *own)]
            corrections[name] = [fit._replace(covariance=factor * fit.covariance) for fit in fits]
        return Corrected(
            resistance=self._absorbed(self._lesson_basis @ fitted[LOAD].posterior.weights),
            curve=self.emulator.curve,
            error_over_spread=self.emulator.record.error_over_spread,
            load=corrections.pop(LOAD),
            shapes=corrections,
            unknowns=unknowns,
        )

    def correction(self, name: str, posterior: Posterior, study: Study | None) -> Correction:
        """What the graph adds for the laboratory of ``study``, or for a new one."""
        if name == LOAD:  # the shared weights go into the network
            covariance = self.basis.in_regressors(posterior.basis_covariance)
            shared = Correction(posterior.names, np.zeros(len(posterior.names)), covariance)
        else:
            shared = Correction(posterior.names, posterior.weights, posterior.covariance)
        if study is None:
            return laboratories.for_new_laboratory(posterior, shared)
        movable = laboratories.KEEPING_ORDERINGS if name == LOAD else None
        return laboratories.for_known_laboratory(posterior, shared, study, movable)

    def unknowns(self, fitted: Fits, tests: Observed) -> dict[str, Range]:
        """A laboratory's uplift restraint and concrete toughness: as recorded, or estimated from its tests."""
        count = len(tests.study)
        # The laboratory's tests are copied for each cell of the grid of restraint and toughness, each copy under
        # its own name, so that the networks run once.
        copies = [
            tests.narrowed(cell)._replace(study=np.full(count, place, dtype=object))
            for place, cell in enumerate(laboratories.CELLS)
        ]
        studies = self.studies(Observed._make(map(np.concatenate, zip(*copies, strict=True))))
        log_likelihoods = np.zeros(len(copies))
        for name in (LOAD, *regressors.SLIPS):
            if studies[name]:
                log_likelihoods += [
                    laboratories.log_likelihood(fitted[name].posterior, own) for own in studies[name].values()
                ]
        ranges = laboratories.estimated_ranges(log_likelihoods.tolist())
        for unknown in UNKNOWNS:
            given, empty = tests.inputs[
                :, 0, [NAMES.index(unknown.feature), NAMES.index(unknown.width_feature)]
            ].T
            if not empty.any():
                ranges[unknown.name] = laboratories.recorded_range((given + 1) / 2)
        return ranges

    def _absorbed(self, correction: Array) -> ResistanceStudent:
        """Train the network for Q_m further, to reproduce the corrected values.

        Its form keeps the physical orderings, so any part of the correction that would break one is not learnt.
        """
        if not correction.any():
            return self.emulator.resistance
        wanted = torch.cat(self.emulator.resistance(self._lesson)[:3], 1)
        wanted[:, 0] += as_tensor(correction)
        student = deepcopy(self.emulator.resistance)
        steps = max(self.emulator.record.effort.distil_steps // 80, 150)
        torch.manual_seed(self.seed)
        teach(student, self._lesson, wanted, steps, _RATE * min(rms(correction) / _FULL_RATE_FROM, 1))
        return student

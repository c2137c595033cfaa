"""Correcting the emulator towards the tests, and judging that by leaving out whole studies."""

from collections.abc import Callable, Collection
from typing import NamedTuple

import numpy as np
import pandas as pd
import torch
from numpy.typing import NDArray

from surrogate.curves import FAILURE_MODES, ductility_class
from surrogate.evidence.unknowns import log_resistance_of_tests
from surrogate.inputs import batch
from surrogate.inputs.connection import Design
from surrogate.learn.correction import evidence
from surrogate.learn.correction.calibration import calibrate
from surrogate.learn.emulator.emulator import Emulator
from surrogate.learn.emulator.networks import as_tensor
from surrogate.learn.graphs import ResistanceGraph, SlipsGraph
from surrogate.learn.merged import Merged
from surrogate.model import domain
from surrogate.model.features import features
from surrogate.model.prediction import SLIP_OUTPUTS, interval_columns
from surrogate.rules import ec4_and_beta

Array = NDArray[np.float64]


class Corrected(NamedTuple):
    resistance: ResistanceGraph
    slips: SlipsGraph
    multipliers: dict[str, float]


class Corrector:
    """Builds the corrected model from any subset of the studies. The emulator has seen no test's result."""

    def __init__(self, emulator: Emulator, data: Merged) -> None:
        self.emulator, self.data = emulator, data
        self.ranges = domain.ranges_of(batch.to_design(data.runs))
        self._load = evidence.load_evidence(data.observed, lambda c: emulator.log_q(c)["distilled"])
        self._shape = evidence.shape_evidence(data.observed, emulator.shapes(batch.to_design(data.observed)))

    def left_out(self, study: str) -> set[str]:
        return {study, *(evidence.FE_MARK + source for source in self.data.tuned_on.get(study, []))}

    def build(self, without: Collection[str] = ()) -> Corrected:
        load = calibrate(self._load, self.left_out, without)
        shapes = {name: calibrate(found, self.left_out, without) for name, found in self._shape.items()}
        return Corrected(
            ResistanceGraph(self.emulator, load), SlipsGraph(self.emulator, shapes), load.multipliers()
        )

    def cross_validate(self) -> pd.DataFrame:
        """Each test as predicted, at level 0.9, by the whole model rebuilt and recalibrated without its study."""
        tests = self.data.tests
        parts = [
            self._predict(self.build(self.left_out(str(study))), rows)
            for study, rows in tests.groupby("study")
        ]
        return tests[["study", "specimen", "q_m_kn", "s_m_mm"]].join(pd.concat(parts))

    def _predict(self, model: Corrected, tests: pd.DataFrame) -> pd.DataFrame:
        design = batch.to_design(tests)
        excess = domain.excess(design, self.ranges)

        def run(graph: torch.nn.Module, c: Design) -> tuple[Array, Array]:
            first, second = graph(as_tensor(features(c)), as_tensor(excess.distance))
            return first.double().numpy(), second.double().numpy()

        log_q, log_sd = log_resistance_of_tests(design, lambda c: run(model.resistance, c))
        slips = dict(zip(SLIP_OUTPUTS, run(model.slips, design)[0].T, strict=True))
        ec4_kn, beta_kn = ec4_and_beta(design)
        columns = interval_columns(
            log_q, log_sd, slips, model.multipliers["0.9"], model.multipliers["0.9"]
        ) | {
            "ductility": ductility_class(slips["s_u_mm"]),
            "pred_failure": np.array(FAILURE_MODES)[slips["failure"].astype(int)],
            "in_domain": excess.outside == 0,
            "ec4_kn": ec4_kn,
            "beta_kn": beta_kn,
        }
        return pd.DataFrame(columns, index=tests.index)

    def alternatives(self) -> dict[str, Array]:
        """Left-out Q_m on the same folds, with other data or another emulator under the same correction."""

        def rule(c: Design) -> Array:
            return np.log(ec4_and_beta(c)[0])

        def emulated(name: str) -> Callable[[Design], Array]:
            return lambda c: self.emulator.log_q(c)[name]

        observed, tests = self.data.observed, self.data.tests
        bases: dict[str, tuple[pd.DataFrame, Callable[[Design], Array]]]
        bases = {"tests_only": (tests, rule), "plus_published_fe": (observed, rule)}
        bases |= {name: (observed, emulated(name)) for name in ("xgboost", "network", "combination")}
        bases["our_fe_and_tests"] = (tests, emulated("distilled"))
        results = {"emulator_alone": np.exp(self.emulator.log_q(batch.to_design(tests))["distilled"])}
        for name, (rows, base) in bases.items():
            found, q_m_kn = evidence.load_evidence(rows, base), tests.q_m_kn.to_numpy(copy=True)
            for key, study in found.studies.items():
                if study.is_test:
                    correction = found.fit(self.left_out(key)).mean(study.features)
                    q_m_kn[(tests.study == key).to_numpy()] *= np.exp(correction - study.gap)
            results[name] = q_m_kn
        return results

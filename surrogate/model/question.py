"""The level and the laboratory that a prediction is asked for, checked and put in the form that a model takes."""

from statistics import NormalDist
from typing import NamedTuple, Self

import numpy as np

from surrogate.errors import InputError, Problem
from surrogate.evidence.repeats import plain_name
from surrogate.inputs.design import Design, OneDesign, Values
from surrogate.model import unknowns
from surrogate.model.features import features
from surrogate.model.model_folder import Manifest
from surrogate.model.notes import Notes
from surrogate.model.sessions import Feed, Floats


class Question(NamedTuple):
    multiplier: float  # the interval's half width, in standard deviations
    multiplier_at_90: float
    laboratory: int  # its number in the graphs
    unknowns: unknowns.Ranges  # the laboratory's own; none for a new one
    feature_names: tuple[str, ...]
    notes: Notes

    @classmethod
    def of(cls, manifest: Manifest, level: float, laboratory: str | None) -> Self:
        number = 0 if laboratory is None else _number(manifest, laboratory)
        name = manifest.laboratories[number - 1] if number else None
        return cls(
            _multiplier(manifest, level),
            _multiplier(manifest, 0.9),
            number,
            manifest.unknowns.get(name or "", {}),
            manifest.features,
            Notes(manifest, name),
        )

    def features(self, c: Design | list[OneDesign]) -> Floats:
        """The features as (feature, connection), with the laboratory's restraint and toughness where unknown."""
        table = features(c, self.feature_names)
        return unknowns.narrow(table, self.feature_names, self.unknowns) if self.unknowns else table

    def feed(self, c: Design | list[OneDesign], distance: Values | list[Values]) -> Feed:
        laboratory = np.array([self.laboratory], dtype=np.int64)
        return Feed(self.features(c), np.array(distance, dtype=np.float32, ndmin=1), laboratory)


def _number(manifest: Manifest, laboratory: str) -> int:
    names = [plain_name(name) for name in manifest.laboratories]
    if plain_name(laboratory) not in names:
        known = f"it knows {', '.join(manifest.laboratories)}" if names else "its format has none; retrain it"
        raise InputError([Problem(None, "laboratory", f"this model has no {laboratory!r}: {known}")])
    return 1 + names.index(plain_name(laboratory))


def _multiplier(manifest: Manifest, level: float) -> float:
    """How many standard deviations hold ``level`` of the tests."""
    table = {0.0: 0.0} | {float(known): value for known, value in manifest.multipliers.items()}
    if not 0 < level < 1:
        raise InputError(f"the level must be a share between 0 and 1, such as 0.9, not {level:g}")
    if level > max(table):
        raise InputError(
            f"the level {level:g} is more than the tests can support: use {max(table):g} at most"
        )
    normal = [NormalDist().inv_cdf(0.5 + share / 2) for share in (level, *sorted(table))]
    return float(np.interp(normal[0], normal[1:], sorted(table.values())))

"""The notes of a prediction. Connections share few combinations of remarks, so each is worded once."""

from collections.abc import Mapping
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.curves import MAX_SLIP_MM
from surrogate.inputs.defaults import defaults_note, is_default
from surrogate.inputs.design import SOLID, Design, Designs, Floats, Mask, OneDesign, Values
from surrogate.model import domain
from surrogate.model.model_folder import Manifest
from surrogate.model.nearness import LACKING
from surrogate.model.prediction import LIKELY, Estimate
from surrogate.model.unknowns import UNKNOWNS
from surrogate.model.untested import UNTESTED

_CURVE_END_MM = MAX_SLIP_MM * (1 - 1e-6)  # in single precision
_NO_FALL = f"the curve does not fall to 0.8 Q_m: s_u is at least {MAX_SLIP_MM:g} mm"
_NOT_NEAR = {code: f"no test behind the model has {words}" for code, words in LACKING.items()}
_MODE_UNSURE = "no one failure mode is likely"
_OVERSIZE = "a stud over 20 mm may weld badly through the sheet, and carry far less than predicted"
_UNKNOWN_LOAD = "normal_load_ratio unknown: 0 and 0.1 taken as equally likely"


class Notes:
    """Writes the notes of one model's predictions, for a new laboratory or for one that it was trained on."""

    def __init__(self, manifest: Manifest, laboratory: str | None) -> None:
        self._ranges = manifest.training_domain
        self._untested = {
            f"no test behind the model has {UNTESTED[name].words}": UNTESTED[name].applies
            for name in manifest.untested
            if name in UNTESTED
        }
        # Format 1 takes a density without using it, so its default is not worth a note.
        self._used_inputs = tuple(manifest.inputs) if manifest.format_version > 1 else ()
        self._tells_nearness = manifest.format_version > 1
        self._tells_oversize = manifest.format_version > 2  # an older model keeps the notes that it gave
        self._unknowns: tuple[tuple[str, str], ...] = ()
        if laboratory in manifest.unknowns:
            estimates = manifest.unknowns[laboratory].items()
            self._unknowns = tuple(
                (name, f"{found.middle:.2f} (the laboratory's)") for name, found in estimates
            )
        elif manifest.format_version > 2:
            self._unknowns = tuple((unknown.name, "unknown") for unknown in UNKNOWNS)
        self._worded = lru_cache(4096)(self._word)

    def of_one(
        self, c: OneDesign, ranges_left: Mapping[str, Mask], lacking: int, estimate: Estimate[float]
    ) -> str:
        """The note of one connection. ``lacking`` is what ``Nearness`` finds that the nearest tests lack."""
        remarks = [text for text, applies in self._untested.items() if applies(c)]
        if lacking and self._tells_nearness and not remarks:
            remarks.append(_NOT_NEAR[lacking])
        if self._tells_oversize and _is_oversize(c):
            remarks.append(_OVERSIZE)
        if _never_falls(estimate):
            remarks.append(_NO_FALL)
        if _mode_is_unsure(estimate):
            remarks.append(_MODE_UNSURE)
        return self._worded(c.defaults, tuple(ranges_left), tuple(remarks))

    def of_many(
        self, c: Designs, ranges_left: Mapping[str, Mask], lacking: Values, estimate: Estimate, as_tests: bool
    ) -> NDArray[np.object_]:
        """The note of each connection, as ``of_one`` would write it."""
        remarks = {text: applies(c) for text, applies in self._untested.items()}
        if self._tells_nearness:
            unexplained = lacking * (sum(remarks.values()) == 0)
            remarks |= {text: unexplained == code for code, text in _NOT_NEAR.items()}
        if self._tells_oversize:
            remarks[_OVERSIZE] = _is_oversize(c)
        remarks[_NO_FALL] = _never_falls(estimate)
        remarks[_MODE_UNSURE] = _mode_is_unsure(estimate)
        if as_tests:
            remarks[_UNKNOWN_LOAD] = is_default(c.defaults, "normal_load_ratio")
        defaults = np.asarray(c.defaults)
        examples, kinds = _alike_rows(defaults, [*ranges_left.values(), *remarks.values()])
        texts = [
            self._worded(defaults[row], _true_at(row, ranges_left), _true_at(row, remarks))
            for row in examples
        ]
        return np.array(texts, dtype=object)[kinds]

    def _word(self, defaults: float, ranges_left: tuple[str, ...], remarks: tuple[str, ...]) -> str:
        unknown = ("normal_load_ratio",) if _UNKNOWN_LOAD in remarks else ()
        parts = [
            domain.outside_note(ranges_left, self._ranges),
            *remarks,
            defaults_note(defaults, also=self._used_inputs, without=unknown, instead=self._unknowns),
        ]
        return "; ".join(filter(None, parts))


def _is_oversize(c: Design) -> Mask:
    """Over EN 1994's limit for welding through the sheet. The solver takes every weld as sound."""
    return (c.d_mm > 20) & (c.slab != SOLID) & (c.holes == 0)


def _never_falls(estimate: Estimate) -> Mask:
    return estimate.s_u_mm >= _CURVE_END_MM


def _mode_is_unsure(estimate: Estimate) -> Mask:
    shear, cone, punching, crushing = estimate.failure_chances
    return (shear < LIKELY) & (cone < LIKELY) & (punching < LIKELY) & (crushing < LIKELY)


def _true_at(row: int, conditions: Mapping[str, Mask]) -> tuple[str, ...]:
    return tuple([name for name, holds in conditions.items() if np.asarray(holds)[row]])


def _alike_rows(defaults: Floats, conditions: list[Mask]) -> tuple[list[int], NDArray[np.intp]]:
    """Group the rows that get the same note. Returns one row of each group, and each row's group."""
    places, distinct = pd.factorize(defaults)
    combination = np.ravel_multi_index(
        (places, *map(np.asarray, conditions)), (len(distinct), *[2] * len(conditions))
    )
    _, examples, kinds = np.unique(combination, return_index=True, return_inverse=True)
    return examples.tolist(), kinds

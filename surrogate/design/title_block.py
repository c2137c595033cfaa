"""What the calculation sheets of a stud and of a beam share: their title block and their list of inputs."""

import datetime
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from surrogate.errors import InputError
from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import SOLID, OneDesign
from surrogate.inputs.fields import INPUTS
from surrogate.tables.chunk import Chunk

MAX_SHEETS = 500
# No code reads these, so they are listed with the research values.
_MODEL_ONLY = (
    *("f_y_mpa", "deck_f_y_mpa", "stiffener", "slab_width_mm", "mesh_layers"),
    *("normal_load_ratio", "uplift_restraint", "concrete_toughness"),
)
_UNKNOWN_WHEN_EMPTY = ("uplift_restraint", "concrete_toughness")


class TitleBlock(NamedTuple):
    """Who issues a sheet. An empty name leaves a box to sign, and an empty date is today's."""

    project: str = ""
    by: str = ""
    checked: str = ""
    date: str = ""

    def dated(self) -> "TitleBlock":
        return self._replace(date=self.date or datetime.date.today().isoformat())


class InputLine(NamedTuple):
    label: str
    value: str
    is_default: bool
    model_only: bool = False


class Reading(NamedTuple):
    """The table reader's remarks on one row, and its concrete strength as it was typed."""

    remark: str = ""
    concrete: str = ""  # the strength as it was typed, where the reader converted it


def readings_of(chunks: Sequence[Chunk]) -> dict[int, Reading]:
    """The reader's remarks on each row, by data row from 0."""
    return {
        row: Reading(*("" if said is None else said[row] for said in (chunk.remarks, chunk.strengths)))
        for chunk in chunks
        for row in chunk.frame.index
    }


def check_count(frame: pd.DataFrame) -> None:
    """Refuse a table with more rows than one file of calculation sheets may hold."""
    if len(frame) > MAX_SHEETS:
        raise InputError(f"one file holds {MAX_SHEETS} calculation sheets at most, not {len(frame):,}")


def connection_lines(
    given: Mapping[str, object], c: OneDesign, concrete: str = "", without: Sequence[str] = ()
) -> Iterator[InputLine]:
    """The sheet's line for each input that applies: a solid slab, for one, has no deck height."""
    deck = c.slab != SOLID
    across = deck and not c.ribs_along
    scopes = {"always": True, "deck": deck, "across": across, "row": c.n_r > 1, "lengthwise": not across}
    for name, declared in INPUTS.items():
        if not scopes[declared.scope] or name in without or (concrete and name == "f_c_basis"):
            continue
        default = declared.has_default and bool(is_default(c.defaults, name))
        if name == "f_c_basis":
            text = declared.words[str(declared.default if default else given[name])].label
        elif name == "f_c_mpa":
            text = concrete or f"{float(str(given[name])):.5g} MPa"
        elif declared.words:
            text = list(declared.words.values())[int(getattr(c, declared.quantity))].label
        else:
            value = float(getattr(c, declared.quantity))
            text = f"{value:.5g} {declared.unit}" if math.isfinite(value) else "wide"
        if not (default and name in _UNKNOWN_WHEN_EMPTY):
            yield InputLine(declared.label, text, default, name in _MODEL_ONLY)

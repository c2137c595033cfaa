"""Where the studs stand along half the span."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from surrogate.beams.inputs import Refused
from surrogate.inputs.decks import BUNDLED, RIB_PITCH_MM, Catalogue
from surrogate.inputs.defaults import is_default
from surrogate.inputs.design import (
    HEAD_DIAMETER_OVER_D,
    REENTRANT,
    STAGGERED,
    WELD_DIAMETER_OVER_D,
    OneDesign,
)
from surrogate.rules.ec4 import EDGE_DISTANCE_MM
from surrogate.rules.materials import row_width_mm
from surrogate.rules.rule import ribs_across

MAX_ROWS = 200
_MOST_IN_A_ROW = 3
_USUAL_S_Y_MM = 100.0
_LEAST_CREST_MM = 10  # of the sheet between two ribs
_DOVETAIL_MM = 38  # the usual width of a re-entrant deck's dovetail
_SAME_PITCH = 0.03  # 300 mm is 12 in
_SAME_SIZE = 0.01
_LEAST_PITCH_OVER_D = {"ec4": 5, "aisc22": 6}
_BUNDLED = Catalogue()


class Layout(NamedTuple):
    """The rows on half the span, from the support."""

    at_mm: tuple[float, ...]
    counts: tuple[int, ...]  # of studs in each row
    # The n_r at which each row's studs are rated. It is the count, but a lone stud left over among pairs gets 2.
    kinds: tuple[int, ...]
    closest_mm: float
    widest_mm: float

    @property
    def studs(self) -> int:
        return sum(self.counts)

    @property
    def usual_kind(self) -> int:
        """The ``n_r`` at which most of the studs are rated."""
        return max(set(self.kinds), key=lambda kind: kind * self.kinds.count(kind))

    def described(self) -> str:
        """The layout in words, such as "1 row of 2, then 21 rows of 1"."""
        groups = [(self.counts.count(count), count) for count in sorted(set(self.counts), reverse=True)]
        return ", then ".join(f"{rows} row{'s' * (rows > 1)} of {count}" for rows, count in groups)


def known_rib_pitch_mm(deck: str, c: OneDesign) -> float:
    """The rib pitch of the bundled deck of this name, if the connection has that deck's sizes, and else 0."""
    found = _BUNDLED.find(deck)
    if not found or any(found.contradiction(size, getattr(c, size)) for size in ("h_p_mm", "b_0_mm")):
        return 0.0
    return _BUNDLED.rib_pitch_mm(deck)


def likely_rib_pitch_mm(c: OneDesign, pitch_mm: float) -> float:
    """Estimate the rib pitch, from the bundled deck with these sizes or else from a usual one.

    A stud pitch, ``pitch_mm``, is taken to be a multiple of it.
    """
    alike = (
        deck.name
        for deck in BUNDLED
        if all(
            math.isclose(getattr(c, size), float(deck.inputs[size]), rel_tol=_SAME_SIZE)
            for size in ("h_p_mm", "b_0_mm")
        )
    )
    usual_mm = c.b_top_mm + _DOVETAIL_MM if c.slab == REENTRANT else 2 * c.b_0_mm
    likely_mm = RIB_PITCH_MM.get(next(alike, ""), max(usual_mm, least_rib_pitch_mm(c)))
    if not pitch_mm or not ribs_across(c):
        return likely_mm
    return pitch_mm / max(min(round(pitch_mm / likely_mm), pitch_mm // least_rib_pitch_mm(c)), 1)


def least_rib_pitch_mm(c: OneDesign) -> float:
    return max(c.b_top_mm + _LEAST_CREST_MM, c.b_bot_mm)


@dataclass(frozen=True)
class Fitting:
    """How studs can be placed on one beam."""

    c: OneDesign
    code: str
    span_mm: float
    flange_mm: float
    rib_pitch_mm: float
    s_y_mm: float  # as given, or NaN

    def row_of(self, n_r: int) -> OneDesign:
        """The connection with ``n_r`` studs in a row.

        Unless their spacing across the beam is given, it is 100 mm, or less to fit the flange.
        """
        c = self.c
        if n_r == 1:
            return c
        s_y_mm = self.s_y_mm
        if math.isnan(s_y_mm):
            on_flange_mm = (self.flange_mm - c.d_mm - 2 * EDGE_DISTANCE_MM) / (n_r - 1)
            s_y_mm = min(_USUAL_S_Y_MM, max(on_flange_mm, 4 * c.d_mm))
            if c.ribs_along:
                s_y_mm = min(s_y_mm, (self._trough_mm - WELD_DIAMETER_OVER_D * c.d_mm) / (n_r - 1))
        return c._replace(n_r=float(n_r), s_y_mm=s_y_mm)

    @property
    def most_on_half(self) -> int:
        """The most studs that fit on half the span."""
        if ribs_across(self.c):
            return self._ribs * self._most_in_a_row
        per_row = self._most_in_a_row if is_default(self.c.defaults, "n_r") else int(self.c.n_r)
        return per_row * min(self._rows_at_least_pitch, MAX_ROWS)

    def at_pitch(self, pitch_mm: float) -> Layout:
        """Lay out rows of ``n_r`` studs at a given pitch, the innermost half a pitch from mid-span.

        A pitch that is no multiple of the ribs' is taken as a mean.
        """
        c = self.c
        if ribs_across(c) and pitch_mm < max(least_rib_pitch_mm(c), (1 - _SAME_PITCH) * self.rib_pitch_mm):
            ribs = f"are {c.b_top_mm:g} mm wide"
            if pitch_mm >= least_rib_pitch_mm(c):
                ribs = f"lie {self.rib_pitch_mm:g} mm apart"
            raise Refused(
                "pitch_mm",
                f"ribs that {ribs} cannot repeat every {pitch_mm:g} mm: "
                "give the deck's pitch or a multiple of it, and put further studs in n_r",
            )
        if pitch_mm < 2 * c.d_mm:
            raise Refused("pitch_mm", f"{pitch_mm:g} mm is less than twice the diameter of {c.d_mm:g} mm")
        rows = self._whole(pitch_mm)
        if not 2 <= rows <= MAX_ROWS:
            raise Refused(
                "pitch_mm", f"half the span needs 2 to {MAX_ROWS} rows, but {pitch_mm:g} mm gives {rows}"
            )
        ribs_apart = pitch_mm / self.rib_pitch_mm if ribs_across(c) else 1.0
        if abs(ribs_apart / round(ribs_apart) - 1) > _SAME_PITCH:
            return self._in_ribs(rows * int(c.n_r))
        counts = (int(c.n_r),) * rows
        return Layout(self._stations_mm(pitch_mm), counts, counts, pitch_mm, pitch_mm)

    def of_count(self, on_half: int) -> Layout:
        """Spread a given number of studs evenly, in rows of ``n_r``.

        If they do not all fit, rows get more studs: in ribs, from the supports inwards.
        """
        if ribs_across(self.c):
            if on_half > self.most_on_half or not 2 <= self._ribs <= MAX_ROWS:
                raise Refused(
                    "studs",
                    f"{2 * on_half} studs do not fit: the span has {2 * self._ribs} ribs, {self.rib_pitch_mm:g} mm "
                    f"apart, and each holds {self._most_in_a_row} at most on this flange",
                )
            return self._in_ribs(on_half)
        per_row = int(self.c.n_r)
        if is_default(self.c.defaults, "n_r"):
            per_row = min(math.ceil(on_half / max(self._rows_at_least_pitch, 1)), self._most_in_a_row)
        counts = _shared(on_half, per_row)
        pitch_mm = self.span_mm / 2 / len(counts)
        if pitch_mm < 2 * self.c.d_mm or len(counts) > MAX_ROWS:
            raise Refused(
                "studs", f"{2 * on_half} studs do not fit: rows of {per_row} would be {pitch_mm:.0f} mm apart"
            )
        return Layout(self._stations_mm(pitch_mm), counts, (per_row,) * len(counts), pitch_mm, pitch_mm)

    def _in_ribs(self, on_half: int) -> Layout:
        n_r = int(self.c.n_r)
        ribs_mm = self._stations_mm(self.rib_pitch_mm)
        counts = _shared(on_half, n_r)
        if len(counts) > len(ribs_mm):
            each, more = divmod(on_half, len(ribs_mm))
            counts = (each + 1,) * more + (each,) * (len(ribs_mm) - more)
        apart = len(ribs_mm) / len(counts)
        at_mm = tuple(ribs_mm[int((row + 0.5) * apart)] for row in range(len(counts)))
        kinds = tuple(max(count, n_r) for count in counts)
        return Layout(
            at_mm, counts, kinds, int(apart) * self.rib_pitch_mm, math.ceil(apart) * self.rib_pitch_mm
        )

    def _stations_mm(self, pitch_mm: float) -> tuple[float, ...]:
        return tuple((self.span_mm / 2 - pitch_mm * (np.arange(self._whole(pitch_mm), 0, -1) - 0.5)).tolist())

    def _whole(self, pitch_mm: float) -> int:
        return math.floor(self.span_mm / 2 / pitch_mm + 1e-6)

    @property
    def _ribs(self) -> int:
        return self._whole(self.rib_pitch_mm)

    @property
    def _rows_at_least_pitch(self) -> int:
        return self._whole(_LEAST_PITCH_OVER_D[self.code] * self.c.d_mm)

    @property
    def _trough_mm(self) -> float:
        return min(self.c.b_top_mm, self.c.b_bot_mm)

    @property
    def _most_in_a_row(self) -> int:
        most = int(self.c.n_r)
        room_mm = min(self.flange_mm, self._trough_mm) if self.c.ribs_along else self.flange_mm
        while most < _MOST_IN_A_ROW and self.c.position != STAGGERED:
            wider = self.row_of(most + 1)
            if row_width_mm(wider) > room_mm or wider.s_y_mm < HEAD_DIAMETER_OVER_D * wider.d_mm:
                break
            most += 1
        return most


def _shared(studs: int, per_row: int) -> tuple[int, ...]:
    """Share studs among rows: all are full but the innermost, which takes the rest."""
    full, rest = divmod(studs, per_row)
    return (per_row,) * full + (rest,) * (rest > 0)

"""One export may hold several specimens, side by side or one after another. Each is a test of its own."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.notation.column import text_of
from surrogate.records.blocks import Block
from surrogate.records.channel import Channel, Role, specimen_named
from surrogate.records.choice import called
from surrogate.records.lines import DENSE_READINGS, MIN_READINGS, is_number, is_word

Rows = NDArray[np.intp]

_TAG = re.compile(
    r"(?<![a-z])(?!ch|lc|lvdt|load|force|slip|disp|jack|ram|act|cell|cyl|slab|side)[a-z]+[ -]?\d+",
    re.IGNORECASE,
)
# S1 or PO-2, but not a load's symbol or a logger's input.
_SPECIMEN_MARK = re.compile(r"(?![pfqvnrl] ?\d|ai|ch|lc)[a-z]{1,2}[ -]?\d+", re.IGNORECASE)
# No preload cycle slips so far.
_LEAST_TEST_SLIP_MM = 1.5


class Curve(NamedTuple):
    """The channels of one specimen among several that stand side by side."""

    channels: list[Channel]
    name: str


class Title(NamedTuple):
    """What stands above a block of readings."""

    name: str = ""
    is_specimen: bool = False


def side_by_side(first: Block, wanted: Sequence[str]) -> list[Curve]:
    """The channels of each specimen, where several stand side by side; else all the channels as one.

    Two jacks of one specimen may look the same, so something more must show that they are separate tests.
    ``wanted`` holds the channels that the user named: loads from several groups are added, as one test.
    """
    channels = [channel for channel in first.channels if channel.name or channel.unit_text]
    groups = _repeats(channels, _header) or _repeats(channels, _kind) or _by_name(first, channels)
    shared = [channel for channel in channels if not any(channel in group for group in groups)]
    names = _titles(first, groups) or _tags(groups)
    chosen = [
        Curve(sorted([*shared, *group]), names[place] if names else str(place + 1))
        for place, group in enumerate(groups)
        if all(called([*shared, *group], name) for name in wanted)
    ]
    same_headers = len({tuple(map(_header, group)) for group in groups}) == 1
    lengths = {
        sum(c.place < len(row) and is_number(row[c.place]) for _, row in first.rows) for c, *_ in groups
    }
    look_apart = same_headers or len(lengths) > 1 or len(first.rows) < DENSE_READINGS or len(chosen) == 1
    if chosen and (names or (look_apart and not any(channel.is_time for channel in shared))):
        return chosen
    return [Curve(first.channels, "")]


def _header(channel: Channel) -> str:
    return re.sub(r"\.\d{1,2}$", "", channel.name)  # pandas numbers a repeated header so


def _by_name(first: Block, channels: list[Channel]) -> list[list[Channel]]:
    """A group for each load that is named after a specimen, with the slips of that name. The loads may share a slip."""
    loads = [c for c in channels if _kind(c) == "force" or specimen_named([c.bare_name])]
    if len(loads) < 2 or any(channel.is_time for channel in channels):
        return []
    alone = [[load] for load in loads]
    names = _titles(first, alone) or _tags(alone)
    if not names or not all(_SPECIMEN_MARK.fullmatch(name) or specimen_named([name]) for name in names):
        return []
    if len(channels) == len(loads) + 1:
        return alone
    groups = [[channel for channel in channels if name in _TAG.findall(channel.bare_name)] for name in names]
    return groups if sum(map(len, groups)) == len(channels) and min(map(len, groups)) > 1 else []


def _repeats(channels: list[Channel], key: Callable[[Channel], str]) -> list[list[Channel]]:
    """Two or more groups of channels that are alike in ``key``, and hold every load between them."""
    counts = Counter(map(key, channels))
    repeated = [channel for channel in channels if counts[key(channel)] > 1]
    keys = list(map(key, repeated))
    if len(set(keys)) < 2 or any(
        _kind(channel) == "force" for channel in channels if channel not in repeated
    ):
        return []
    for size in range(2, len(keys) // 2 + 1):
        if keys == keys[:size] * (len(keys) // size):
            return [repeated[at : at + size] for at in range(0, len(keys), size)]
    return []


def _kind(channel: Channel) -> str:
    if channel.unit:
        return channel.unit.dimension
    if channel.role in (Role.UNKNOWN, Role.OTHER):
        return channel.family
    return "force" if channel.role is Role.LOAD else "length"


def _titles(first: Block, groups: Sequence[Sequence[Channel]]) -> list[str]:
    """The names in a row above the headers that has one for each group."""
    for cells in reversed(first.head):
        found = [{text_of(cells[c.place]) for c in group if c.place < len(cells)} - {""} for group in groups]
        is_header = found == [{channel.name for channel in group} for group in groups]
        if (
            not is_header
            and all(len(texts) == 1 for texts in found)
            and len(set().union(*found)) == len(groups)
        ):
            return [texts.pop() for texts in found]
    return []


def _tags(groups: Sequence[Sequence[Channel]]) -> list[str]:
    """The S1 of "S1 load" and "S1 slip", if each group has its own."""
    shared = [set.intersection(*(set(_TAG.findall(c.bare_name)) for c in group)) for group in groups]
    tags = [min(found) for found in shared if found]
    return tags if len(set(tags)) == len(groups) else []


def title_of(block: Block) -> Title:
    """The name above a block: that of "Specimen: A2", or else a line that holds nothing else."""
    rows = [[text for text in map(text_of, cells) if text] for cells in reversed(block.head)]
    if name := next(filter(None, map(specimen_named, rows)), ""):
        return Title(name, is_specimen=True)
    return Title(next((texts[0][:40] for texts in rows if len(texts) == 1 and is_word(texts[0])), ""))


def one_after_another(
    load_kn: NDArray[np.float64],
    gauges_mm: NDArray[np.float64],
    titles: Mapping[int, Title],
    labels: NDArray[np.object_] | None,
    is_timed: bool,
) -> list[tuple[Rows, str]]:
    """The readings of each test, with its name if it has one.

    ``titles`` has the reading at which each block starts, and ``labels`` each reading's specimen. Names part the
    readings only if each part is a whole test, since a logger may name the stages of one test alike.
    """
    if len(load_kn) < 2 * MIN_READINGS:
        return [(np.arange(len(load_kn)), "")]
    readings = _Readings(load_kn, gauges_mm)
    titled = {at: title.name for at, title in titles.items() if title.is_specimen}
    for names in (pd.Series(labels, dtype="string"), pd.Series(titled, dtype="string")):
        places, distinct = pd.factorize(names[names != ""].reindex(range(len(load_kn))).ffill().bfill())
        if 1 < len(distinct) <= len(load_kn) / MIN_READINGS:
            named = [(np.flatnonzero(places == place), str(name)) for place, name in enumerate(distinct)]
            if all(readings.is_test(rows) for rows, _ in named):
                return named
    starts = readings.unloaded_starts(titles.keys()) or ([] if is_timed else readings.digitised_starts())
    return [
        (np.arange(start, end), titles.get(start, Title()).name)
        for start, end in pairwise([0, *starts, len(load_kn)])
    ]


class _Readings:
    """The load and the gauge that moves most, without gaps, for telling where one test ends and the next starts."""

    def __init__(self, load_kn: NDArray[np.float64], gauges_mm: NDArray[np.float64]) -> None:
        channels = pd.DataFrame([load_kn, *gauges_mm]).T.ffill().bfill().fillna(0).to_numpy().T
        self._load = np.abs(channels[0])
        self._slip = max(channels[1:], key=_travel)
        self._peak = float(np.percentile(self._load, 98))
        self._travel = _travel(self._slip)

    def is_test(self, rows: Rows) -> bool:
        """Whether readings are a whole test: preload cycles reach neither most of the load nor much slip."""
        load, slip = self._load[rows], self._slip[rows]
        if len(rows) < MIN_READINGS or load.max() < 0.1 * self._peak:
            return False
        nearest = np.abs(slip).argmin()
        from_origin = abs(slip[nearest]) < 0.15 * _travel(slip) and load[nearest] < 0.8 * load.max()
        if load[0] > 0.3 * load.max() and not from_origin:
            return False
        return _travel(slip) > min(0.25 * self._travel, _LEAST_TEST_SLIP_MM) or load.max() > 0.6 * self._peak

    def unloaded_starts(self, block_starts: Collection[int]) -> list[int]:
        """The readings at which a new test starts: no load, and the slip further back than unloading could take it."""
        load, slip, peak = self._load, self._slip, self._peak
        leaps = np.abs(np.diff(slip, prepend=slip[0]))
        starts = [0]
        for cut in np.flatnonzero((leaps > 0.02 * self._travel) & (load < 0.2 * peak)).tolist():
            before = np.arange(starts[-1], cut)
            share = leaps[cut] / max(_travel(slip[before]), 1e-9)
            if not (share > 0.3 if cut in block_starts else share > 0.7 and load[cut] < 0.05 * peak):
                continue
            # A new test takes up load long before it has slipped that far again. After a dropout, it does not.
            regained = np.flatnonzero(np.abs(slip[cut:] - slip[cut]) > leaps[cut] / 2)
            loaded = load[cut : cut + regained[0] if len(regained) else None] > 0.15 * peak
            if loaded.sum() >= 2 and self.is_test(before) and self.is_test(np.arange(cut, len(load))):
                starts.append(cut)
        return starts[1:]

    def digitised_starts(self) -> list[int]:
        """Where each of several curves starts, if each is in order of slip but lacks its origin."""
        load, slip = self._load, self._slip
        starts = np.flatnonzero(np.diff(slip) < -0.05 * self._travel) + 1
        curves = np.split(np.arange(len(slip)), starts)
        from_start = all(slip[rows[-1]] > max(6 * slip[rows[0]], _LEAST_TEST_SLIP_MM) for rows in curves)
        # Where the load is off, it is unloading or a dropout.
        if not from_start or (load[starts] < 0.05 * self._peak).any() or not all(map(self.is_test, curves)):
            return []
        # Two passes along one curve agree.
        gaps = (np.abs(np.interp(slip[b], slip[a], load[a]) - load[b]) for a, b in pairwise(curves))
        return starts.tolist() if all(np.median(gap) > 0.02 * self._peak for gap in gaps) else []


def _travel(slip: NDArray[np.float64]) -> float:
    """The range, without spikes."""
    return float(np.ptp(np.percentile(slip, [2, 98])))

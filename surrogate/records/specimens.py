"""One export may hold several specimens, side by side or one after another. Each is a test of its own."""

import re
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from surrogate.inputs.words import squeezed
from surrogate.notation.column import text_of
from surrogate.records.blocks import Block
from surrogate.records.channel import Channel, Role
from surrogate.records.choice import called
from surrogate.records.lines import is_number, is_word

MIN_READINGS = 5
# With fewer readings than this, noise and spikes cannot be told from the curve.
DENSE_READINGS = 50
_SPECIMEN = re.compile(
    r"(specimen|sample|test|series|curve|dataset|probe|versuch|éprouvette|试件|试样)(id|no|nr|name|number|编号)?|id"
)
_TAG = re.compile(r"(?<![a-z])(?!ch|lc|lvdt|load|force|slip|disp)[a-z]+[ -]?\d+", re.IGNORECASE)


class Curve(NamedTuple):
    """The channels of one specimen among several that stand side by side."""

    channels: list[Channel]
    name: str


def side_by_side(first: Block, wanted: Sequence[str]) -> list[Curve]:
    """The groups of columns that repeat a load and its slip, or else all the channels as one.

    Two jacks of one specimen may look the same, so something more must show that they are separate tests.
    ``wanted`` holds the channels that the user named: loads from several groups are added, as one test.
    """
    channels = [channel for channel in first.channels if channel.name or channel.unit_text]
    groups = _repeats(channels, lambda channel: channel.name) or _repeats(channels, _kind)
    shared = [channel for channel in channels if not any(channel in group for group in groups)]
    names = _titles(first, groups) or _tags(groups)
    chosen = [
        Curve(sorted([*shared, *group]), names[place] if names else str(place + 1))
        for place, group in enumerate(groups)
        if all(called(group, name) for name in wanted)
    ]
    same_headers = len({tuple(channel.name for channel in group) for group in groups}) == 1
    lengths = {
        sum(c.place < len(row) and is_number(row[c.place]) for _, row in first.rows) for c, *_ in groups
    }
    look_apart = same_headers or len(lengths) > 1 or len(first.rows) < DENSE_READINGS or len(chosen) == 1
    if chosen and (names or (look_apart and not any(channel.is_time for channel in shared))):
        return chosen
    return [Curve(first.channels, "")]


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
        if found and all(len(texts) == 1 for texts in found) and len(set().union(*found)) == len(groups):
            return [texts.pop() for texts in found]
    return []


def _tags(groups: Sequence[Sequence[Channel]]) -> list[str]:
    """The S1 of "S1 load" and "S1 slip", if each group has its own."""
    shared = [set.intersection(*(set(_TAG.findall(c.bare_name)) for c in group)) for group in groups]
    tags = [min(found) for found in shared if found]
    return tags if len(set(tags)) == len(groups) else []


def specimen_channel(channels: Sequence[Channel]) -> Channel | None:
    """The column that names each reading's specimen, if there is one."""
    return next((channel for channel in channels if _SPECIMEN.fullmatch(squeezed(channel.name))), None)


def title_of(block: Block) -> str:
    """The specimen's name above a block: "Specimen: A2", or a line that holds nothing else."""
    rows = [[text for text in map(text_of, cells) if text] for cells in reversed(block.head)]
    for texts in rows:
        key, _, value = re.sub("[=：]", ":", ":".join(texts)).partition(":")
        if len(texts) <= 2 and value.strip(": ") and _SPECIMEN.fullmatch(squeezed(key)):
            return value.strip(": ")[:40]
    return next((texts[0][:40] for texts in rows if len(texts) == 1 and is_word(texts[0])), "")


def one_after_another(
    load_kn: NDArray[np.float64],
    gauges_mm: NDArray[np.float64],
    titles: Mapping[int, str],
    labels: NDArray[np.object_] | None,
) -> list[tuple[NDArray[np.intp], str]]:
    """The readings of each test, with its name if it has one.

    ``titles`` has the reading at which each block starts. A logger starts new blocks within a test too, so the
    readings decide: a whole test has ended, and the slip is back where no unloading could take it.
    """
    everything = np.arange(len(load_kn))
    channels = pd.DataFrame([load_kn, *gauges_mm]).T.ffill().bfill().fillna(0).to_numpy().T
    if len(load_kn) < 2 * MIN_READINGS:
        return [(everything, "")]
    load = np.abs(channels[0])
    slip = max(channels[1:], key=_travel)
    peak, travel = float(np.percentile(load, 98)), _travel(slip)

    def is_test(rows: NDArray[np.intp]) -> bool:
        """Whether readings are a whole test: preload cycles reach neither most of the load nor much slip."""
        if (
            len(rows) < MIN_READINGS
            or load[rows].max() < 0.25 * peak
            or load[rows[0]] > 0.3 * load[rows].max()
        ):
            return False
        return _travel(slip[rows]) > 0.25 * travel or load[rows].max() > 0.6 * peak

    if labels is not None:
        places, names = pd.factorize(pd.Series(labels).replace("", None).ffill().bfill())
        if 1 < len(names) <= len(load) / MIN_READINGS:
            labelled = [(np.flatnonzero(places == place), str(name)) for place, name in enumerate(names)]
            if all(is_test(rows) for rows, _ in labelled):
                return labelled
    starts = [0]
    for cut in (
        np.flatnonzero((np.abs(np.diff(slip)) > 0.02 * travel) & (load[1:] < 0.2 * peak)) + 1
    ).tolist():
        before = everything[starts[-1] : cut]
        leap = abs(slip[cut] - slip[cut - 1])
        share = leap / max(_travel(slip[before]), 1e-9)
        if not (share > 0.3 if cut in titles else share > 0.7 and load[cut] < 0.05 * peak):
            continue
        # A new test takes up load long before it has slipped that far again. After a dropout, it does not.
        regained = np.flatnonzero(np.abs(slip[cut:] - slip[cut]) > leap / 2)
        loaded = load[cut : cut + regained[0] if len(regained) else None] > 0.15 * peak
        if loaded.sum() >= 2 and is_test(before) and is_test(everything[cut:]):
            starts.append(cut)
    return [(everything[start:end], titles.get(start, "")) for start, end in pairwise([*starts, len(load)])]


def _travel(slip: NDArray[np.float64]) -> float:
    """The range, without spikes."""
    return float(np.ptp(np.percentile(slip, [2, 98])))

"""The layout of metrics.json as this release writes it. A model of an older format has only some of it.

An error is the RMS of ln(test / predicted), and a coverage is the share of tests inside their 90 % interval.
"""

from collections.abc import Hashable
from typing import NotRequired

from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

Statistic = float | None  # None where there are too few tests to give it


class Scores(TypedDict):
    """The fields of ``evidence.scores.Score``."""

    n: int
    mean: Statistic
    cov: Statistic
    rms_log: Statistic
    unsafe_share: Statistic
    b: Statistic
    v_delta: Statistic


class ResistanceScores(Scores):
    rms_log_by_study: float  # with each study weighted equally


class SlipScores(Scores):
    studies: int
    coverage: Statistic
    constant_rms_log: Statistic


class Lead(TypedDict):
    """A rule's error minus the model's, with its 90 % interval."""

    lead: float
    low: float
    high: float


class Interval(TypedDict):
    coverage: float
    coverage_by_study: float
    median_ratio: float  # of the upper bound to the lower
    below_5pct_fractile: float


class UndefinedSlips(TypedDict):
    """The tests whose source does not say whether its slip is s_m, s_u or something between."""

    n: int
    inside: int  # the predicted s_m to s_u
    rms_log: Statistic
    constant_rms_log: Statistic


class Ductility(TypedDict):
    """Brier scores of the chance of a 6 mm slip capacity: the model's, and that of the tests' own rate."""

    brier: Statistic
    base_rate: Statistic
    base_rate_brier: Statistic


class FailureModes(TypedDict):
    n: int
    agreement: float
    likely: int  # tests for which one mode is likely enough to be named
    likely_and_right: int
    commonest: str
    commonest_agreement: float


class Group(TypedDict):
    """The scores on one study, or on one position of the stud."""

    surrogate: Scores
    ec4: Scores
    beta: Scores
    coverage: float


class SameTests(TypedDict):
    rule: Scores
    surrogate: Scores
    constant: Scores


class BesideRule(TypedDict):
    label: str
    all: SameTests  # that the rule applies to
    in_range: SameTests


class LeftOut(TypedDict):
    """The scores when each study is predicted by a model that was corrected without it."""

    tests: int
    studies: int
    q_m: dict[str, ResistanceScores]
    lead: dict[str, Lead]
    interval_90: Interval
    s_m: SlipScores
    s_u90: SlipScores
    between: UndefinedSlips
    ductile: Ductility
    failure: FailureModes
    by_study: dict[str, Group]
    by_position: dict[str, Group]
    alternatives: dict[str, Scores]  # the model built from less data
    rules: list[dict[Hashable, object]]  # the rows of ``compare``
    beside_rules: dict[str, BesideRule]


class Halves(TypedDict):
    """The error on half of a laboratory's tests, without and with ``--laboratory``."""

    unnamed: Statistic
    named: Statistic


class Laboratories(Halves):
    by_study: dict[str, Halves]
    s_u90: dict[str, Halves]


class GroupMeans(Scores):
    ec4: Statistic  # EN 1994's error on the same means


class Summaries(TypedDict):
    means: dict[str, GroupMeans]  # of solid-slab tests, by kind of concrete
    medians: list[dict[Hashable, object]]  # each class of deck test, with its measured and predicted slips


class HeldOut(TypedDict):
    """The errors on FE runs that were kept from training, by kind of emulator."""

    runs: int
    q_m_rms: dict[str, float]
    curve_rms: dict[str, float]
    s_m_rms: dict[str, float]
    s_u90_rms: dict[str, float]
    failure_agreement: dict[str, float]


class EmulatorScores(TypedDict):
    """The fields of the emulator's ``Record`` that the gates and the report read."""

    effort: dict[str, int]
    boosted_weight: float
    boosted_curve_weight: float
    held_out: dict[str, HeldOut]


class Metrics(TypedDict):
    left_out: LeftOut
    baselines: dict[str, dict[str, float]]  # errors by plain model, then by kind of split
    laboratory: Laboratories
    trust: dict[str, float]
    summaries: Summaries
    emulator: EmulatorScores
    data: dict[str, int]  # rows of each kind
    trends: dict[str, float]
    orderings: dict[str, float]
    export_difference: NotRequired[float]  # added last, as it must not be rounded

"""Predictors and design rules scored against push-out tests. See docs/rules.md."""

from surrogate.evidence.scores import Score, compare, score

__all__ = ["Score", "compare", "score"]

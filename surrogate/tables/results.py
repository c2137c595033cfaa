"""Moved to ``writing.results``."""

from surrogate.tables.writing.results import with_results

__all__ = ["with_results"]

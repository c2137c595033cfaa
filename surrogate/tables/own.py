"""Moved to ``headers.vocabulary``."""

from surrogate.tables.headers.vocabulary import OwnColumn

__all__ = ["OwnColumn"]

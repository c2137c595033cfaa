"""Moved to ``formats.grid`` and ``notation.column``."""

from surrogate.tables.formats.grid import warn
from surrogate.tables.notation.column import text_of

__all__ = ["text_of", "warn"]

"""Moved to ``formats.grid``."""

from surrogate.tables.formats.grid import text_of, warn

__all__ = ["text_of", "warn"]

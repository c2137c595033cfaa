"""Moved to ``writing.display``."""

from surrogate.tables.writing.display import GAP, aligned, readable, shown

__all__ = ["GAP", "aligned", "readable", "shown"]

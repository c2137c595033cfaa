"""Reading users' tables as people save them, and writing results.

A file goes through ``formats``, ``headers``, ``cells`` and ``guards``, which ``reader`` and ``checker`` join,
and its results through ``writing``. Each imports only from those before it.
"""

from surrogate.inputs.push_tests import measured_curves
from surrogate.tables.formats.grid import InputWarning
from surrogate.tables.reader import read_table, read_tests
from surrogate.tables.writing.writer import write_table

__all__ = ["InputWarning", "measured_curves", "read_table", "read_tests", "write_table"]

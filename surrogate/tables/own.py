"""Numeric columns that one command reads beside a connection's, such as a beam's span."""

from typing import NamedTuple


class OwnColumn(NamedTuple):
    """A column whose name ends in its unit: _m, _mm, _mpa, _kn or _kn_per_m.

    ``aliases`` are users' other headers for it, in lower case letters and digits, parted by spaces.
    An empty cell is NaN, or a bad row if the column is ``required``. Its range is the command's to check.
    """

    name: str
    aliases: str = ""
    required: bool = False

"""Simply supported composite beams: from a schedule to a code's verdict, and an analysis on the predicted curve."""

from surrogate.beams.results import analyse_beam, check_beams
from surrogate.beams.sheet import beam_sheet

__all__ = ["analyse_beam", "beam_sheet", "check_beams"]

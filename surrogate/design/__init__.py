"""From a prediction to a decision: design values, layouts and the composite beam."""

from surrogate.design.beams import analyse_beam, check_beams
from surrogate.design.layouts import rank_layouts
from surrogate.design.sheet import calculation_sheet
from surrogate.design.values import design_values

__all__ = ["analyse_beam", "calculation_sheet", "check_beams", "design_values", "rank_layouts"]

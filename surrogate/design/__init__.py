"""From a prediction to a decision: a stud's design values, its sheet and its layouts."""

from surrogate.design.layouts import rank_layouts
from surrogate.design.sheet import calculation_sheet
from surrogate.design.values import design_values

__all__ = ["calculation_sheet", "design_values", "rank_layouts"]

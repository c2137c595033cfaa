"""From a prediction to a decision: design values, layouts and the composite beam."""

from surrogate.design.beams import analyse_beam, check_beams

__all__ = ["analyse_beam", "check_beams"]

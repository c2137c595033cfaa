"""From a prediction to a decision: design values, layouts and the composite beam."""

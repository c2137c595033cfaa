"""From a data logger's record of a push-out test to its envelope, its measures and a series' values."""

"""Learning the solver from its runs."""

"""The explicit finite-element model of a push-out test. docs/solver.md gives the theory."""

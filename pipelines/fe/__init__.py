"""The stages that run the solver: one analysis, a campaign, and the validation."""

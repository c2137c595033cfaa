"""The stage behind ``studslip validate``: the solver against published FE results and tests."""

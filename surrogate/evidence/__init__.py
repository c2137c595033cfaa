"""Push-out tests as evidence: scores, repeats and inputs that were not reported."""

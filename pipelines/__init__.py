"""What users run: one module per stage, and the command line."""

"""Figures, one module per subject. They need the ``plot`` extra."""

"""Cells to inputs, in our words and units."""

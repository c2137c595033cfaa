"""Bytes to a grid of cells, with a module for each kind of file."""

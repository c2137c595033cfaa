"""Results to a file or a terminal."""

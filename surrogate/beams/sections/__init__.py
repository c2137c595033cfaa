"""Steel I-sections: their shape, their names and their grades."""

"""How people write numbers, units and words, whether in a header or in a cell."""

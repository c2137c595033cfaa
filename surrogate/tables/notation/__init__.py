"""How people write numbers and words, whether in a header or in a cell."""

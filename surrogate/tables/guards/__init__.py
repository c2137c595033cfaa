"""What was not read, or could be read two ways, and would change the answer."""

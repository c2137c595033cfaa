"""What each column means, and which rows are data."""

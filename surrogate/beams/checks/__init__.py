"""The checks of EN 1994-1-1 and AISC 360-22. No model plays a part. N, mm and MPa throughout."""

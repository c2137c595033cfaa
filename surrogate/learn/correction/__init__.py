"""Correcting the emulator towards tests, and judging that by study."""

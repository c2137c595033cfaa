"""Training: the emulator of the solver, its correction towards tests, and the export. See docs/method.md."""

"""The ``studslip`` command. Each command has a module here, and imports its heavy libraries when it runs."""

from pipelines.cli.app import main

__all__ = ["main"]

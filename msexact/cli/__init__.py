"""The command line."""

from msexact.cli.running import main

__all__ = ["main"]

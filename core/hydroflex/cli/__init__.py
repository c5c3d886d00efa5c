"""The command line. Commands import the numerical libraries only once their arguments have passed."""

from hydroflex.cli.app import main

__all__ = ["main"]

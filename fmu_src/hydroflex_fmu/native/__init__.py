"""The FMU that needs no Python: the C in `src`, compiled once, with the arrays of a body."""

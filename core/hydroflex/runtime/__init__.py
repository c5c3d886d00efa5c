"""The sea and the stepper. This package is copied into the FMU: it needs numpy and numba only."""

"""The case: what the user says about a body. Nothing here imports numpy, so a mistake is reported at once."""

from hydroflex.case.reading import load_case
from hydroflex.case.schema import Case

__all__ = ["Case", "load_case"]

"""Statistics over many seas, headings and seeds."""

from hydroflex.sweep.cluster import cluster
from hydroflex.sweep.driver import sweep
from hydroflex.sweep.output import write_sweep
from hydroflex.sweep.seas import read_seas

__all__ = ["cluster", "read_seas", "sweep", "write_sweep"]

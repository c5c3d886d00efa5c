"""A run of any length, reduced to what a picture can show."""

from collections.abc import Iterable, Iterator

import numpy as np

from hydroflex.arrays import Array

BINS = 4000


class Outline:
    """The least and the greatest value of each column in each of `BINS` spans of time, so that no peak is lost."""

    def __init__(self, stop: float, columns: list[int]) -> None:
        self._stop, self._columns = stop or 1.0, columns
        self._time = np.full(BINS, np.inf)
        self._low, self._high = np.full((BINS, len(columns)), np.inf), np.full((BINS, len(columns)), -np.inf)

    def watching(self, chunks: Iterable[tuple[Array, Array]]) -> Iterator[tuple[Array, Array]]:
        for times, values in chunks:
            places = np.minimum((times / self._stop * BINS).astype(int), BINS - 1)
            bins, starts = np.unique(places, return_index=True)
            kept = values[:, self._columns]
            self._time[bins] = np.minimum(self._time[bins], times[starts])
            self._low[bins] = np.minimum(self._low[bins], np.minimum.reduceat(kept, starts))
            self._high[bins] = np.maximum(self._high[bins], np.maximum.reduceat(kept, starts))
            yield times, values

    def curves(self) -> tuple[Array, Array]:
        """Times, and values (time, column) that go from least to greatest in each span."""
        used = np.isfinite(self._time)
        values = np.stack([self._low[used], self._high[used]], axis=1)
        return np.repeat(self._time[used], 2), values.reshape(-1, len(self._columns))

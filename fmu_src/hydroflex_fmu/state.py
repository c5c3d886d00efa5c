"""A saved state as bytes: the FMU's GUID, little-endian doubles, and a CRC-32 of both."""

import zlib
from typing import NamedTuple
from uuid import UUID

import numpy as np


class State(NamedTuple):
    guid: str
    values: np.ndarray


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4, "little")


def to_bytes(state: State | None) -> bytes:
    content = b"" if state is None else UUID(state.guid).bytes + state.values.astype("<f8").tobytes()
    return content + _checksum(content)


def from_bytes(data: bytes) -> State | None:
    """None if the bytes are damaged."""
    content = data[:-4]
    if len(content) < 16 or len(content) % 8 or _checksum(content) != data[-4:]:
        return None
    return State(str(UUID(bytes=content[:16])), np.frombuffer(content[16:], "<f8").astype(float))

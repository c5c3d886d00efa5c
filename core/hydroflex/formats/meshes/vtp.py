"""VTK's XML PolyData: polygons and triangle strips, as text, base64 or raw bytes, compressed or not."""

import base64
import lzma
import re
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from hydroflex.arrays import Array
from hydroflex.errors import InputError
from hydroflex.formats.meshes.lines import LARGEST
from hydroflex.formats.meshes.polygons import polygon_panels
from hydroflex.formats.records import MeshFile
from hydroflex.formats.text import read_text

_MOST = 5_000_000  # values of all the arrays that are read, once unpacked
_MOST_TAGS = 100_000
_UNPACKERS: dict[str, Any] = {
    "vtkZLibDataCompressor": zlib.decompressobj,
    "vtkLZMADataCompressor": lzma.LZMADecompressor,
}
_AGAIN = "Export it again, or as STL."


def read_vtp(path: Path, limit: int) -> MeshFile:
    try:
        file = _File(path, limit)
        pieces = [_piece(file, piece) for piece in file.root.iterfind("PolyData/Piece")]
    except InputError:
        raise
    except ElementTree.ParseError as error:
        raise InputError(f"{path}, line {error.position[0]}: the XML is cut off or damaged. {_AGAIN}") from None
    except (ValueError, TypeError, LookupError, OverflowError, zlib.error, lzma.LZMAError) as error:
        raise InputError(f"{path}: this VTK file is cut off or damaged ({str(error)[:100]}). {_AGAIN}") from None
    return MeshFile(path, np.concatenate([np.empty((0, 4, 3)), *pieces]))


class _File:
    def __init__(self, path: Path, limit: int) -> None:
        self.path, self._room = path, _MOST
        data = path.read_bytes()
        # Raw bytes are no XML, so whatever is appended is set aside first.
        if not (start := re.search(rb"<AppendedData[^<>]{0,99}raw[^<>]{0,99}>\s*_", data)):
            data = read_text(path, limit).lstrip().encode()
            start = re.search(rb"<AppendedData[^<>]{0,99}>\s*_", data)
        self._raw, self._appended = bool(start and b"raw" in start[0]), b""
        if start:
            self._appended, end, _ = data[start.end() :].rpartition(b"</AppendedData>")
            data = data[: start.start()] + (b"</VTKFile>" if end else b"")
        if b"<!DOCTYPE" in data or data.count(b"<") > _MOST_TAGS:
            raise InputError(f"{path}: XML with a DOCTYPE, or with over {_MOST_TAGS:,} tags, is not read. {_AGAIN}")
        self.root = ElementTree.fromstring(data.decode(errors="replace"))
        self._order = {"LittleEndian": "<", "BigEndian": ">"}[self.root.get("byte_order", "LittleEndian")]
        self._header = self._type(self.root.get("header_type", "UInt32"))
        self._offsets = np.unique([int(array.attrib["offset"]) for array in self.root.iterfind(".//*[@offset]")])

    def array(self, piece: Element, place: str, count: int) -> Array:
        """The `count` values of the array at `place`."""
        if (element := piece.find(place)) is None or count < 0:
            raise ValueError(f"an array of {place.partition('/')[0]} is missing")
        self._room -= count
        if self._room < 0:
            raise InputError(f"{self.path}: the mesh holds more than {_MOST:,} numbers. Export a coarser one.")
        kind = self._type(element.attrib["type"])
        if element.attrib["format"] == "ascii":
            values = np.array((element.text or "").split(maxsplit=count), dtype=float if kind.kind == "f" else int)
        else:
            values = np.frombuffer(self._unpacked(self._stored(element), count * kind.itemsize), kind)
        if len(values) != count:
            raise ValueError(f"an array has {len(values):,} values and should have {count:,}")
        return values

    def _type(self, name: str) -> np.dtype[Any]:
        if not re.fullmatch(r"(U?Int|Float)\d+", name):
            raise ValueError(f"{name} is no type of number")
        return np.dtype(name.lower()).newbyteorder("<" if self._order == "<" else ">")

    def _stored(self, element: Element) -> bytes:
        if element.attrib["format"] == "appended":
            start = int(element.attrib["offset"])
            data = self._appended[start : next(iter(self._offsets[self._offsets > start]), None)]
            if self._raw:
                return data
        else:
            data = (element.text or "").encode()
        # The header may be encoded by itself, with padding of its own.
        parts = re.findall(rb"[^=]+=*", data.translate(None, b" \t\r\n"))
        return b"".join(base64.b64decode(part, validate=True) for part in parts)

    def _unpacked(self, data: bytes, size: int) -> bytes:
        first, width = int(np.frombuffer(data, self._header, 1)[0]), self._header.itemsize
        if not (compressor := self.root.get("compressor")):
            return data[width : width + first]
        if compressor not in _UNPACKERS:
            raise InputError(f"{self.path}: {compressor[:40]} is not read. Save the file with ZLib or no compression.")
        at, unpacked = (3 + first) * width, bytearray()
        for length in np.frombuffer(data, self._header, 3 + first)[3:]:
            unpacker = _UNPACKERS[compressor]()
            unpacked += unpacker.decompress(data[at : (at := at + int(length))], size - len(unpacked) + 1)
            if not unpacker.eof or len(unpacked) > size:
                raise ValueError("a compressed block has the wrong length")
        return bytes(unpacked)


def _piece(file: _File, piece: Element) -> Array:
    with np.errstate(invalid="ignore"):
        points = file.array(piece, "Points/DataArray", 3 * int(piece.attrib["NumberOfPoints"])).astype(float)
    if not (np.abs(points) < LARGEST).all():
        raise ValueError("a point is not finite")
    points, panels = points.reshape(-1, 3), [np.empty((0, 4), dtype=int)]
    for kind in ("Polys", "Strips"):
        offsets = f"{kind}/DataArray[@Name='offsets']"
        if f"NumberOf{kind}" not in piece.attrib and piece.find(offsets) is not None:
            raise ValueError(f"NumberOf{kind} is missing")
        if not (count := int(piece.get(f"NumberOf{kind}", 0))):
            continue
        ends = file.array(piece, offsets, count).astype(int)
        nodes = file.array(piece, f"{kind}/DataArray[@Name='connectivity']", int(ends[-1])).astype(int)
        sizes = np.diff(ends, prepend=0)
        if ends.min() < 0 or sizes.min() < 0 or nodes.min() < 0 or nodes.max() >= len(points):
            raise ValueError("a cell uses a point that is not defined")
        for size in np.unique(sizes[sizes > 2]):
            cells = nodes[ends[sizes == size, None] + np.arange(-size, 0)]
            panels.append(polygon_panels(file.path, points, cells) if kind == "Polys" else _strip_triangles(cells))
    return points[np.concatenate(panels)]


def _strip_triangles(strips: Array) -> Array:
    """Every second triangle of a strip runs backwards. A strip repeats a point to turn a corner."""
    first = np.arange(strips.shape[1] - 2)
    triangles = strips[:, np.column_stack([first + first % 2, first + 1 - first % 2, first + 2])].reshape(-1, 3)
    return triangles[(triangles != np.roll(triangles, 1, axis=1)).all(axis=1)][:, [0, 1, 2, 2]]

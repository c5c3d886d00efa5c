"""Decode text files as people really save them."""

import codecs
import re
import stat
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from hydroflex.errors import InputError

# UTF-32 comes first because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Tabs, line ends and the form feeds of Fortran listings are the only control characters in text.
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
# From the stand-ins that `surrogateescape` gives for bytes that are not UTF-8, to Windows-1252.
_WESTERN = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}


class Decoded(NamedTuple):
    text: str
    guessed: bool  # some bytes were not Unicode, and no file says which code page it is in


def read_text(path: Path, limit: int) -> str:
    """The text of a file of at most `limit` bytes, with no byte-order mark and with Unix line ends."""
    return decode_file(path, limit).text


def decode_file(path: Path, limit: int) -> Decoded:
    """`read_text` for files that hold free text, where a wrong code page would pass unnoticed."""
    data = read_bytes(path, limit)
    encoding, guessed = _encoding(data), False
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if encoding == "utf-8":
            # Byte by byte, so that one pasted character does not garble the rest of a UTF-8 file.
            text, guessed = data.decode(encoding, "surrogateescape").translate(_WESTERN), True
        elif error.reason in ("truncated data", "unexpected end of data") and b"\0" * 8 not in data:
            raise InputError(
                f"{path}: the file is cut off inside a character, or is binary. Save it again as UTF-8 text."
            ) from None
        else:
            raise _not_text(path) from None
    # DOS programs end a file with Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if _CONTROL.search(text):
        raise _not_text(path)
    # A Windows file that was converted a second time ends its lines with two returns and a feed.
    return Decoded(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n"), guessed)


def _not_text(path: Path) -> InputError:
    return InputError(f"{path}: this is a binary or damaged file, not text. Save it as plain UTF-8 text.")


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if stat.S_ISDIR(path.stat().st_mode):
            raise InputError(f"{path}: this is a folder. Give the name of a file.")
        with path.open("rb") as file:
            # `read` sets aside all that is asked of it. A pipe has no size.
            data = file.read(min(path.stat().st_size or limit, limit) + 1)
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: no such file. Check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror}). Check its name and its permissions.") from None
    if len(data) > limit:
        raise InputError(
            f"{path}: the file is larger than the limit of {limit:,} bytes. Check that it is the right file."
        )
    return data


def head(path: Path) -> bytes:
    """The first bytes, or none: the reader that follows says why a file cannot be read."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(65_536)
    return b""


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    return _wide_encoding(data[:4096]) if b"\0" in data else "utf-8"


def _wide_encoding(start: bytes) -> str:
    """Without a mark, the right reading is the one that finds most of the bytes to be ASCII text."""

    def ascii_bytes(encoding: str) -> int:
        found = re.findall(r"[\t\n\r -~]", start.decode(encoding, errors="ignore"))
        return len("".join(found).encode(encoding))

    best = max(("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be"), key=ascii_bytes)
    return best if ascii_bytes(best) > len(start) / 4 else "utf-8"

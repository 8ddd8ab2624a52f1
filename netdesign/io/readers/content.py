"""From a file to clean text: gzip, byte-order marks, code pages and line ends."""

import codecs
import gzip
import re
import zlib
from itertools import islice

from netdesign.io.readers.fault import UNKNOWN, Fault
from netdesign.io.storage import MAGIC
from netdesign.model.network import warn
from zdd_core import InputError

MAX_BYTES = 128 << 20  # once unpacked
_PIECE = 1 << 16
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_BINARY = f"{UNKNOWN}: it has a zero byte, so is not a text file"
_WIDE = re.compile("[^\x00-\x7f\ufffd]")
_DECLARED = re.compile(rb"\s*<\?xml[^>]{0,99}encoding=[\"']([\w.-]+)")


def too_large() -> Fault:
    return Fault(f"the content is larger than the limit of {MAX_BYTES >> 20} MiB")


def unpacked(path: str) -> bytes:
    with open(path, "rb") as file:
        packed = file.peek(2)[:2] == b"\x1f\x8b"
        stream = gzip.GzipFile(fileobj=file) if packed else file
        try:  # in pieces, as one read would reserve the whole limit for even the smallest file
            data = b"".join(islice(iter(lambda: stream.read(_PIECE), b""), MAX_BYTES // _PIECE + 1))
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise Fault(f"the gzip data is broken or cut off ({error})") from None
    if data.startswith(MAGIC):
        raise Fault("this is a saved design set, which netdesign.load opens")
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Fault("this is an old or protected Excel file: save it as plain xlsx or CSV")
    if len(data) > MAX_BYTES:
        raise too_large()
    return data


def _marked(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    start = data[:400]
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) // 4 and b"\0\0\0" not in start:
            return encoding
    return None


def _unmarked(data: bytes, path: str) -> str:
    try:
        return data.decode("utf-8")
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        try:
            return data.decode(declared[1].decode())
        except LookupError:
            raise Fault(f"unknown encoding {declared[1].decode()!r}", 1) from None
    readable = data.decode("utf-8", "replace")
    if len(_WIDE.findall(readable)) >= readable.count("\ufffd"):
        raise Fault(
            "the file mixes UTF-8 with other bytes: mend this line, or give encoding=", line
        )
    text = data.decode("cp1252")
    warn(f"{path}, line {line}: not UTF-8, so read as Windows-1252; encoding= overrules that")
    return text


def decoded(data: bytes, encoding: str | None, path: str) -> str:
    chosen = _marked(data) or encoding
    if not chosen and b"\0" in data:
        raise Fault(_BINARY, data.count(b"\n", 0, data.index(b"\0")) + 1)
    try:
        text = _unmarked(data, path) if chosen is None else data.decode(chosen)
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}") from None
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise Fault(f"the text is broken, or needs encoding= ({error})", line) from None
    if "\0" in text:
        raise Fault(_BINARY, text.count("\n", 0, text.index("\0")) + 1)
    return re.sub(r"\r\r\n|\r\n?", "\n", text.lstrip("\ufeff").removesuffix("\x1a"))

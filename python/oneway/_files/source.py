"""Any supported file as pieces of delimited UTF-8 text, so that one parser reads them all."""

import gzip
import io
import os
import sys
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import IO, Any

from oneway._errors import DataError
from oneway._files import limits
from oneway._files.decoding import as_utf8
from oneway._files.parquet import parquet_text
from oneway._files.request import File, Request
from oneway._files.sheets import sheet_text

CHUNK_BYTES = 1 << 20
_GZIP, _PARQUET, _WORKBOOKS = b"\x1f\x8b", b"PAR1", (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_GZIP_FAULTS = (EOFError, zlib.error, gzip.BadGzipFile)
_UNSUPPORTED = {
    (b"BZh91AY",): "compressed with bzip2",
    (b"\xfd7zXZ",): "compressed with xz",
    (b"\x28\xb5\x2f\xfd",): "compressed with Zstandard",
    (b"%PDF-",): "a PDF",
    (b"ARROW1",): "an Arrow file",
    (b"$FL2", b"$FL3"): "an SPSS file",
    (b"<?xml", b"<!DOCTYPE", b"<!doctype", b"<html", b"<table"): "XML or HTML",
    (b'{"', b"[{", b"{\n", b"[\n"): "JSON",
}


@dataclass(frozen=True)
class Source:
    """`unit` is what the user calls a line of it. Text made from a sheet or from Parquet has a known `delimiter`."""

    pieces: Iterator[bytes]
    unit: str = "line"
    delimiter: str | None = None
    first_line: int = 1


def name_of(file: File) -> str:
    if isinstance(file, str | os.PathLike):
        return "standard input" if file == "-" else os.fspath(file)
    return str(getattr(file, "name", "a stream"))


def open_source(request: Request, stack: ExitStack) -> Source:
    """The content tells the format; the name is not trusted. `stack` closes whatever is opened here."""
    stream = _open(request.file, stack)
    if isinstance(stream.read(0), str):
        request.encoding = "UTF-8"
    chunks = _chunks(stream)
    first = next(chunks, b"")
    if is_compressed := first.startswith(_GZIP):
        chunks = _gunzipped(chain([first], chunks))
        first = next(chunks, b"")
    chunks = chain([first], chunks)
    if first.startswith(_WORKBOOKS):
        return Source(sheet_text(_whole(chunks), request), "row", ",")
    if request.sheet is not None:
        raise DataError(f"{request.option('sheet')} applies only to a workbook, and this file is not one")
    if first.startswith(_PARQUET + b"\x15"):
        file = stream if stream.seekable() and not is_compressed else _whole(chunks)
        return Source(parquet_text(file, request), "row", ",", first_line=0)
    for starts, kind in _UNSUPPORTED.items():
        if first.startswith(starts):
            raise DataError(f"the file is {kind}; give delimited text (plain or gzip), a workbook or Parquet")
    return Source(as_utf8(chunks, request))


def _open(file: File, stack: ExitStack) -> IO[Any]:
    if not isinstance(file, str | os.PathLike):
        if not hasattr(file, "read"):
            raise DataError(f"the file must be a path or an open file; got a {type(file).__name__}")
        return file
    if file != "-":
        return stack.enter_context(Path(os.path.expanduser(file)).open("rb"))
    if sys.stdin is None:
        raise DataError("standard input is closed")
    return getattr(sys.stdin, "buffer", sys.stdin)


def _chunks(stream: IO[Any] | gzip.GzipFile) -> Iterator[bytes]:
    """Chunks that end with a line where they can, and hold whole the character that decides the encoding."""
    while chunk := stream.read(CHUNK_BYTES):
        chunk += stream.readline(CHUNK_BYTES)
        if not chunk[-1:].isascii():
            chunk += stream.read(3)
        yield chunk.encode(errors="replace") if isinstance(chunk, str) else chunk


class _Joined:
    """Chunks as a stream that need not seek, with a count of the bytes taken."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks, self._current, self.taken = chunks, io.BytesIO(), 0

    def read(self, size: int = -1) -> bytes:
        data = self._current.read(size)
        while len(data) < size and (chunk := next(self._chunks, b"")):
            self._current = io.BytesIO(chunk)
            data += self._current.read(size - len(data))
        self.taken += len(data)
        return data

    def seek(self, offset: int) -> int:
        raise io.UnsupportedOperation("seek")


def _gunzipped(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Expanding is far quicker than parsing, so a dry run of the start refuses an excessive file early."""
    start = list(islice(chunks, limits.EXPANDED_BYTES // limits.EXPANSION // CHUNK_BYTES + 1))
    with suppress(*_GZIP_FAULTS):
        deque(_expanded(iter(start)), maxlen=0)
    try:
        yield from _expanded(chain(start, chunks))
    except _GZIP_FAULTS as error:
        raise DataError(f"the gzip file is damaged or cut short: {error}") from None


def _expanded(chunks: Iterator[bytes]) -> Iterator[bytes]:
    compressed, size = _Joined(chunks), 0
    for chunk in _chunks(gzip.GzipFile(fileobj=compressed, mode="rb")):
        size += len(chunk)
        if size > max(limits.EXPANDED_BYTES, limits.EXPANSION * compressed.taken):
            raise DataError(
                f"the gzip file expands more than {limits.EXPANSION}-fold, past the limit of "
                f"{limits.EXPANDED_BYTES:,} bytes; if that is meant, pipe it in through zcat"
            )
        yield chunk


def _whole(chunks: Iterator[bytes]) -> io.BytesIO:
    content = io.BytesIO()
    for chunk in chunks:
        if content.write(chunk) and content.tell() > limits.EXPANDED_BYTES:
            raise DataError(f"a workbook or piped Parquet file is limited to {limits.EXPANDED_BYTES:,} bytes")
    content.seek(0)
    return content

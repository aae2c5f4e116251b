"""Text in any encoding as UTF-8."""

import codecs
import re
from collections.abc import Iterator
from encodings import utf_8
from itertools import chain

import numpy as np

from oneway._errors import DataError, warn
from oneway._files.request import Request

# UTF-32's little-endian mark starts with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
    codecs.BOM_UTF8: "UTF-8",
}
# Byte-order marks also start each part of joined files, and DOS ends a file with Ctrl-Z.
_INVISIBLE = ("\ufeff".encode(), b"\x1a")
_LEGACY = "Windows-1252"
# Western words have an accent here and there; other scripts, misread, are accents throughout.
_OTHER_SCRIPT = re.compile(rb"[\xa1-\xff]{4,20}")
_DOUBLED_RETURN = b"\r\r\n"
_LINE_ENDS = (_DOUBLED_RETURN, "\x85".encode(), "\u2028".encode())


def as_utf8(chunks: Iterator[bytes], request: Request) -> Iterator[bytes]:
    """Unmarked text is UTF-8 or Windows-1252: the first bytes past ASCII decide, however late they come."""
    first = next(chunks, b"")
    encoding = request.encoding or _evident_encoding(first)
    if encoding and not request.encoding:
        request.guess(f"the encoding is {encoding}", "encoding")
    decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
    offset = 0
    for chunk in chain([first], chunks, [b""]):
        if decoder is None and not chunk.isascii():
            encoding = "UTF-8" if _is_mostly_utf8(chunk) else _LEGACY
            request.guess(f"the encoding is {encoding}", "encoding")
            decoder = codecs.getincrementaldecoder(encoding)()
            if encoding == _LEGACY and (odd := _OTHER_SCRIPT.search(chunk)):
                warn(
                    f"the text is read as {_LEGACY}, but {odd[0].decode(_LEGACY)!r} suggests another encoding; "
                    f"name it with {request.option('encoding')}"
                )
        elif encoding == _LEGACY and not request.encoding and not chunk.isascii() and _is_mostly_utf8(chunk):
            raise DataError(f"the text changes from {_LEGACY} to UTF-8 after byte {offset:,}; save it in one encoding")
        try:
            yield _cleaned(chunk if decoder is None else _recoded(chunk, decoder), request)
        except UnicodeError as error:
            at = getattr(error, "start", 0)
            raise DataError(
                f"the text is not {encoding} near byte {offset + at:,}, {chunk[max(0, at - 15) : at + 15]!r}; "
                f"name its encoding with {request.option('encoding')}"
            ) from None
        offset += len(chunk)


def _evident_encoding(start: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS.items() if start.startswith(mark)), None)
    # In UTF-16 every other byte of a digit or a delimiter is zero.
    even, odd = start[0:4000:2].count(0), start[1:4000:2].count(0)
    if marked is None and max(even, odd) > len(start[:4000]) / 8 + 4 * min(even, odd):
        return "UTF-16-BE" if even > odd else "UTF-16-LE"
    return marked


def _is_mostly_utf8(chunk: bytes) -> bool:
    """Mostly, so that a file which mixes encodings is refused, not read with each accented label in two spellings."""
    valid = chunk.decode(errors="ignore")
    accents = len(valid) - len(valid.encode("ascii", "ignore"))
    return accents > 0 and 4 * accents >= len(chunk) - len(valid.encode())


def _recoded(chunk: bytes, decoder: codecs.IncrementalDecoder) -> bytes:
    """UTF-8 that starts and ends with a whole character is only checked."""
    is_utf8 = isinstance(decoder, utf_8.IncrementalDecoder) and not decoder.buffer
    if is_utf8 and chunk.isascii():
        return chunk
    text = decoder.decode(chunk, final=not chunk)
    return chunk if is_utf8 and chunk[-1:].isascii() else text.encode()


def _cleaned(text: bytes, request: Request) -> bytes:
    if b"\0" in text:
        raise DataError(f"the file holds zero bytes, so it is not text, or needs {request.option('encoding')}")
    for old, new in (dict.fromkeys(_INVISIBLE, b"") | dict.fromkeys(_LINE_ENDS, b"\n")).items():
        if old[0] in text and (old != _DOUBLED_RETURN or _has_doubled_return(text)):
            text = text.replace(old, new)
    return text


def _has_doubled_return(text: bytes) -> bool:
    """Python's own search stops at the end of every Windows line."""
    is_return = np.frombuffer(text, np.uint8) == ord("\r")
    return bool((is_return[1:] & is_return[:-1]).any())

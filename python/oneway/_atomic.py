"""Files that are written whole or not at all."""

import os
import secrets
import stat
from pathlib import Path

_DEVICE_FOLDERS = ("/dev/stdout", "/dev/stderr", "/dev/fd/", "/proc/")


def write_whole(path: str | os.PathLike[str], text: str) -> None:
    """Write `text` as UTF-8. If that fails or is interrupted, whatever was at `path` is still there.

    A link is followed and a file keeps its permissions. An `OSError` names `path`.
    """
    content = text.encode("utf-8", "backslashreplace")
    given = Path(path).expanduser()
    try:
        if _is_stream(given):
            # Appending keeps what a shell's >> has already put behind /dev/stdout.
            with given.open("ab") as stream:
                stream.write(content)
        else:
            _replace(Path(os.path.realpath(given)), content)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None


def _is_stream(path: Path) -> bool:
    """Whether it is a device, a pipe or an open descriptor, which a rename would destroy or bypass."""
    return os.path.abspath(path).startswith(_DEVICE_FOLDERS) or (path.exists() and not path.is_file())


def _replace(target: Path, content: bytes) -> None:
    mode = None
    if target.exists():
        # A rename would go through a write protection; opening does not.
        with target.open("ab"):
            mode = stat.S_IMODE(target.stat().st_mode)
    temporary = target.with_name(f".oneway-{secrets.token_hex(8)}.tmp")
    try:
        with temporary.open("xb") as file:
            if mode is not None:
                temporary.chmod(mode)
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        temporary.replace(target)
    finally:
        temporary.unlink(missing_ok=True)

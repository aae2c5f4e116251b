"""Files as people save them: bytes, then text, records, a table's shape, and observations."""

from oneway._files.data import FileData, read

__all__ = ["FileData", "read"]

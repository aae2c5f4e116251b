"""Files as people save them: bytes, then text, records, a table's shape, and observations."""

from oneway._files import rows, subsets  # noqa: F401 (`load` knows the results that are defined)
from oneway._files.data import FileData, read

__all__ = ["FileData", "read"]

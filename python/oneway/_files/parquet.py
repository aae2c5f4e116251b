"""A Parquet file as comma-separated text, a batch at a time. Its numbers are written so that they read back exactly."""

import io
from collections.abc import Iterator
from typing import IO, Any

from oneway._errors import DataError
from oneway._files.request import Request

_BATCH_CELLS = 200_000


def parquet_text(file: IO[bytes], request: Request) -> Iterator[bytes]:
    """The text starts with the names on line 0, so that each row's line is its number."""
    try:
        import pyarrow as pa
        import pyarrow.csv
        import pyarrow.parquet
    except ImportError:
        raise DataError("reading Parquet needs the files extra: pip install 'oneway[files]'") from None
    request.header, request.skip, request.footer = True, 0, request.footer or 0

    def pieces() -> Iterator[bytes]:
        try:
            parquet = pa.parquet.ParquetFile(file, pre_buffer=False, buffer_size=1 << 20)
            names = [" ".join(name.splitlines()) for name in parquet.schema_arrow.names]
            labels = {str(name).strip().casefold() for name in [request.group, *request.keep]}
            is_label = [bool({name.strip().casefold(), str(i)} & labels) for i, name in enumerate(names, 1)]
            # pandas stores an unnamed index under a name of its own making.
            names = ["" if name.startswith("__index_level_") else name for name in names]
            for index, batch in enumerate(parquet.iter_batches(max(64, _BATCH_CELLS // max(1, len(names))))):
                columns = [_writable(*pair) for pair in zip(batch.columns, is_label, strict=True)]
                text = io.BytesIO()
                pa.csv.write_csv(pa.table(columns, names=names), text, pa.csv.WriteOptions(include_header=index == 0))
                yield text.getvalue()
        except (pa.ArrowException, OSError, UnicodeError) as error:
            raise DataError(f"the Parquet file cannot be read: {error}") from None

    return pieces()


def _writable(column: Any, is_label: bool) -> Any:
    import pyarrow as pa
    import pyarrow.compute

    if pa.types.is_dictionary(column.type):
        column = column.dictionary_decode()
    if pa.types.is_floating(column.type):
        # Widening float32's 0.1 would name a group 0.10000000149.
        return column if is_label and column.type == pa.float32() else column.cast(pa.float64())
    if pa.types.is_integer(column.type):
        return column
    try:
        text = column.cast(pa.string())
        text.validate(full=True)
    except pa.ArrowException:
        return pa.repeat(f"<{column.type}>".replace("\n", " "), len(column))
    return pa.compute.replace_substring_regex(text, "[\r\n]+", " ")

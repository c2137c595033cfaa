"""Parquet files, in and out, a piece at a time."""

import shutil
import tempfile
from collections.abc import Iterator
from itertools import chain
from typing import IO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from surrogate.notation.column import Cells
from surrogate.tables.formats.grid import MAX_ROWS, Grid, Plain, refusing_damage, too_large

MAX_PIECE_MB = 200
_TEXT = pa.dictionary(pa.int32(), pa.string())


def parquet_grid(file: IO[bytes]) -> Grid:
    """Read a Parquet file as a grid, without pandas's index columns."""
    with refusing_damage("Parquet file"):
        found = pq.ParquetFile(file)
        indexes = [name for name in found.schema_arrow.names if name.startswith("__index_level_")]
        # Text stays coded until its size is known: a small file can repeat one long cell in every row.
        text = [column.path for column in found.schema if column.physical_type == "BYTE_ARRAY"]
        table = pq.ParquetFile(file, read_dictionary=text, buffer_size=1 << 20, pre_buffer=False)
    if table.metadata.num_rows > MAX_ROWS:
        raise too_large("the number of rows", f"{MAX_ROWS:,}")

    def blocks(first_line: int, count: int) -> Iterator[Plain]:
        with refusing_damage("Parquet file"):
            for batch in table.iter_batches(count, use_threads=False):
                columns = [Cells(_flat(column)) for column in batch.drop_columns(indexes).columns]
                yield Plain(range(first_line, first_line + len(batch)), columns)
                first_line += len(batch)

    header = [name.strip() for name in found.schema_arrow.names if name not in indexes]
    return Grid(header, chain.from_iterable(map(Plain.rows, blocks(1, 500))), blocks=blocks)


def _flat(column: pa.Array) -> pa.Array:
    if pa.types.is_dictionary(column.type):
        size = pc.sum(pc.binary_length(column.dictionary).take(column.indices)).as_py() or 0
        if size > MAX_PIECE_MB * 1e6:
            raise too_large("the text of a column", f"{MAX_PIECE_MB} MB in {len(column):,} rows")
        return column if len(column.dictionary) < 1000 else column.dictionary_decode()
    if column.type in (pa.float16(), pa.float32()) or pa.types.is_decimal(column.type):
        return column.cast(pa.string()).cast(pa.float64())  # 0.9, as it was typed, and not 0.89999998
    if pa.types.is_nested(column.type):
        return pa.array([None if cell is None else str(cell) for cell in column.to_pylist()], pa.string())
    return column


class WideningWriter:
    """Writes Parquet in pieces, and rewrites the earlier ones if a later piece needs a wider type, such as text."""

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self._writer: pq.ParquetWriter | None = None

    def write(self, table: pa.Table) -> None:
        if self._writer is None:
            self._writer = self._start(table.schema)
        schema = pa.schema(map(_wider, self._writer.schema, table.schema))
        if schema != self._writer.schema:
            self._writer.close()
            with tempfile.TemporaryFile() as earlier:
                self._file.seek(0)
                shutil.copyfileobj(self._file, earlier)
                self._writer = self._start(schema)
                for batch in pq.ParquetFile(earlier).iter_batches():
                    self._writer.write(_cast(batch, schema))
        self._writer.write(_cast(table, schema))

    def close(self) -> None:
        if self._writer:
            self._writer.close()

    def _start(self, schema: pa.Schema) -> pq.ParquetWriter:
        self._file.truncate(self._file.seek(0))
        # Computed numbers hardly compress. Without Arrow's schema, coded text is read back as plain text.
        text = [field.name for field in schema if field.type == _TEXT]
        return pq.ParquetWriter(
            self._file,
            schema,
            use_dictionary=text,
            compression="none",
            write_statistics=False,
            store_schema=False,
        )


def _cast(table: pa.Table | pa.RecordBatch, schema: pa.Schema) -> pa.Table:
    columns = [
        c.cast(pa.string()).dictionary_encode() if c.type != kind == _TEXT else c.cast(kind, safe=False)
        for c, kind in zip(table.columns, schema.types, strict=True)
    ]
    return pa.table(columns, schema=schema)


def _wider(old: pa.Field, new: pa.Field) -> pa.Field:
    try:
        return pa.unify_schemas([pa.schema([old]), pa.schema([new])], promote_options="permissive").field(0)
    except pa.ArrowException:
        return old.with_type(_TEXT)

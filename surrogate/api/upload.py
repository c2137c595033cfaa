"""Reading an uploaded table. The reader's warnings are returned, where a command would print them."""

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from surrogate.errors import InputError
from surrogate.tables.chunk import Chunk
from surrogate.tables.formats.grid import MAX_ROWS, collected_warnings
from surrogate.tables.options import ReadOptions
from surrogate.tables.reader import read_chunks


class Upload(NamedTuple):
    """A table's rows, for ``with_results``, its unread headers, and the warnings that a terminal would show."""

    chunks: list[Chunk]
    unread: list[str]
    warnings: list[str]


def read_upload(
    content: bytes, options: ReadOptions | None = None, tests: bool = False, most_rows: int = MAX_ROWS
) -> Upload:
    """Read the bytes of a table's file. Raises ``InputError``, as it does past ``most_rows``."""
    with TemporaryDirectory() as folder, collected_warnings() as warnings:
        path = Path(folder) / "upload"
        path.write_bytes(content)
        try:
            chunks = list(read_chunks(path, options or ReadOptions(), tests, most_rows))
        except InputError as error:
            # Keep the server's temporary path out of the message.
            raise InputError(
                problem._replace(cause=problem.cause.replace(str(path), path.name))
                for problem in error.problems
            ) from None
    return Upload(chunks, chunks[0].unread, warnings)

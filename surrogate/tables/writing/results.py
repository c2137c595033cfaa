"""Setting results beside the rows that they came from."""

from collections.abc import Callable, Iterable, Iterator

import pandas as pd

from surrogate.notation.units import us_column
from surrogate.tables.chunk import Chunk
from surrogate.tables.formats.grid import warn
from surrogate.tables.headers.layout import unused_name

_EARLIER_RUN_SHARE = 0.75


def with_results(
    chunks: Iterable[Chunk], compute: Callable[[pd.DataFrame], pd.DataFrame]
) -> Iterator[pd.DataFrame]:
    """Each chunk's rows, with the columns that ``compute`` gives for the valid ones.

    ``notes`` gains the reader's remarks, and holds a bad row's causes.
    """
    waiting: list[Chunk] = []  # wholly bad chunks, until a result shows what the columns are
    blank: pd.DataFrame | None = None
    renames: dict[str, str | None] = {}
    for chunk in chunks:
        valid = _view(chunk.valid_rows(), chunk.known)
        results = blank
        if len(valid):
            results = compute(valid)
            results = _view(results, [name for name in results.columns if name not in chunk.known])
            results.index = valid.index
        if results is None:
            waiting.append(chunk)
            continue
        noted = chunk.skipping or chunk.remarks is not None if blank is None else "notes" in blank
        if noted and "notes" not in results:
            results = results.assign(notes="")
        if "notes" in results and chunk.remarks is not None:
            results = results.assign(notes=_with_remarks(results["notes"], chunk.remarks))
        if blank is None:
            blank = results.iloc[:0]
            renames = _making_way(list(chunk.frame.columns), list(results.columns))
        yield from (_joined(earlier, blank, renames) for earlier in waiting)
        waiting.clear()
        yield _joined(chunk, results, renames)


def _with_remarks(notes: "pd.Series[str]", remarks: "pd.Series[str]") -> list[str]:
    pairs = list(zip(notes.fillna("").tolist(), remarks[notes.index].tolist(), strict=True))
    joined = {pair: "; ".join(filter(None, pair)) for pair in set(pairs)}
    return [joined[pair] for pair in pairs]


def _making_way(inputs: list[str], results: list[str]) -> dict[str, str | None]:
    """Rename the input columns whose names clash with a result's. None marks one that is dropped instead."""
    clashing = [name for name in inputs if any(name in (result, us_column(result)[0]) for result in results)]
    # An earlier release wrote fewer columns.
    if len(results) > 1 and len(clashing) >= _EARLIER_RUN_SHARE * len(results):
        warn("the table holds the results of an earlier run, which the new ones replace")
        return dict.fromkeys(clashing)
    renames: dict[str, str | None] = {name: unused_name(f"input_{name}", inputs) for name in clashing}
    if renames:
        warn(f"results have the same names as {', '.join(clashing)}; yours are kept with input_ before them")
    return renames


def _joined(chunk: Chunk, results: pd.DataFrame, renames: dict[str, str | None]) -> pd.DataFrame:
    inputs = {new: chunk.frame[old] for old in chunk.frame.columns if (new := renames.get(old, old))}
    if chunk.problems:
        # As objects, counts and truth values stay what they are beside the gaps.
        exact = {name: object for name, values in results.items() if values.dtype.kind != "f"}
        results = results.astype(exact).reindex(chunk.frame.index)
        notes = chunk.notes()
        results.loc[[row - 1 for row in notes], "notes"] = list(notes.values())
    return pd.DataFrame(inputs | dict(results.items()), chunk.frame.index, copy=False)


def _view(frame: pd.DataFrame, names: list[str]) -> pd.DataFrame:
    """Some columns, without the copy that ``frame[names]`` makes."""
    return pd.DataFrame({name: frame[name] for name in names}, frame.index, copy=False)

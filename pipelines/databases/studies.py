"""Each test's study, specimen name and citation."""

import re
from collections import Counter

import pandas as pd

from pipelines.databases.catalogue import Database
from pipelines.databases.workbook import AUTHOR, REFERENCE, SPECIMEN, Sheet, text
from surrogate.evidence.programmes import YEAR, bundled_study, surnames


class StudyNames:
    """Gives one programme one name in all the workbooks, which cite Hicks's thesis as both 1997 and 1998."""

    def __init__(self) -> None:
        self._names: dict[tuple[str, int], str] = {}

    def name(self, author: str, citations: list[str]) -> str:
        """The study of a test by ``author``: a bundled study's own name, or else the author and year."""
        first = next(iter(surnames(author)), "")
        # A test that is cited through someone else's report does not take that report's year.
        own = [citation for citation in citations if first in surnames(citation)]
        years = YEAR.findall(author) or [year for citation in own[:1] for year in _years(citation)]
        year = int(years[0]) if years else 0
        authors = re.sub(r"\[[^]]*\]|\(\s*\)", "", YEAR.sub("", author)).strip(" ,;")
        name = f"{authors} {year or ''}".strip()
        if bundled := bundled_study(name):
            return bundled
        near = [self._names[first, y] for y in (year, year - 1, year + 1) if (first, y) in self._names]
        return self._names.setdefault((first, year), near[0] if near else name)


def labels(sheet: Sheet, database: Database, studies: StudyNames) -> pd.DataFrame:
    """``study``, ``specimen`` and ``source`` by sheet row. The study is empty where no author is given."""
    rows = []
    seen: Counter[tuple[str, str]] = Counter()
    for number, row in sheet.rows.items():
        codes = _codes(text(row.get(REFERENCE)))
        citations = [sheet.references[code] for code in codes if code in sheet.references]
        author = text(row.get(AUTHOR)) or "".join(citation.split(",")[0] for citation in citations[:1])
        study = studies.name(author, citations) if author else ""
        specimen = text(row.get(SPECIMEN)) or f"sheet row {number}"
        seen[study, specimen] += 1
        if seen[study, specimen] > 1:  # number them, or one with the same load would be taken for a duplicate
            specimen += f" ({seen[study, specimen]})"
        cited = "; ".join(citations) or f"{author} {text(row.get(REFERENCE))}".strip()
        rows.append((study, specimen, f"{cited.rstrip('.')}. {database.credit}, sheet row {number}"))
    return pd.DataFrame(rows, index=list(sheet.rows), columns=["study", "specimen", "source"])


def _codes(cell: str) -> list[int]:
    """The references in a cell such as [12], [3, 4] or [5]-[7]."""
    spans = re.findall(r"(\d{1,3})(?:\]?\s*[-–]\s*\[?(\d{1,3}))?", cell)
    return [code for first, last in spans for code in range(int(first), int(last or first) + 1)]


def _years(citation: str) -> list[str]:
    """The years in a citation, without its addresses and page ranges."""
    return YEAR.findall(re.sub(r"https?:\S+|\b10\.\d{4,}/\S+|\d+\s*[-–]\s*\d+", "", citation))

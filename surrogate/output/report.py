"""A report as one HTML file that needs nothing else. All text is escaped."""

from html import escape
from pathlib import Path

import pandas as pd
from matplotlib.figure import Figure

from surrogate.atomic import write_text
from surrogate.output.plots.figure import data_uri

_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 68rem; margin: 2rem auto; padding: 0 1rem }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ccd3dc }
div { overflow-x: auto }
table { border-collapse: collapse; margin: .8rem 0; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .7rem; text-align: right; border-bottom: 1px solid #e3e7ec }
th:first-child, td:first-child { text-align: left }
figure { margin: 1rem 0 } img { max-width: 100% } figcaption { color: #556; font-size: .9rem }
"""


class Report:
    def __init__(self, title: str) -> None:
        self._title = escape(title)
        self._parts = [f"<h1>{self._title}</h1>"]

    def heading(self, text: str) -> None:
        self._parts.append(f"<h2>{escape(text)}</h2>")

    def text(self, text: str) -> None:
        self._parts.append(f"<p>{escape(text)}</p>")

    def table(self, frame: pd.DataFrame) -> None:
        shown = frame.astype(object).where(frame.notna(), "").map(_cell)
        self._parts.append(f"<div>{shown.to_html(index=False, border=0, escape=True)}</div>")

    def figure(self, figure: Figure, caption: str) -> None:
        image = f'<img src="{data_uri(figure)}" alt="{escape(caption)}">'
        self._parts.append(f"<figure>{image}<figcaption>{escape(caption)}</figcaption></figure>")

    def write(self, path: Path) -> None:
        head = (
            '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
            '<meta name="viewport" content="width=device-width, initial-scale=1">'
            f"<title>{self._title}</title><style>{_STYLE}</style>"
        )
        write_text(path, "\n".join([head, *self._parts, "</html>\n"]))


def markdown_table(frame: pd.DataFrame) -> str:
    """A table for a .md file, in which users' text stays text."""
    rows = [list(frame.columns), *frame.astype(object).where(frame.notna(), "").to_numpy().tolist()]
    lines = ["| " + " | ".join(markdown_text(_cell(value)) for value in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(frame.columns), *lines[1:]])


def markdown_text(text: str) -> str:
    return " ".join(escape(text, quote=False).translate({ord(c): "\\" + c for c in "\\|[]*`"}).split())


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.3f}" if abs(value) < 10 else f"{value:.1f}"

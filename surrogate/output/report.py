"""Reports from the Jinja2 templates in ``templates/``. In HTML and in Markdown, every value stays text.

A page extends ``page.html`` and is one file that needs nothing else. A template may use the filters
``table`` (a DataFrame), ``cell`` (one value, as a table shows it) and ``percent``, and a page
``figure(caption)``, ``subscripts`` (for ``_{x}``) and ``notation`` (for Q_m and the like) too. matplotlib is
imported only to draw a figure.
"""

import html
import re
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup, escape

from surrogate.atomic import write_text
from surrogate.output.symbols import SUBSCRIPT, subscripted

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# An underscore inside a word, as in Q_m, has no meaning in Markdown.
_MARKDOWN_SIGNS = re.compile(r"[\\|\[\]*`]|(?<![^\W_])_|_(?![^\W_])")
_OUR_SYMBOLS = re.compile(r"\b(Q_m|s_[mu]|k_[tl]|V_δ)\b")


def render(template: str, /, **values: object) -> str:
    """The text of ``template``, a name under ``templates/`` that ends in ``.html`` or ``.md``."""
    environment = _markdown() if template.endswith(".md") else _html()
    return environment.get_template(template).render(values)


def write(template: str, path: Path, /, **values: object) -> None:
    """Render ``template`` to ``path``, atomically."""
    write_text(path, render(template, **values))


def markdown_table(frame: pd.DataFrame) -> str:
    """A table for a .md file, in which users' text stays text."""
    rows = [list(frame.columns), *_cells(frame)]
    lines = ["| " + " | ".join(markdown_text(str(value)) for value in row) + " |" for row in rows]
    return "\n".join([lines[0], "|" + "---|" * len(frame.columns), *lines[1:]])


def markdown_text(text: str) -> str:
    """``text`` on one line, with nothing in it that Markdown would act on."""
    escaped = _MARKDOWN_SIGNS.sub(r"\\\g<0>", html.escape(text, quote=False))
    return " ".join(escaped.split())


def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("surrogate.output"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["cell"] = _cell
    environment.filters["percent"] = lambda share, places=0: f"{100 * share:.{places}f} %"
    return environment


@cache
def _html() -> Environment:
    environment = _environment()
    environment.filters["table"] = _html_table
    environment.filters["figure"] = _html_figure
    environment.filters["subscripts"] = _subscripts
    environment.filters["notation"] = _notation
    environment.globals["subscripted"] = subscripted
    return environment


@cache
def _markdown() -> Environment:
    environment = _environment()
    environment.finalize = _as_markdown
    environment.filters["table"] = lambda frame: Markup(markdown_table(frame))
    return environment


def _as_markdown(value: object) -> Markup:
    return value if isinstance(value, Markup) else Markup(markdown_text(str(value)))


def _subscripts(text: str) -> Markup:
    return Markup(SUBSCRIPT.sub(r"<sub>\1</sub>", str(escape(text))))


def _notation(text: str) -> Markup:
    """Set the subscripts of our own few symbols. Any other underscore may be part of a user's name for a study."""
    return Markup(
        _OUR_SYMBOLS.sub(lambda found: "{}<sub>{}</sub>".format(*found[0].split("_")), escape(text))
    )


def _html_table(frame: pd.DataFrame, symbols: bool = False) -> Markup:
    """With ``symbols``, the table is our own text, in which ``_{x}`` is a subscript."""
    table = Markup(render("table.html", columns=list(frame.columns), rows=_cells(frame)))
    return _subscripts(table) if symbols else table


def _html_figure(figure: "Figure", caption: str) -> Markup:
    from surrogate.output.plots.figure import data_uri

    return Markup(render("figure.html", source=data_uri(figure), caption=caption))


def _cells(frame: pd.DataFrame) -> list[list[str]]:
    rows = frame.astype(object).where(frame.notna(), "").to_numpy().tolist()
    return [[_cell(value) for value in row] for row in rows]


def _cell(value: object) -> str:
    if not isinstance(value, float):
        return str(value)
    return f"{value:.3f}" if abs(value) < 10 else f"{value:.1f}"

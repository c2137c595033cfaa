"""How a connection or a result shows in a notebook."""

from collections.abc import Iterable
from html import escape

_LEFT = 'style="text-align:left"'


def html_table(title: str, rows: Iterable[tuple[str, str, str]], note: str) -> str:
    """A row for each name, with its value and a remark, and a note below."""
    body = "".join(
        f"<tr><th {_LEFT}>{escape(name)}</th><td {_LEFT}>{escape(value)}</td>"
        f"<td {_LEFT}><small>{escape(remark)}</small></td></tr>"
        for name, value, remark in rows
    )
    return (
        f"<div><p><b>{escape(title)}</b></p><table>{body}</table><p><small>{escape(note)}</small></p></div>"
    )

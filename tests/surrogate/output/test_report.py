import json
import subprocess
import sys

import pandas as pd
import pytest
from jinja2 import UndefinedError

from surrogate.output import report

MARKUP = "<b>Lab</b> | *A* [x](y) _z_ {{ 7 * 7 }}"


def test_users_text_stays_text_in_a_page():
    source = "{% extends 'page.html' %}{% block body %}<p>{{ title }}</p>{{ frame|table }}{% endblock %}"
    frame = pd.DataFrame({MARKUP: [MARKUP, None], "q": [1.23456, 123.456]})
    written = report._html().from_string(source).render(title=MARKUP, frame=frame)
    assert written.count("&lt;b&gt;Lab&lt;/b&gt; | *A* [x](y) _z_ {{ 7 * 7 }}") == 5
    assert "<td>1.235</td>" in written
    assert "<tr><td></td><td>123.5</td></tr>" in written


def test_users_text_stays_text_in_markdown():
    template = report._markdown().from_string("**{{ name }}** Q_m\n{{ frame|table }}")
    text = template.render(name=MARKUP + "\n# k_t", frame=pd.DataFrame({"study": [MARKUP]}))
    escaped = r"&lt;b&gt;Lab&lt;/b&gt; \| \*A\* \[x\](y) \_z\_ {{ 7 \* 7 }}"
    assert text == f"**{escaped} # k_t** Q_m\n| study |\n|---|\n| {escaped} |"


def test_a_missing_value_is_an_error_not_a_blank():
    with pytest.raises(UndefinedError):
        report.render("page.html")


def test_a_page_without_figures_needs_no_matplotlib(tmp_path):
    code = (
        "import sys, pathlib; sys.modules['matplotlib'] = None\n"
        "from surrogate.output.report import write\n"
        f"write('page.html', pathlib.Path({json.dumps(str(tmp_path / 'a.html'))}), title='Sheet')"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
    assert "<h1>Sheet</h1>" in (tmp_path / "a.html").read_text()


def test_our_symbols_get_subscripts_and_users_names_do_not():
    template = report._html().from_string("{{ frame|table|notation }}")
    written = template.render(frame=pd.DataFrame({"Q_m": ["Lab A_1", "<k_t>"]}))
    assert all(cell in written for cell in ("<th>Q<sub>m</sub>", "<td>Lab A_1", "&lt;k<sub>t</sub>&gt;"))

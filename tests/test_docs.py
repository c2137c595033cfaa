"""The manual's examples run and print what it shows, and its reference is current."""

import re

import pytest

from docs import reference, renew

_NUMBER = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?)(?![\w])")
_MODEL = re.compile(r"\b[0-9a-f]{12}\b")


def words_and_numbers(text):
    """Columns may shift with a digit, and a model that an example trains has another name on another processor."""
    parts = _NUMBER.split(_MODEL.sub("MODEL", text))
    return " ".join("#".join(parts[::2]).split()), parts[1::2]


@pytest.mark.parametrize("page", [*filter(renew.has_examples, renew.PAGES)], ids=lambda page: page.name)
def test_examples_run_and_print_what_is_shown(page, tmp_path):
    shown_words, shown = words_and_numbers(page.read_text(encoding="utf-8"))
    words, numbers = words_and_numbers(renew.with_fresh_output(page, tmp_path))
    assert words == shown_words
    for printed, expected in zip(numbers, shown, strict=True):
        last_digit = 10.0 ** -len(expected.partition(".")[2])
        assert float(printed) == pytest.approx(float(expected), rel=0.02, abs=1.01 * last_digit)


def test_the_reference_is_current():
    for path, text in reference.pages().items():
        assert path.read_text(encoding="utf-8") == text, f"run docs/renew.py for {path.name}"


def test_links_lead_somewhere():
    links = [
        (page, link)
        for page in [*renew.PAGES, *renew.DOCS.glob("*/*.md")]
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []

"""The model card as a page: the folder's own MODEL_CARD.md, or else a list of its tests and its domain."""

from pathlib import Path

from markdown_it import MarkdownIt
from markupsafe import Markup

from surrogate.model.domain import ranges_table
from surrogate.model.predictor import Predictor
from surrogate.output.report import render

_CARD = "MODEL_CARD.md"


def card_page(predictor: Predictor, folder: Path) -> str:
    """HTML for the model that was loaded from ``folder``."""
    try:
        text = (folder / _CARD).read_text(encoding="utf-8")
    except (OSError, UnicodeError):
        text = ""
    # The folder may hold a newer model that could not be loaded, or a card left from an older one.
    if predictor.version in text:
        # A card can hold users' names of studies, so nothing in it may become a tag, a link or an image.
        markdown = (
            MarkdownIt("commonmark", {"html": False}).enable("table").disable(["link", "image", "autolink"])
        )
        return render("design/card.html", version=predictor.version, card=Markup(markdown.render(text)))
    return render(
        "design/card.html",
        version=predictor.version,
        card=None,
        studies=predictor.training_tests.groupby("study").size().reset_index(name="tests"),
        ranges=ranges_table(predictor.info["training_domain"]),
    )

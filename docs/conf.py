"""Sphinx's settings. The source is the repository's root, so each link works in the site and in plain Markdown."""

from importlib.metadata import version as version_of

project = "studslip"
release = version_of(project)
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
root_doc = "README"
include_patterns = [
    "README.md",
    "CONTRIBUTING.md",
    "docs/*.md",
    "docs/*/*.md",
    "data/README.md",
    "models/release/*.md",
]
myst_heading_anchors = 3
autodoc_typehints = "none"
autodoc_member_order = "bysource"
autodoc_default_options = {
    "members": True,
    "exclude-members": "model_config, set_predict_request, set_score_request",
}
napoleon_use_ivar = True
html_theme = "furo"
html_title = f"studslip {release}"
html_show_copyright = False
html_additional_pages = {"index": "redirect.html"}
templates_path = ["templates"]

_CONTENTS = {
    "Worked examples": "docs/examples/floor docs/examples/laboratory docs/examples/design-space",
    "Ways in": "docs/inputs docs/commands docs/files docs/python docs/page docs/http docs/export docs/springs",
    "Design": "docs/composite-beam docs/design-values docs/layouts docs/rules",
    "Research": "docs/measured-curves docs/retraining docs/public-tests docs/studies docs/solver docs/dowel",
    "How far to trust it": "docs/limits docs/method models/release/MODEL_CARD docs/validation/README data/README",
    "Reference": "docs/generated/inputs docs/generated/commands docs/generated/python docs/glossary docs/bibliography",
    "The project": "docs/upgrading docs/benchmarks CONTRIBUTING docs/architecture",
}


def _add_contents(app, name, source):
    """The sidebar's entries, which would clutter the README."""
    if name == root_doc:
        for caption, pages in _CONTENTS.items():
            entries = "\n".join(pages.split())
            source[0] += f"\n```{{toctree}}\n:hidden:\n:caption: {caption}\n\n{entries}\n```\n"


def setup(app):
    app.connect("source-read", _add_contents)

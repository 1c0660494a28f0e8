"""Sphinx's settings."""

from docutils import nodes
from pygments.lexers.special import TextLexer
from sphinx import addnodes
from sphinx.application import Sphinx

project = html_title = "When Will It Fail?"
language = "en"
extensions = ["myst_nb"]
exclude_patterns = ["_originals", "_static", "_entries"]

default_role = "code"  # single backticks in a docstring
toc_object_entries_show_parents = "hide"
add_function_parentheses = False

nb_execution_mode = "off"
nb_render_markdown_format = "myst"  # the questions are outputs, and hold maths and tables
nb_code_prompt_show = "Show the code"
nb_code_prompt_hide = "Hide the code"
myst_enable_extensions = ["dollarmath", "attrs_block"]
myst_heading_anchors = 4
smartquotes_action = "q"  # `--flag` is not a dash
mathjax_path = "mathjax/tex-svg-full.js"
mathjax3_config = {"options": {"enableMenu": False}}  # the menu fetches further scripts

html_theme = "sphinx_book_theme"
html_theme_options = {
    "use_download_button": False,  # it would give the notebook as prepared for Sphinx
    "use_fullscreen_button": False,
    "navbar_persistent": [],
    "footer_content_items": [],
    "show_toc_level": 2,
    "toc_title": "On this page",
}
html_context = {"default_mode": "auto"}
html_css_files = ["book.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("explorer.js", "excerpts.js")]
html_favicon = "static/icon.svg"
html_copy_source = html_use_index = html_scaled_image_link = False


def tie_punctuation_to_maths(_: Sphinx, page: nodes.document, _name: str) -> None:
    """A formula is a picture to the browser, which would happily start a line with the comma after it."""
    for maths in list(page.findall(nodes.math)):
        siblings, place = maths.parent, maths.parent.index(maths)
        after = siblings[place + 1] if place + 1 < len(siblings) else None
        if isinstance(after, nodes.Text) and after.startswith(tuple(".,;:?)")):
            tied = nodes.inline("", "", maths, nodes.Text(after[0]), classes=["unbroken"])
            siblings[place : place + 2] = [tied, nodes.Text(after[1:])]


def punctuate_docstrings(_: Sphinx, page: nodes.document, _name: str) -> None:
    """Give each parameter a real dash. Keep double quotes straight, because in a docstring they mark a string."""
    for description in page.findall(addnodes.desc_content):
        for paragraph in description.findall(nodes.paragraph):
            for place, child in enumerate(paragraph.children):
                if isinstance(child, nodes.Text):
                    paragraph[place] = nodes.Text(child.replace(" -- ", " – ").replace("“", '"').replace("”", '"'))


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", tie_punctuation_to_maths)
    app.connect("doctree-resolved", punctuate_docstrings)
    app.add_lexer("csv", TextLexer)

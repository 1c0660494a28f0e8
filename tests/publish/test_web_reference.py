"""The reference pages. These tests build them alone, which is quick. The other tests see them in the whole site."""

import re
import shutil

import pytest
from bs4 import BeautifulSoup

import reltools as rt
from publish import public_names
from publish.contents import ROOT
from publish.web import reference
from publish.web.site import HERE, run_sphinx


def build_alone(folder):
    """The pages of the manual are only titles here, so that links to them work."""
    source = folder / "source"
    shutil.copytree(HERE / "static", source / "_static")
    (source / "docs").mkdir()
    for page in (ROOT / "docs").glob("*.md"):
        (source / "docs" / page.name).write_text(f"# {page.stem}\n")
    (source / "index.md").write_text("# A book\n\n```{toctree}\n:glob:\n\nreference/index\ndocs/*\n```\n")
    reference.write(source)
    run_sphinx(source, folder / "site")
    return folder / "site"


@pytest.fixture(scope="module")
def articles(tmp_path_factory):
    pages = (build_alone(tmp_path_factory.mktemp("reference")) / "reference").glob("*.html")
    return {page.stem: BeautifulSoup(page.read_text(encoding="utf-8"), "html.parser").article for page in pages}


def all_public_names():
    objects = public_names.exported() | {cls.__name__: cls for cls in public_names.RESULT_CLASSES}
    names = list(objects)
    for name, value in objects.items():
        if isinstance(value, type):
            names += [f"{name}.{member}" for member, _ in public_names.members(value)]
    return names


def signature(article, name):
    return article.find(id=name).text.strip().removesuffix("#")


def test_every_public_name_has_one_anchor_and_an_example_and_nothing_else_is_shown(articles):
    entries = [entry for article in articles.values() for entry in article.select("dt.sig")]
    assert sorted(entry["id"] for entry in entries) == sorted(all_public_names())
    assert [entry["id"] for entry in entries if ">>>" not in entry.find_next_sibling("dd").text] == []


def test_names_are_shown_as_users_type_them(articles):
    assert signature(articles["blocks"], "reltools.series") == "reltools.series(*parts)"
    assert signature(articles["blocks"], "Block") == "class Block"
    chains = articles["markov-chains"]
    assert signature(chains, "reltools.MarkovChain") == "class reltools.MarkovChain(transitions, start, down=None)"
    assert signature(chains, "reltools.MarkovChain.history") == "history(duration, seed=None)"


def test_no_internal_name_or_unconverted_markup_is_shown(articles):
    for name, article in articles.items():
        modules = re.findall(r"reltools\.(?:course\.)?([a-z_]+)\.\w", article.text)
        assert set(modules) <= {"formulas", "course"}, name
        assert not re.findall(r"(?<![\w\"'])_[a-z]\w+| at 0x|<factory>", article.text), name
        prose = " ".join(paragraph.text for paragraph in article.select("p"))
        assert not re.findall(r"`| -- |-----|:py:|>>>", prose), name


def test_a_docstring_becomes_fields_with_links(articles):
    history = articles["markov-chains"].find(id="reltools.MarkovChain.history").find_next_sibling("dd")
    assert [field.text for field in history.select(".field-list > dt")] == [
        "Parameters:",
        "Returns:",
        "Return type:",
        "Raises:",
    ]
    assert [link["href"] for link in history.select("a")] == ["#History"]
    weibull = articles["lifetimes"].find(id="reltools.Weibull").find_next_sibling("dd")
    assert "#reltools.Model" in [link["href"] for link in weibull.select("a")]


def test_a_formula_is_under_its_chapter(articles):
    section = articles["formulas"].find(id="reltools.formulas.tmr_reliability").find_parent("section")
    assert section.h2.text.startswith("Chapter 7. Voting")


def test_a_new_public_name_that_is_on_no_page_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(rt, "novelty", rt.series, raising=False)
    monkeypatch.setattr(rt, "__all__", [*rt.__all__, "novelty"])
    with pytest.raises(ValueError, match=r"reltools\.novelty must be on one reference page, but it is on 0"):
        reference.write(tmp_path)


def test_a_name_that_is_no_longer_public_stops_the_build(tmp_path, monkeypatch):
    monkeypatch.setattr(rt, "__all__", [name for name in rt.__all__ if name != "series"])
    with pytest.raises(ValueError, match=r"reltools\.series is on a reference page, but it is not public"):
        reference.write(tmp_path)


def test_a_docstring_with_bad_markup_stops_the_build_and_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(rt.MarkovChain.history, "__doc__", "An *unfinished emphasis.")
    with pytest.raises(ValueError, match=r"reltools\.MarkovChain\.history\.txt.*emphasis"):
        build_alone(tmp_path)

"""Every `pycon` block in the README and docs/ runs and prints what it shows. A page's blocks share their names."""

import doctest
import re
import shutil

import pytest

from support import ROOT

PAGES = [page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))] if "```pycon" in page.read_text()]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", page.read_text(), re.DOTALL))
    # On a page, an empty line belongs to the output unless a prompt follows it.
    session = re.sub(r"\n\n(?!>>>|\n|\Z)", "\n<BLANKLINE>\n", session)
    test = doctest.DocTestParser().get_doctest(session, {}, page.name, str(page), 0)
    assert doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test).failed == 0

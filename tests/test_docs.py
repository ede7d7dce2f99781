"""The docs' own code runs, the tutorial prints what it says, and every link leads somewhere."""

import os
import re
import shlex
import shutil
from pathlib import Path

import pytest

from copula_risk_service.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_NUMBER = re.compile(r"-?\d[\d,]*(?:\.\d+)?")


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", (ROOT / page).read_text(), re.MULTILINE | re.DOTALL)


def numbers(line):
    return [float(each.replace(",", "")) for each in _NUMBER.findall(line)]


def assert_printed(quoted, printed):
    """Each line, with its numbers as near as processors that round differently allow."""
    found = [(_NUMBER.sub("0", line).split(), numbers(line)) for line in printed.splitlines()]
    for line in filter(None, quoted.splitlines()):
        assert (_NUMBER.sub("0", line).split(), pytest.approx(numbers(line), rel=2e-3)) in found, printed


def test_the_tutorial(server, tmp_path, monkeypatch, capsys):
    holdings = Path(shutil.copy(ROOT / "docs/tutorial/holdings.csv", tmp_path)).read_text()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COPULA_RISK_URL", server.url)
    names = {}
    for language, text in blocks("docs/tutorial.md"):
        if language == "csv":
            assert text == holdings
        elif language == "python":
            exec(text.replace("http://127.0.0.1:8000", server.url), names)
        elif language == "sh":
            assert main(shlex.split(text)[1:]) == 0
        else:
            assert_printed(text, capsys.readouterr().out)
    assert {"backtest.html", "report.html"} <= set(os.listdir())


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_python_examples_run(page):
    examples = [text for language, text in blocks(page) if language == "python"]
    assert examples
    exec("\n".join(examples), {})


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", each).strip().lower().replace(" ", "-") for each in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_links_lead_somewhere(page):
    broken = []
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
        file, _, anchor = link.partition("#")
        target = page.parent / file if file else page
        if not target.exists() or (anchor and anchor not in anchors(target)):
            broken.append(link)
    assert broken == []

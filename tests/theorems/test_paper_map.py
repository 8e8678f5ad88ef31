"""docs/paper-map.md cites only what exists, and leaves nothing out."""

import re
from operator import attrgetter
from pathlib import Path

import algorithms.testing
import metricspaces
import oracles

HERE = Path(__file__).parent
PAGE = (HERE.parents[1] / "docs" / "paper-map.md").read_text(encoding="utf-8")
CITED = set(re.findall(r"`(test_\w+)`", PAGE))
PACKAGES = {"ms": metricspaces, "oracles": oracles, "al": algorithms}
STATEMENTS_BY_SECTION = {1: 5, 2: 7, 3: 17, 4: 14}


def defined_in(paths):
    texts = (path.read_text(encoding="utf-8") for path in paths)
    return {name for text in texts for name in re.findall(r"^def (test_\w+)", text, re.MULTILINE)}


def test_every_cited_test_exists():
    assert not CITED - defined_in(HERE.parent.rglob("test_*.py"))


def test_every_theorem_test_is_cited():
    assert not defined_in(set(HERE.glob("test_*.py")) - {Path(__file__)}) - CITED


def test_every_cited_name_is_public():
    names = set(re.findall(r"`(\w+)\.([\w.]+)`", PAGE))
    assert len(names) > 30
    for package, path in names:
        module, (first, *rest) = PACKAGES[package], path.split(".")
        if first == "testing":
            module, (first, *rest) = module.testing, rest
        assert first in module.__all__, f"{package}.{path}"
        attrgetter(".".join([first, *rest]))(module)


def test_every_statement_has_one_row_with_a_test_or_is_marked_untestable():
    rows = re.findall(r"^\| [A-Z][a-z]+ (\d)\.(\d+)( †)? \|(.*)$", PAGE, re.MULTILINE)
    rows = [row for row in rows if row[3].count("|") == 5]
    assert [(int(section), int(number)) for section, number, *_ in rows] == [
        (section, number)
        for section, count in STATEMENTS_BY_SECTION.items()
        for number in range(1, count + 1)
    ]
    counterexamples = PAGE.split("## Counterexamples")[1]
    for section, number, dagger, cells in rows:
        assert "`test_" in cells or "untestable" in cells
        assert not dagger or re.search(rf"[|,] {section}\.{number}\b", counterexamples)

"""The tutorial and the example files do what they say."""

import doctest
import re
from pathlib import Path

DOCS = Path(__file__).resolve().parents[2] / "docs"


def test_the_tutorial(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (DOCS / "tutorials" / "discharging.md").read_text(encoding="utf-8")
    session = "\n".join(re.findall(r"```pycon\n(.*?)```", page, re.DOTALL))
    result = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(session, {}, "tutorial", None, 0)
    )
    assert result.attempted > 20
    assert result.failed == 0
    assert "<svg" in (tmp_path / "left.svg").read_text()


def test_the_example_problem(cli):
    assert "Wernicke's theorem" in cli("discharge", "--rules", DOCS / "examples" / "wernicke.txt").out


def test_the_example_configurations(cli):
    found = cli("reduce", DOCS / "examples" / "configurations.txt", "--json").json["configurations"]
    assert [(each["ring"], each["extendable"], each["consistent"], each["verdict"]) for each in found] == [
        (6, 16, 0, "D"),
        (8, 81, 154, "C"),
        (8, 72, 181, "not-shown"),
    ]

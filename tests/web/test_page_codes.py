"""The page goes by the codes of messages, so they must be those that the planner gives."""

import re

from tests.support import ROOT

PYTHON = "\n".join(path.read_text("utf-8") for path in (ROOT / "planner").rglob("*.py"))
SCRIPTS = "\n".join(path.read_text("utf-8") for path in (ROOT / "planner/web/static").glob("*.js"))


def test_every_code_that_the_page_names_exists():
    given = set(re.findall(r'\b(?:code=|(?:warning|note|caption)\(\s*)"(\w+)"', PYTHON))
    remedies = re.search(r"const REMEDIES = \{\n(.*?)\n\};", SCRIPTS, re.S)[1]
    with_remedies = set(re.findall(r"^  (\w+):", remedies, re.M))
    compared = set(re.findall(r'\.code [!=]== "(\w+)"', SCRIPTS))
    assert with_remedies and compared
    assert (with_remedies | compared) - given == set()

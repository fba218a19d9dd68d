"""The manual's examples run, its links lead somewhere, and it lists every key."""

import doctest
import re
import shlex

import pytest

import oos_core.api
from oos_core.cli import main
from oos_core.inputs.links.page_keys import VIEW_PARAMETERS
from oos_core.inputs.scenario import PARAMETERS
from tests.samples import ROOT

PAGES = {
    path: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
}
COMMANDS = [
    example
    for text in PAGES.values()
    for example in re.findall(r"```console\n\$ oos ([^\n]*)\n(.*?)```", text, re.S)
]


@pytest.mark.parametrize(
    "path", [p for p in PAGES if ">>>" in PAGES[p]], ids=lambda path: path.name
)
def test_python_examples(path):
    result = doctest.testfile(str(path), module_relative=False, encoding="utf-8")
    assert result.attempted > 0
    assert result.failed == 0


def test_docstring_examples():
    assert tuple(doctest.testmod(oos_core.api)) == (0, 2)


@pytest.mark.parametrize(("arguments", "expected"), COMMANDS, ids=[each[0] for each in COMMANDS])
def test_command_examples(arguments, expected, capsys):
    main(shlex.split(arguments))
    printed = "".join(capsys.readouterr())
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    assert doctest.OutputChecker().check_output(expected, printed, flags), printed


def test_links_between_pages():
    for path, text in PAGES.items():
        for target in re.findall(r"\]\((?!http)([^)#]+)", text):
            assert (path.parent / target).exists(), (path.name, target)


def test_every_link_key_is_documented():
    documented = re.findall(r"`(\w+)`", PAGES[ROOT / "docs/links.md"])
    assert PARAMETERS.keys() | VIEW_PARAMETERS.keys() <= set(documented)

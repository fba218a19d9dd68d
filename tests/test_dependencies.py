"""What is imported is declared, and what is declared is pinned."""

import ast
import sys
import tomllib
from importlib.metadata import packages_distributions

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.samples import ROOT

SETTINGS = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
DEPENDENCIES = [Requirement(line) for line in SETTINGS["project"]["dependencies"]]
PACKAGES = SETTINGS["tool"]["importlinter"]["root_packages"]


def imported_names(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_import_is_declared():
    paths = [ROOT / "app.py", *(path for name in PACKAGES for path in (ROOT / name).rglob("*.py"))]
    names = {name for path in paths for name in imported_names(path)}
    names -= {*sys.stdlib_module_names, *PACKAGES}
    assert {"dash", "numba", "waitress"} <= names
    providers = packages_distributions()
    imported = {canonicalize_name(providers.get(name, [name])[0]) for name in names}
    cluster = map(Requirement, SETTINGS["project"]["optional-dependencies"]["cluster"])
    assert imported - {canonicalize_name(each.name) for each in (*DEPENDENCIES, *cluster)} == set()


def test_requirements_pin_every_dependency_within_its_range():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line and not line.lstrip().startswith("#")]
    for wanted in DEPENDENCIES:
        versions = [
            str(pin.specifier).removeprefix("==")
            for pin in pins
            if canonicalize_name(pin.name) == canonicalize_name(wanted.name)
        ]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions)

"""The commands, installed as users install them and run outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.samples import ROOT
from tests.servers import Client, Server, free_port

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="uses POSIX paths")


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, **options).stdout


def wheel(folder):
    run(sys.executable, "-m", "build", "--outdir", folder, ROOT)  # through a source distribution
    return next(folder.glob("*.whl"))


def git_url(folder):
    shutil.copytree(ROOT, folder, ignore=shutil.ignore_patterns(".*", "__pycache__"))
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (("init", "-q"), ("add", "."), (*identity, "commit", "-qm", "Snapshot")):
        run("git", *step, cwd=folder)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", [wheel, git_url])
def test_both_commands_work(source, tmp_path, visit):
    home = tmp_path / "venv"
    run(sys.executable, "-m", "venv", home)
    run(home / "bin/pip", "install", "--quiet", "--no-deps", source(tmp_path / "source"))
    # The dependencies are borrowed; the Dockerfile's test installs them afresh.
    [packages] = home.glob("lib/*/site-packages")
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))

    result = json.loads(run(home / "bin/oos", "solve", "mtbf=4000", "--json", cwd=tmp_path))
    assert result["design"]["capacity"] == 72
    with Server([home / "bin/oos-dashboard"], cwd=tmp_path) as server:
        dashboard = visit(server.url)
        dashboard.shows(17, "90.8 h")
        assert "90.8 h" in dashboard.download("Report as HTML").path().read_text("utf-8")


def test_gunicorn_serves_app_server():
    port = free_port()
    command = [sys.executable, "-m", "gunicorn", "--no-control-socket", "-b", f"127.0.0.1:{port}"]
    with Server([*command, "app:server"], port=port, cwd=ROOT) as server:
        assert "90.8 h" in Client(server.port).call("view")["slots"]["answer"]


def test_windows_falls_back_to_waitress():
    script = "import sys, app, waitress; sys.modules['gunicorn'] = None;"
    script += "sys.platform = 'win32'; app.main()"
    with Server([sys.executable, "-c", script], cwd=ROOT) as server:
        assert "90.8 h" in Client(server.port).call("view")["slots"]["answer"]


def test_requirements_pin_every_dependency_within_its_range():
    lines = (ROOT / "requirements.txt").read_text().splitlines()
    pins = [Requirement(line) for line in lines if line and not line.lstrip().startswith("#")]
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    for wanted in map(Requirement, project["dependencies"]):
        versions = [
            str(pin.specifier).removeprefix("==")
            for pin in pins
            if canonicalize_name(pin.name) == canonicalize_name(wanted.name)
        ]
        assert versions, wanted
        assert all(version in wanted.specifier for version in versions)

"""pandas takes a third of a second and tens of megabytes, so only a DataFrame may import it."""

import os
import subprocess
import sys

import pytest

from tests.samples import FOUR_SATELLITES, ROOT
from tests.servers import Client, Server

REPORTING = {"PYTHONPROFILEIMPORTTIME": "1"}  # which child processes inherit


def imported(report):
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in report.splitlines()}


@pytest.mark.parametrize(("last", "expected"), [("", False), ("oos_core.to_frame(fleet)", True)])
def test_the_package_and_the_commands(last, expected):
    script = f"""import oos_core, oos_core.cli
fleet = oos_core.read_fleet({FOUR_SATELLITES})
oos_core.solve(oos_core.Scenario(fleet=fleet))._repr_html_()
assert oos_core.cli.main(["solve"]) == oos_core.cli.main(["sweep", "--vary", "n=20,50"]) == 0
{last}"""
    options = {"cwd": ROOT, "env": os.environ | REPORTING, "capture_output": True, "text": True}
    names = imported(subprocess.run([sys.executable, "-c", script], check=True, **options).stderr)
    assert ("pandas" in names) == expected
    assert not names & {"distributed", "numba", "pydantic", "xlsxwriter"}


@pytest.mark.slow
def test_the_server_and_its_helpers(tmp_path):
    command = [sys.executable, ROOT / "app.py", "--workers", "1"]
    with (tmp_path / "log").open("w") as log, Server(command, env=REPORTING, stderr=log) as server:
        client = Client(server.port)
        for view in ("curve", "fleet"):
            client.call("view", link=f"view={view}")
        client.call("export", kind="xlsx", address=server.url)
    names = imported((tmp_path / "log").read_text())
    assert {"dash", "plotly", "xlsxwriter"} <= names
    assert "pandas" not in names

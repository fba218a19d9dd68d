"""The Dockerfile's own steps, replayed without Docker: in a clean folder, and not as root."""

import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import psutil
import pytest

from tests.fixtures import cannot_run
from tests.samples import ROOT
from tests.servers import Client, Server, free_port, wait_until_ended

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="the image is Linux")
TEXT = (ROOT / "Dockerfile").read_text()


def instructions(text):
    lines = text.replace("\\\n", " ").splitlines()
    return [line.split(maxsplit=1) for line in lines if line and not line.startswith("#")]


def base_python(user):
    """Stands in for the base image. The tests' own Python may lie in root's home."""
    check = "import sys, ensurepip; sys.exit(sys.version_info < (3, 11))"
    for python in (os.path.realpath(sys.executable), "/usr/bin/python3"):
        if subprocess.run(["sh", "-c", f"{python} -c '{check}'"], cwd="/", **user).returncode == 0:
            return python
    return cannot_run("a Python with venv that a non-root user can run")


@pytest.fixture
def root():
    folder = Path(tempfile.mkdtemp())
    yield folder
    subprocess.run(["chmod", "-R", "u+w", folder], check=True)
    shutil.rmtree(folder)


def test_the_base_is_a_build_argument_and_the_user_is_not_root():
    assert instructions(TEXT)[:2] == [["ARG", "BASE=python:3.11-slim"], ["FROM", "${BASE}"]]
    assert dict(instructions(TEXT))["USER"] == "10001:10001"


def test_the_image_builds_serves_read_only_and_stops_cleanly(root):
    port, image = free_port(), root / "image"
    text = TEXT.replace("/opt/oos", str(image)).replace("8050", str(port))
    steps = instructions(text.replace("0.0.0.0", "127.0.0.1"))
    user = {"user": 10001, "group": 10001, "extra_groups": []} if os.geteuid() == 0 else {}
    for name in ("bin", "tmp", "image"):
        (root / name).mkdir()
    (root / "bin/python").symlink_to(base_python(user))
    env = {"PATH": f"{root}/bin:/usr/bin:/bin", "TMPDIR": str(root / "tmp"), "HOME": "/nonexistent"}
    env["OOS_LOW_PRIORITY"] = "0"  # as for every server under test

    for name, argument in steps:
        if name == "WORKDIR":
            workdir = Path(argument)
            workdir.mkdir(exist_ok=True)
        elif name == "COPY":
            *sources, target = argument.split()
            subprocess.run(["cp", "-r", *sources, workdir / target], cwd=ROOT, check=True)
        elif name == "RUN":
            if user:
                subprocess.run(["chown", "-hR", "10001:10001", root], check=True)
            subprocess.run(
                argument, shell=True, cwd=workdir, env=os.environ | env, check=True, **user
            )
        elif name == "ENV":
            env |= dict(each.split("=") for each in argument.replace("$PATH", env["PATH"]).split())
        else:
            assert name in {"ARG", "FROM", "USER", "EXPOSE", "HEALTHCHECK", "CMD"}

    subprocess.run(["chmod", "-R", "a-w", image], check=True)
    inside = {"cwd": workdir, "env": env, **user}
    # Numba says what it loads from its cache, and what it had to compile.
    debugging = inside | {"env": env | {"NUMBA_DEBUG_CACHE": "1"}}
    loading = subprocess.check_output(["oos", "simulate", "--runs", "2"], text=True, **debugging)
    assert "data loaded from" in loading
    health = json.loads(dict(steps)["HEALTHCHECK"].partition("CMD")[2])
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with Server(json.loads(dict(steps)["CMD"]), port=port, **inside, **pipes) as server:
        assert subprocess.run(health, **inside).returncode == 0
        client = Client(port)
        assert "90.8 h" in client.call("view")["slots"]["answer"]
        assert '"capacity":17' in client.call("job", link="sim=1", name="answer-check")["parts"][0]
        assert client.call("export", kind="xlsx", address=server.url)["content"].startswith("UEsD")
        main = psutil.Process(server.process.pid)
        family = main.children(recursive=True)
        assert main.uids().effective != 0

    output, errors = server.process.communicate(timeout=30)
    assert (server.process.returncode, errors) == (0, "")
    assert "Booting worker" in output
    assert "Shutting down" in output
    wait_until_ended(family)
    assert subprocess.run(health, **inside, **pipes).returncode != 0

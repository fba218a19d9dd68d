"""Behind a real nginx, configured with the block that the manual gives."""

import random
import re
import shutil
import tempfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from oos_core import Scenario, read_fleet, solve
from tests.fixtures import cannot_run
from tests.run import find_nginx
from tests.samples import ROOT
from tests.servers import Client, Server, free_port


@pytest.fixture(scope="module")
def proxy():
    if not (nginx := find_nginx()):
        cannot_run("nginx")
    [block] = re.findall(
        r"```nginx\n(.*?)```", (ROOT / "docs/deployment.md").read_text("utf-8"), re.S
    )
    folder, port = Path(tempfile.mkdtemp()), free_port()
    folder.chmod(0o755)  # nginx's workers may run as another user
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    with Server(env={"OOS_URL_PREFIX": "/tools/oos"}) as server:
        (folder / "nginx.conf").write_text(
            f"daemon off; pid {folder}/pid; events {{}} http {{ access_log off;"
            + "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
            + f"server {{ listen 127.0.0.1:{port}; {block.replace('8050', str(server.port))} }} }}"
        )
        with Server(
            [nginx, "-e", "stderr", "-c", str(folder / "nginx.conf")], port=port
        ) as running:
            yield running
    shutil.rmtree(folder)


def test_a_large_fleet_through_a_path_prefix(visit, proxy):
    chance = random.Random(1)
    rows = [
        f"SAT {chance.getrandbits(60):X},{chance.uniform(-180, 180):.4f},{'x' * 4_000}"
        for _ in range(574)
    ]
    content = "\n".join(["name,longitude,remarks", *rows]).encode()
    assert len(content) > 2**21  # twice nginx's own limit on uploads
    design = solve(Scenario(mtbf=500_000, fleet=read_fleet(content))).design

    dashboard = visit(proxy.url + "tools/oos?mtbf=500000")
    dashboard.upload(content)
    expect(dashboard["#fleet-message"]).to_contain_text("Read 574 satellites")
    dashboard.shows(design.capacity, design.wait_hours)
    link = dashboard.page.url
    assert len(link) > 8_192  # more than nginx or gunicorn would take as a request line

    colleague = visit(link)
    colleague.shows(design.capacity, design.wait_hours)
    colleague.finish()
    report = colleague.download("Report as HTML").path().read_text("utf-8")
    assert link.replace("&", "&amp;") in report
    assert all(url.startswith(proxy.url + "tools/oos/") for url in colleague.requests)


def test_the_health_check_through_the_proxy(proxy):
    assert Client(proxy.port).send("GET", "/tools/oos/healthz") == (200, b"OK")

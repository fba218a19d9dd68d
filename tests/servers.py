"""Real servers on loopback, for the tests and the benchmarks."""

import http.client
import json
import os
import socket
import subprocess
import sys
import time

import psutil

from tests.samples import ROOT

DASHBOARD = (sys.executable, str(ROOT / "app.py"))


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.05)


def wait_until_ended(processes):
    def running(process):
        try:
            return process.status() != psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return False

    wait_until(lambda: not any(map(running, processes)))


def callback_body(channel, **message):
    """A request as the page sends it."""
    value = {"serial": 1, "link": ""} | message
    return {
        "output": f"{channel}-reply.data",
        "outputs": {"id": f"{channel}-reply", "property": "data"},
        "inputs": [{"id": f"{channel}-request", "property": "data", "value": value}],
        "changedPropIds": [f"{channel}-request.data"],
    }


class Client:
    """One kept-alive connection."""

    def __init__(self, port):
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=120)

    def send(self, method, path, body=None, **headers):
        self.connection.request(method, path, body, {"Content-Type": "application/json"} | headers)
        response = self.connection.getresponse()
        return response.status, response.read()

    def call(self, channel, **message):
        body = json.dumps(callback_body(channel, **message))
        status, content = self.send("POST", "/_dash-update-component", body)
        assert status == 200, (status, content)
        return json.loads(content)["response"][f"{channel}-reply"]["data"]


class Server:
    """A command that serves HTTP on `port`, running for the length of a `with` block."""

    def __init__(self, command=DASHBOARD, *, port=None, env=None, **popen):
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self.command = [*command, *([] if port else ["--port", str(self.port)])]
        self.popen = {"env": os.environ | (env or {})} | popen

    def answers(self):
        assert self.process.poll() is None, f"{self.command} ended"
        try:
            return Client(self.port).send("GET", "/healthz")[0] in (200, 404)
        except OSError:
            return False

    def start(self):
        self.process = subprocess.Popen(self.command, **self.popen)
        try:
            wait_until(self.answers)
        except BaseException:
            self.stop()
            raise
        return self

    def stop(self, *_):
        self.process.terminate()
        self.process.wait(30)

    __enter__, __exit__ = start, stop

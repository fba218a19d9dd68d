"""A real Dask scheduler and its worker processes, on loopback, for tests and benchmarks."""

import os
import subprocess
import sys

from tests.samples import ROOT
from tests.servers import free_port

WITHOUT_US = "import sys; sys.modules['oos_core'] = None"


class Cluster:
    """Running for the length of a `with` block."""

    def __init__(self):
        self.address = f"tcp://127.0.0.1:{free_port()}"
        self.processes = []

    def _start(self, module, *arguments, before="pass"):
        script = f"{before}; from distributed.cli.{module} import main; main()"
        options = ("--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        process = subprocess.Popen(
            [sys.executable, "-c", script, *options, *arguments],
            cwd=ROOT,
            env=os.environ | {"PYTHONPATH": str(ROOT), "DASK_LOGGING__DISTRIBUTED": "error"},
        )
        self.processes.append(process)
        return process

    def add_worker(self, before="pass"):
        options = ("--host", "127.0.0.1", "--nthreads", "1", "--no-nanny")
        return self._start("dask_worker", self.address, *options, before=before)

    def __enter__(self):
        self.scheduler = self._start("dask_scheduler", "--host", self.address, before=WITHOUT_US)
        return self

    def __exit__(self, *_):
        for process in reversed(self.processes):
            process.kill()
            process.wait()

"""Real `copula-risk` processes on loopback, for tests and benchmarks."""

import json
import os
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
from prometheus_client.parser import text_string_to_metric_families

from tests.support.waiting import wait_until

ASYNC = {"Prefer": "respond-async"}
_START_SECONDS = 600  # a cold compile on a busy machine


def environment(**settings):
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("COPULA_RISK_")}
    return inherited | {f"COPULA_RISK_{name.upper()}": str(value) for name, value in settings.items()}


class _Process:
    """Keywords are settings, such as `workers=2` or `redis_url=...`. Use it in a `with` block."""

    command = ""

    def __init__(
        self, folder, *, launcher=(sys.executable, "-m", "copula_risk_service"), env=None, **settings
    ):
        self.folder, self._launcher, self._env = Path(folder), launcher, env or {}
        self.folder.mkdir(parents=True, exist_ok=True)
        defaults = {"data_dir": self.folder / "data", "workers": 1, "port": 0, "job_niceness": 0}
        self.settings = defaults | settings

    def start(self, wait=True):
        variables = environment(**self.settings) | self._env
        self._output = Path(tempfile.mkdtemp(prefix=self.command, dir=self.folder))
        with (self._output / "out").open("w") as out, (self._output / "log").open("w") as log:
            self.process = subprocess.Popen(
                [*self._launcher, self.command],
                env={name: value for name, value in variables.items() if value is not None},
                cwd=self.folder,
                stdout=out,
                stderr=log,
                process_group=0,
            )
        try:
            self._started(wait)
        except BaseException:
            self.kill()
            raise
        return self

    def _started(self, wait):
        if wait:
            self.wait_until_idle()

    def wait_until_idle(self):
        """Ready, and without the process that compiles, which must not be taken for a worker."""
        self.wait_for_event("ready")
        if self.events("compiling_other_kernels"):
            self.wait_for_event("other_kernels_compiled")

    def stop(self):
        """Gracefully. Returns the exit status."""
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.kill()

    def kill(self):
        """At once, workers and all."""
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    @property
    def printed(self):
        return (self._output / "out").read_text()

    @property
    def log_text(self):
        return (self._output / "log").read_text()

    def events(self, name):
        lines = [json.loads(line) for line in self.log_text.split("\n")[:-1] if line.startswith("{")]
        return [line for line in lines if line["event"] == name]

    def wait_for_event(self, name):
        def seen():
            failed = self.process.poll() is not None or self.events("internal_error")
            assert not failed, self.log_text
            return self.events(name)

        return wait_until(seen, _START_SECONDS, 0.02)[0]

    def workers(self):
        """Its worker processes, oldest first: those for requests, then those for jobs."""
        with suppress(psutil.NoSuchProcess):
            return sorted(psutil.Process(self.process.pid).children(), key=lambda p: (p.create_time(), p.pid))
        return []

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.kill()


class JobWorker(_Process):
    command = "worker"


class Server(_Process):
    """`client` is an httpx client for it. Started again, it keeps its port and its data."""

    command = "serve"

    def _started(self, wait):
        self.url = self.wait_for_event("listening")["url"]
        self.settings["port"] = httpx.URL(self.url).port
        self.client = httpx.Client(base_url=self.url, timeout=300, trust_env=False)
        super()._started(wait)


def answer(response, status=None):
    """The JSON of a response that must have succeeded."""
    assert response.status_code == status if status else response.is_success, response.text
    return response.json()


def problem(response, status=422, code=None, pointer=None):
    """The JSON of a response that must be this refusal."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert body["status"] == status
    assert code is None or code in [body["code"], *(error["code"] for error in body["errors"])], body
    assert pointer is None or pointer in [error["pointer"] for error in body["errors"]], body
    return body


def finished_job(client, location):
    """The job at a 202's `Location`, once it is over."""

    def finished():
        job = client.get(location).json()
        return job.get("finished_at") and job

    return wait_until(finished, 300, 0.1)


def metric(client, name, **labels):
    """The sum of a metric's samples that have these labels."""
    families = text_string_to_metric_families(client.get("/metrics").text)
    samples = [sample for family in families for sample in family.samples if sample.name == name]
    return sum(sample.value for sample in samples if labels.items() <= sample.labels.items())


@contextmanager
def frozen(processes):
    """Hold workers still, so that whatever they are given stays in progress."""
    for process in processes:
        process.suspend()
    try:
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()


def memory_growth(pid, work):
    """Bytes by which a process's resident memory peaks during the work. Linux only."""

    def status(name):
        return 1024 * int(Path(f"/proc/{pid}/status").read_text().partition(f"{name}:")[2].split()[0])

    Path(f"/proc/{pid}/clear_refs").write_text("5")  # resets the peak
    before = status("VmRSS")
    work()
    return status("VmHWM") - before

"""A real Dask scheduler and worker processes, on loopback."""

import socket
import subprocess
from contextlib import suppress

import pytest

from gtepdsl import load
from tests.solvers.small import days

distributed = pytest.importorskip("distributed")
cluster = pytest.importorskip("gtepdsl.solvers.benders.cluster")

QUIET = dict(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(start, tmp_path):
    """A client, and the processes of a scheduler and of two workers."""
    card = tmp_path / "scheduler.json"
    scheduler = start("dask", "scheduler", *LOCAL, "--port", 0, "--scheduler-file", card, **QUIET)
    worker = ("dask", "worker", *LOCAL, "--scheduler-file", card, "--nthreads", 1, "--no-nanny")
    # With no limit of its own, a worker stays paused when it is told to be.
    workers = [start(*worker, "--memory-limit", 0, **QUIET) for _ in range(2)]
    client = distributed.Client(scheduler_file=card, timeout=60, set_as_default=False)
    client.wait_for_workers(2, timeout=60)
    yield client, scheduler, workers
    with suppress(OSError):
        client.close(timeout=1)


def test_a_run_outlives_a_paused_worker_a_lost_one_and_its_scheduler(dask, tmp_path, monkeypatch):
    """One cluster serves for all, since it takes seconds to start."""
    monkeypatch.setattr(cluster, "POLL_SECONDS", 0.05)
    monkeypatch.setattr(cluster, "PAUSE_SECONDS", 0.2)
    (client, scheduler, workers), case = dask, load(days(tmp_path / "town", count=2))
    address, alone = client.scheduler.address, case.solve()

    def notes_after(accident):
        def progress(iteration):
            if iteration.number == 3:
                accident()

        result = case.solve(scheduler=address, progress=progress)
        assert (result.status, result.objective) == ("optimal", alone.objective)
        assert result.iterations == alone.iterations
        return "\n".join(result.notes)

    def set_status(name, count=2):
        def change(dask_worker):
            dask_worker.status = type(dask_worker.status)[name]

        client.run(change, workers=sorted(client.nthreads())[:count])

    def patterns_held():
        from gtepdsl.solvers.benders.cluster import _HELD

        return len(_HELD)

    held = []
    assert not notes_after(lambda: held.extend(client.run(patterns_held).values()))
    assert (held, list(client.run(patterns_held).values())) == ([1, 1], [0, 0])

    notes = notes_after(lambda: set_status("paused", 1))
    assert "paused for lack of memory" in notes
    assert "failed" not in notes
    assert "no worker that runs. The run went on" in notes_after(lambda: set_status("paused"))
    set_status("running")

    notes = notes_after(workers[0].kill)
    assert "was lost" in notes
    assert "failed" not in notes
    assert "The run went on without it" in notes_after(scheduler.kill)


def test_a_scheduler_that_does_not_answer_is_bad_input(gtepdsl, town, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert "Cannot reach" in gtepdsl("solve", town, "--scheduler", address, status=2).stderr

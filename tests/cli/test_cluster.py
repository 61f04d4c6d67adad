"""A real Dask scheduler and worker processes, on loopback."""

import socket
import subprocess

import pytest

from gtepdsl import load

Client = pytest.importorskip("distributed").Client
cluster = pytest.importorskip("gtepdsl.solvers.benders.cluster")

QUIET = dict(stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
LOCAL = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(start, tmp_path):
    """A client, and the processes of two workers."""
    card = tmp_path / "scheduler.json"
    start("dask", "scheduler", *LOCAL, "--port", 0, "--scheduler-file", card, **QUIET)
    worker = ("dask", "worker", *LOCAL, "--scheduler-file", card, "--nthreads", 1, "--no-nanny")
    workers = [start(*worker, **QUIET) for _ in range(2)]
    with Client(scheduler_file=card, timeout=60, set_as_default=False) as client:
        client.wait_for_workers(2, timeout=60)
        yield client, workers


def periods_held(client):
    def held():
        from gtepdsl.solvers.benders.cluster import _SUBPROBLEMS

        return [period for _, period in _SUBPROBLEMS]

    return client.run(held)


def test_periods_stay_on_their_workers_and_outlive_a_killed_one(dask, town):
    (client, workers), case, homes = dask, load(town), []
    address, alone = client.scheduler.address, case.solve(gap=1e-7)

    shared = case.solve(
        gap=1e-7, scheduler=address, progress=lambda _: homes.append(periods_held(client))
    )
    assert (shared.objective, shared.iterations) == (alone.objective, alone.iterations)
    assert sorted(map(sorted, homes[0].values())) == [[0, 2], [1, 3]]
    assert all(later == homes[0] for later in homes)
    assert not any(periods_held(client).values())

    def kill(iteration):
        if iteration.number == 5:
            workers[0].kill()

    survived = case.solve(gap=1e-7, scheduler=address, progress=kill)
    assert survived.status == "optimal"
    assert survived.objective == pytest.approx(alone.objective, rel=1e-7)
    assert "was lost" in survived.notes[0]


def test_a_scheduler_that_does_not_answer_is_bad_input(gtepdsl, town, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 1)
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        assert "Cannot reach" in gtepdsl("solve", town, "--scheduler", address, status=2).stderr

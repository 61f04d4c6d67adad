"""Runs a whole command, for its time and its peak memory."""

import os
import subprocess
import sys
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

SAMPLE_SECONDS = 0.25
MAXRSS_BYTES = 1 if sys.platform == "darwin" else 1024


class FailedError(Exception):
    """A run gave no figure. The benchmark says so and goes on."""


@dataclass(frozen=True)
class Run:
    seconds: float
    gigabytes: float
    stopped: bool  # at its limit, so that the time is a lower bound
    output: str
    complaints: str
    summary: dict | None = None


def measure(command, limit=float("inf")):
    """Memory is the system's peak for one process, or the sampled sum of all if that is more."""
    command, ended, sums = list(map(str, command)), threading.Event(), [0]
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        started = time.perf_counter()
        process = psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=errors)

        def watch():
            while not ended.wait(SAMPLE_SECONDS):
                with suppress(psutil.Error):
                    family = [*process.children(recursive=True), process]
                    sums.append(sum(member.memory_info().rss for member in family))
                    if time.perf_counter() - started > limit:
                        for member in family:
                            member.kill()

        threading.Thread(target=watch, daemon=True).start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        ended.set()
        printed, complaints = ((file.seek(0), file.read())[1] for file in (output, errors))
    code = os.waitstatus_to_exitcode(status)
    stopped = code < 0 and seconds > limit
    if code not in (0, 4) and not stopped:
        print(f"{' '.join(command)}\n{complaints[-2000:]}", file=sys.stderr)
        raise FailedError(f"exit status {code}")
    gigabytes = max(usage.ru_maxrss * MAXRSS_BYTES, *sums) / 1e9
    return Run(seconds, gigabytes, stopped, printed, complaints)

"""Time and memory of a whole process, on Linux."""

import os
import subprocess
import time
from typing import NamedTuple


class Measured(NamedTuple):
    seconds: float
    megabytes: float  # the peak of its largest process
    output: str


def measure(*command: object) -> Measured:
    start = time.perf_counter()
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True)
    assert process.stdout
    output = process.stdout.read()
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{command} failed")
    return Measured(time.perf_counter() - start, usage.ru_maxrss / 1024, output)


def best_of(times: int, *command: object) -> Measured:
    return min(measure(*command) for _ in range(times))

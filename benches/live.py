"""Measures how closely the viewer follows a live stream.

The stream turns by one degree a second. So the angle that the viewer prints for a frame is the time at which that
frame's sample was due, and the time since then is the lag.
"""

import json
import math
import statistics
import subprocess
import sys
import threading
import time
from dataclasses import dataclass
from pathlib import Path

import tables
from desktop import Process, new_desktop, started
from options import Options
from viewers import watch_opening

SAMPLES_PER_SECOND = 1000

# The stream is reported in so many equal parts, which would show a lag or a memory that grows.
PART_COUNT = 3


@dataclass(frozen=True)
class Frame:
    """One line that the viewer printed, so many seconds after the stream's start."""

    seconds: float
    lag_seconds: float


def listen(viewer: Process, start: float, frames: list[Frame]) -> None:
    """Appends to the frames until the viewer ends."""
    while line := viewer.read_line():
        seconds = time.perf_counter() - start
        _x, _y, _z, angle_degrees = json.loads(line)["axis_angle_deg"]
        frames.append(Frame(seconds, lag_seconds=seconds - angle_degrees))


def send(viewer: Process, start: float, from_seconds: float, to_seconds: float) -> None:
    """Sends the samples of one stretch of time, each when it is due."""
    for number in range(round(from_seconds * SAMPLES_PER_SECOND), round(to_seconds * SAMPLES_PER_SECOND)):
        due_seconds = number / SAMPLES_PER_SECOND
        time.sleep(max(0.0, start + due_seconds - time.perf_counter()))
        half_angle = math.radians(due_seconds) / 2
        viewer.write(f"{math.cos(half_angle)},0,{math.sin(half_angle)},0\n")


def measure(options: Options, _folder: Path) -> tables.Blocks:
    print(f"Following a live stream for {options.live_seconds} s", file=sys.stderr)
    command: list[str | Path] = [options.program, "--play", "-", "--from", "wxyz", "--print"]
    part_seconds = options.live_seconds / PART_COUNT
    frames: list[Frame] = []
    rows = []
    with (
        new_desktop() as desktop,
        started(command, desktop.environment, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as viewer,
    ):
        watch_opening(desktop, viewer, time.perf_counter())
        start = time.perf_counter()
        listener = threading.Thread(target=listen, args=(viewer, start, frames), daemon=True)
        listener.start()
        for part in range(PART_COUNT):
            from_seconds = part * part_seconds
            to_seconds = from_seconds + part_seconds
            send(viewer, start, from_seconds, to_seconds)
            lags = [frame.lag_seconds for frame in frames if frame.seconds >= from_seconds]
            figures = [1000 * statistics.median(lags), len(lags) / part_seconds, viewer.memory_mb()]
            rows.append([f"{from_seconds:.0f} to {to_seconds:.0f}", *map(tables.figure, figures)])
        # The listener must reach the end of the pipe before that is closed under it.
        viewer.popen.kill()
        listener.join()
    header = [f"Seconds at {SAMPLES_PER_SECOND:,} samples/s", "Lag, ms", "Frames/s", "Memory, MB"]
    return {"live": tables.table(header, rows)}

"""Times the commands that need no window, beside other tools that do the same job."""

import os
import shutil
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import inputs
import tables
from options import Options

NO_INPUT = Path(os.devnull)

SCIPY_COLUMNS = ["Trackball, s", "Trackball, MB", "NumPy and SciPy, s", "Times as fast"]


@dataclass(frozen=True)
class Cost:
    seconds: float
    peak_memory_mb: float

    def cells(self) -> list[str]:
        return [tables.figure(self.seconds), tables.figure(self.peak_memory_mb)]


def median_seconds(work: Callable[[], None], run_count: int) -> float:
    times = []
    for _ in range(run_count):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def cost_of(command: Sequence[str | Path], run_count: int, standard_input: Path = NO_INPUT) -> Cost:
    """Gives a command's median time, and its greatest peak of memory."""
    peaks_kb = []

    def run() -> None:
        # The peak of a direct child would include this large process's memory, so GNU time stands between.
        with standard_input.open("rb") as source:
            timed: list[str | Path] = ["time", "--format", "%M", *command]
            done = subprocess.run(timed, stdin=source, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
        peaks_kb.append(int(done.stderr.split()[-1]))

    seconds = median_seconds(run, run_count)
    return Cost(seconds, max(peaks_kb) / 1024)


def beside_scipy(size: int, ours: Cost, scipy_seconds: float) -> list[str]:
    return [tables.count(size), *ours.cells(), tables.figure(scipy_seconds), f"{scipy_seconds / ours.seconds:.1f}"]


def measure_load(options: Options, folder: Path) -> tables.Blocks:
    """Reads one mesh in every format, beside Assimp without its post-processing."""
    size = options.load_triangles
    print(f"Reading {tables.count(size)} triangles in every format", file=sys.stderr)
    has_assimp = shutil.which("assimp") is not None
    header = [f"{tables.count(size)} triangles as", "Trackball, s", "Trackball, MB"]
    if has_assimp:
        header += ["Assimp, s", "Assimp, MB"]
    rows = []
    for name, path in inputs.write_every_format(options.program, folder, inputs.bumpy_torus(size)).items():
        row = [name, *cost_of([options.program, "info", path], options.runs_for(size)).cells()]
        if has_assimp:
            row += cost_of(["assimp", "info", path, "--raw"], options.runs_for(size)).cells()
        rows.append(row)
    return {"load": tables.table(header, rows)}


def convert_with_scipy(path: Path) -> None:
    angles = Rotation.from_quat(np.loadtxt(path)).as_euler("yxz", degrees=True)
    np.savetxt(os.devnull, angles)


def measure_convert(options: Options, folder: Path) -> tables.Blocks:
    """Turns lines of quaternions into lines of angles. SciPy's time leaves out Python's start."""
    size = options.quaternions
    print(f"Converting {tables.count(size)} quaternions", file=sys.stderr)
    path = inputs.write_quaternions(folder / "quaternions.txt", size)
    ours = cost_of([options.program, "convert", "--from", "xyzw", "--to", "hpr"], options.runs_for(size), path)
    scipy_seconds = median_seconds(partial(convert_with_scipy, path), options.runs_for(size))
    return {"convert": tables.table(["Quaternions", *SCIPY_COLUMNS], [beside_scipy(size, ours, scipy_seconds)])}


def read_log_with_scipy(path: Path) -> None:
    Rotation.from_quat(np.loadtxt(path)[:, 4:])


def measure_log(options: Options, folder: Path) -> tables.Blocks:
    """Reads logs. Trackball also finds their marks, which SciPy is not asked to."""
    rows = []
    cases = [(size, inputs.Movement.SMOOTH) for size in options.log_rows]
    for size, movement in [*cases, (statistics.median_low(options.log_rows), inputs.Movement.RANDOM)]:
        print(f"Reading a log of {tables.count(size)} {movement.value} rows", file=sys.stderr)
        path = inputs.write_trajectory(folder / "trajectory.txt", size, movement)
        ours = cost_of([options.program, "log", path], options.runs_for(size))
        scipy_seconds = median_seconds(partial(read_log_with_scipy, path), options.runs_for(size))
        count, *figures = beside_scipy(size, ours, scipy_seconds)
        rows.append([f"{count}, {movement.value}", *figures])
    return {"log": tables.table(["Rows", *SCIPY_COLUMNS], rows)}

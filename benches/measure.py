"""The benchmarks behind scripts/bench. Times are wall-clock medians, with the files in the page cache."""
import contextlib
import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import inputs

TRACKBALL = sys.argv[1]


def median_seconds(work: Callable[[], object], runs: int = 3) -> float:
    def once() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return statistics.median(once() for _ in range(runs))


def command(*words: object, source: Path | str = os.devnull, runs: int = 3) -> tuple[float, float]:
    """Its seconds, and its peak memory in MB."""
    peaks = []

    def run() -> None:
        with open(source, "rb") as given:
            done = subprocess.run(["time", "-f", "%M", *map(str, words)], stdin=given, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, check=True)
        peaks.append(int(done.stderr.split()[-1]) / 1024)

    return median_seconds(run, runs), max(peaks)


@contextlib.contextmanager
def viewer(folder: Path, *words: object) -> Iterator[tuple[subprocess.Popen, dict[str, str]]]:
    with subprocess.Popen("Xvfb -displayfd 1 -nolisten tcp -screen 0 1280x800x24".split(), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        env = {name: value for name, value in os.environ.items() if name != "WAYLAND_DISPLAY"}
        env |= {"DISPLAY": ":" + server.stdout.readline().decode().strip(), "XDG_CONFIG_HOME": str(folder), "XDG_STATE_HOME": str(folder)}
        argv = [TRACKBALL, *map(str, words), "--print", "--size", "1280x800"]
        process = subprocess.Popen(argv, env=env, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        try:
            yield process, env
        finally:
            process.kill()
            server.terminate()


def status(process: subprocess.Popen, name: str) -> float:
    """A line of its status, in MB."""
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(name)) / 1024


def wait_until_idle(process: subprocess.Popen) -> None:
    def ticks() -> list[str]:
        return Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()[11:13]

    before = None
    while before != (before := ticks()):
        time.sleep(0.5)


def frame_ms(folder: Path, *words: object) -> tuple[float, float]:
    """The time of a frame during a drag, of which --print gives one line each, and the peak memory."""
    with viewer(folder, *words) as (process, env):
        arrivals: list[float] = []
        threading.Thread(target=lambda: [arrivals.append(time.perf_counter()) for _ in process.stdout], daemon=True).start()
        wait_until_idle(process)
        moves = [f"mousemove {round(480 + 150 * math.cos(i / 40))} {round(400 + 150 * math.sin(i / 40))} sleep 0.004" for i in range(900)]
        subprocess.run(["xdotool", *f"{moves[0]} mousedown 1 {' '.join(moves)} mouseup 1".split()], env=env, check=True)
        wait_until_idle(process)
        return 1000 * statistics.median(np.diff(arrivals[1:])), status(process, "VmHWM")


def load(folder: Path) -> None:
    print("Reading a million triangles: trackball info, and assimp info without post-processing")
    for name in inputs.MESH_FILES:
        inputs.write_mesh(TRACKBALL, folder / name, 1_000_000)
        ours, theirs = command(TRACKBALL, "info", folder / name), command("assimp", "info", folder / name, "--raw", runs=1)
        print("  {:11}{:6.2f} s {:5.0f} MB   assimp {:6.2f} s {:5.0f} MB".format(name, *ours, *theirs))


def frames(folder: Path) -> None:
    print("Binary STL by size: reading, the whole picture by render, and a frame of a drag in a 1280 × 800 window")
    for triangles in 5_000, 50_000, 1_000_000, 10_000_000, 50_000_000:
        inputs.write_mesh(TRACKBALL, mesh := folder / "binary.stl", triangles)
        runs = 3 if triangles < 10_000_000 else 1
        read, _ = command(TRACKBALL, "info", mesh, runs=runs)
        drawn, _ = command(TRACKBALL, "render", mesh, "-o", folder / "picture.png", runs=runs)
        frame, peak = frame_ms(folder, mesh)
        full = f"{frame_ms(folder, mesh, '--full-detail')[0]:6.0f} ms" if triangles <= 10_000_000 else "     –"
        print(f"  {triangles:10,}: read {read:5.2f} s, render {drawn:5.2f} s, frame {frame:4.1f} ms, with full detail {full}, viewer {peak:5.0f} MB")


def convert(folder: Path) -> None:
    inputs.write_quaternions(source := folder / "quaternions.txt", 1_000_000)
    ours, peak = command(TRACKBALL, "convert", "--from", "xyzw", "--to", "hpr", source=source)
    theirs = median_seconds(lambda: np.savetxt(os.devnull, Rotation.from_quat(np.loadtxt(source)).as_euler("yxz", degrees=True)))
    print(f"A million quaternions to angles: {ours:.2f} s in {peak:.0f} MB; NumPy and SciPy {theirs:.2f} s: {theirs / ours:.1f} times as fast")


def log(folder: Path) -> None:
    def with_scipy() -> None:
        Rotation.from_quat(np.loadtxt(source)[:, 4:])

    for rows in 100_000, 1_000_000, 10_000_000:
        inputs.write_trajectory(source := folder / "trajectory.txt", rows)
        (ours, peak), theirs = command(TRACKBALL, "log", source, runs=5), median_seconds(with_scipy, 3 if rows < 10_000_000 else 1)
        print(f"A log of {rows:10,} rows: {ours:.3f} s in {peak:3.0f} MB; NumPy and SciPy {theirs:.3f} s: {theirs / ours:.1f} times as fast")


def live(folder: Path) -> None:
    """Each sample's angle is the time that it was sent at, so what the viewer prints shows its lag."""
    seconds, lags = 90, []
    with viewer(folder, "--play", "-", "--from", "wxyz") as (process, _):
        start = time.perf_counter()

        def listen() -> None:
            for line in process.stdout:
                now = time.perf_counter() - start
                lags.append((now, now - json.loads(line)["axis_angle_deg"][3]))

        threading.Thread(target=listen, daemon=True).start()
        print("A live stream at 1 kHz")
        for sample in range(1, 1000 * seconds + 1):
            time.sleep(max(0, start + sample / 1000 - time.perf_counter()))
            half = math.radians(sample / 2000)
            os.write(process.stdin.fileno(), f"{math.cos(half)},0,{math.sin(half)},0\n".encode())
            if sample % 15_000 == 0:
                recent = [lag for at, lag in lags if at > sample / 1000 - 5]
                print(f"  after {sample // 1000} s: lag {1000 * statistics.median(recent):.1f} ms, {len(recent) / 5:.0f} frames a second, {status(process, 'VmRSS'):.0f} MB")


PARTS = {part.__name__: part for part in (load, frames, convert, log, live)}
if unknown := set(sys.argv[2:]) - set(PARTS):
    sys.exit(f"There is no part {unknown.pop()}; choose from {', '.join(PARTS)}")
for name in sys.argv[2:] or PARTS:
    with tempfile.TemporaryDirectory() as scratch:
        PARTS[name](Path(scratch))

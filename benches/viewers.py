"""Compares Trackball with other viewers. All are measured in the same way, by what reaches the screen."""

import shutil
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import inputs
import tables
from desktop import CIRCLE_X, CIRCLE_Y, HEIGHT, Desktop, Process, new_desktop, started
from options import Options

# These are the other viewers' names and commands. One that is not installed is left out.
PEERS = {"fstl": "fstl", "F3D": "f3d"}

# These columns and rows of the screen show the model in every viewer, and no menu, panel or status line.
MODEL_COLUMNS = slice(200, 880)
MODEL_ROWS = slice(120, 680)

# While a model opens, one pixel in so many is watched each way, so that watching takes little from the viewer.
PIXEL_STRIDE = 8
POLL_SECONDS = 0.003

# A viewer is done once, for this long, its picture has not changed and it has used less than this share of a core.
QUIET_SECONDS = 1.0
QUIET_SHARE = 0.1
LONGEST_OPENING_SECONDS = 180

# A screen whose pixels are on average closer than this to one grey, out of 255, shows no model.
LEAST_CONTRAST = 2

# A drag lasts this long, or for a slow viewer until it has shown so many frames.
DRAG_SECONDS = 2.5
LEAST_FRAMES = 4
LONGEST_DRAG_SECONDS = 40

# Lag is timed on single jumps of the pressed pointer, with a pause before each. A slow viewer gets fewer of them.
JUMP_PIXELS = 70
JUMP_PAUSE_SECONDS = 0.06
MOST_JUMPS = 15
LEAST_JUMPS = 3
JUMPS_SECONDS = 4
LAG_POLL_SECONDS = 0.0005


class ViewerFailed(Exception):
    """A viewer ended, or did not show what it should have."""


@dataclass(frozen=True)
class Viewer:
    name: str
    command: list[str | Path]


@dataclass(frozen=True)
class Result:
    first_picture_seconds: float
    finished_picture_seconds: float
    lag_ms: float
    frames_per_second: float
    peak_memory_mb: float


@dataclass(frozen=True)
class Picture:
    """What the screen showed from some seconds after the viewer's start."""

    seconds: float
    greens: NDArray[np.int16]

    def contrast(self) -> float:
        """Gives its distance from the nearest picture that is all one grey."""
        return float(np.abs(self.greens - np.median(self.greens)).mean())

    def is_recognisable_as(self, finished: "Picture") -> bool:
        """Tells whether it is at least twice as near to the finished picture as any empty window could be."""
        return float(np.abs(self.greens - finished.greens).mean()) < finished.contrast() / 2


def watch_opening(desktop: Desktop, process: Process, start: float) -> list[Picture]:
    """Gives every picture that the viewer shows until it has nothing more to do."""
    watched = desktop.screen[MODEL_ROWS, MODEL_COLUMNS, 1][::PIXEL_STRIDE, ::PIXEL_STRIDE]
    pictures = [Picture(0.0, watched.astype(np.int16))]
    quiet_since = 0.0
    processor_seconds_then = 0.0
    while True:
        time.sleep(POLL_SECONDS)
        now = Picture(time.perf_counter() - start, watched.astype(np.int16))
        if process.has_ended():
            raise ViewerFailed(f"it ended with status {process.popen.returncode}")
        if now.seconds > LONGEST_OPENING_SECONDS:
            raise ViewerFailed(f"it had no finished picture after {LONGEST_OPENING_SECONDS} s")

        has_changed = not np.array_equal(now.greens, pictures[-1].greens)
        if has_changed:
            pictures.append(now)
        processor_seconds = process.processor_seconds()
        if has_changed or processor_seconds - processor_seconds_then > QUIET_SHARE * QUIET_SECONDS:
            quiet_since = now.seconds
            processor_seconds_then = processor_seconds
        elif now.seconds - quiet_since > QUIET_SECONDS and now.contrast() > LEAST_CONTRAST:
            return pictures


def lag_ms(desktop: Desktop) -> float:
    """Gives the median time from a move of the pressed pointer until the model's picture changes."""
    watched = desktop.screen[HEIGHT // 2, MODEL_COLUMNS]
    lags: list[float] = []
    desktop.pointer.move_to(CIRCLE_X, CIRCLE_Y)
    with desktop.pointer.pressed():
        while len(lags) < LEAST_JUMPS or (len(lags) < MOST_JUMPS and sum(lags) < JUMPS_SECONDS):
            time.sleep(JUMP_PAUSE_SECONDS)
            shown = watched.tobytes()
            start = time.perf_counter()
            desktop.pointer.move_to(CIRCLE_X + (0 if len(lags) % 2 else JUMP_PIXELS), CIRCLE_Y + len(lags))
            while watched.tobytes() == shown:
                if time.perf_counter() - start > LONGEST_DRAG_SECONDS:
                    raise ViewerFailed("it did not follow the pointer")
                time.sleep(LAG_POLL_SECONDS)
            lags.append(time.perf_counter() - start)
        # A release during a movement would throw the model.
        time.sleep(0.3)
    return 1000 * statistics.median(lags)


def frames_per_second_in_a_drag(desktop: Desktop) -> float:
    # The middle row always crosses the model. One row is written in an instant, so no frame is caught half done.
    watched = desktop.screen[HEIGHT // 2, MODEL_COLUMNS]
    shown = watched.tobytes()
    frame_times: list[float] = []
    with desktop.dragging(LONGEST_DRAG_SECONDS):
        deadline = time.perf_counter() + LONGEST_DRAG_SECONDS
        while len(frame_times) < LEAST_FRAMES or frame_times[-1] - frame_times[0] < DRAG_SECONDS:
            if time.perf_counter() > deadline:
                raise ViewerFailed(f"it showed {len(frame_times)} frames in a drag of {LONGEST_DRAG_SECONDS} s")
            time.sleep(POLL_SECONDS)
            row = watched.tobytes()
            if row != shown:
                frame_times.append(time.perf_counter())
                shown = row
    return (len(frame_times) - 1) / (frame_times[-1] - frame_times[0])


def open_and_drag(viewer: Viewer, model: Path) -> Result:
    with new_desktop() as desktop:
        start = time.perf_counter()
        with started([*viewer.command, model], desktop.environment) as process:
            pictures = watch_opening(desktop, process, start)
            finished = pictures[-1]
            first = next(picture for picture in pictures if picture.is_recognisable_as(finished))
            lag = lag_ms(desktop)
            frames_per_second = frames_per_second_in_a_drag(desktop)
            return Result(first.seconds, finished.seconds, lag, frames_per_second, process.peak_memory_mb())


def take_turns(viewers: Sequence[Viewer], model: Path, run_count: int) -> dict[str, list[Result]]:
    """Gives each viewer's results by its name. They take turns, so that a slow spell of the machine hits them all."""
    results: dict[str, list[Result]] = {viewer.name: [] for viewer in viewers}
    for _ in range(run_count):
        for viewer in viewers:
            try:
                results[viewer.name].append(open_and_drag(viewer, model))
            except (ViewerFailed, ProcessLookupError) as error:
                print(f"warning: a run of {viewer.name} is left out: {error}", file=sys.stderr)
    return results


def installed_peers() -> list[Viewer]:
    peers = []
    for name, command in PEERS.items():
        if shutil.which(command):
            peers.append(Viewer(name, [command]))
        else:
            print(f"warning: {name} is not installed, and is left out", file=sys.stderr)
    return peers


def measure(options: Options, folder: Path) -> tables.Blocks:
    trackball = Viewer("Trackball", [options.program])
    full_detail = Viewer("Trackball `--full-detail`", [options.program, "--full-detail"])
    peers = installed_peers()
    floor = [Viewer("Empty window", [options.empty_window])] if options.empty_window.exists() else []
    usual = [trackball, *peers, *floor]
    everyone = [trackball, full_detail, *peers, *floor]
    model = folder / "model.stl"

    # A first run, which does not count, fills the caches of libraries and shaders.
    take_turns(usual, inputs.write_binary_stl(model, inputs.bumpy_torus(min(options.triangles))), run_count=1)

    results_by_size = {}
    for size in options.triangles:
        print(f"Opening and dragging {tables.count(size)} triangles", file=sys.stderr)
        inputs.write_binary_stl(model, inputs.bumpy_torus(size))
        results_by_size[size] = take_turns(everyone, model, options.runs_for(size))

    def table(viewers: Sequence[Viewer], unit: str, value_of: Callable[[Result], float]) -> str:
        rows = []
        for size, results in results_by_size.items():
            cells = [median_cell([value_of(result) for result in results[viewer.name]]) for viewer in viewers]
            rows.append([tables.count(size), *cells])
        return tables.table(["Triangles", *(f"{viewer.name}, {unit}" for viewer in viewers)], rows)

    return {
        "first-picture": table(usual, "s", lambda result: result.first_picture_seconds),
        "finished-picture": table(usual, "s", lambda result: result.finished_picture_seconds),
        "lag": table(usual, "ms", lambda result: result.lag_ms),
        "drag": table(everyone, "frames/s", lambda result: result.frames_per_second),
        "memory": table(usual, "MB", lambda result: result.peak_memory_mb),
    }


def median_cell(values: Sequence[float]) -> str:
    return tables.figure(statistics.median(values)) if values else "failed"

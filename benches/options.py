"""The command line of scripts/bench."""

import argparse
import os
import shutil
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PAGE = ROOT / "docs" / "performance.md"
RELEASE_BUILD = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")) / "release" / "trackball"
EMPTY_WINDOW = RELEASE_BUILD.parent / "examples" / "empty_window"

# An input of so many triangles or rows takes minutes to measure once.
LARGE_FROM = 10_000_000

# A torus of fewer triangles than this has no shape to speak of.
LEAST_SIZE = 100

# The stream turns a degree a second, and its angle tells the time only up to a half turn.
LIVE_SECONDS = range(3, 180)


@dataclass(frozen=True)
class Options:
    parts: list[str]
    program: Path
    empty_window: Path
    write: bool
    runs: int
    large_runs: int
    triangles: list[int]
    load_triangles: int
    scan_points: int
    quaternions: int
    log_rows: list[int]
    attitudes: int
    aligned_rows: int
    live_seconds: int

    def runs_for(self, size: int) -> int:
        return self.large_runs if size >= LARGE_FROM else self.runs


def size(text: str) -> int:
    """Reads a count such as 5000, 50k or 10M."""
    number = int(text.replace("k", "000").replace("M", "000000"))
    if number < LEAST_SIZE:
        raise argparse.ArgumentTypeError(f"{text} is less than {LEAST_SIZE}")
    return number


def sizes(text: str) -> list[int]:
    return [size(each) for each in text.split(",")]


def run_count(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("there must be at least one run")
    return int(text)


def seconds(text: str) -> int:
    if int(text) not in LIVE_SECONDS:
        raise argparse.ArgumentTypeError(f"it must be from {LIVE_SECONDS[0]} to {LIVE_SECONDS[-1]}")
    return int(text)


def program(text: str) -> Path:
    found = shutil.which(text)
    if found is None:
        raise argparse.ArgumentTypeError(f"there is no program {text}")
    return Path(found).absolute()


def parse(part_names: Sequence[str]) -> Options:
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        description="Measures Trackball on inputs that it makes itself, and prints the tables of docs/performance.md.",
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
        allow_abbrev=False,
    )
    add = parser.add_argument
    add("parts", nargs="*", default=list(part_names), metavar="PART", help="what to measure")
    add("--program", type=program, default=str(RELEASE_BUILD), metavar="PATH", help="the program to measure")
    add("--empty-window", type=Path, default=EMPTY_WINDOW, metavar="PATH", help="the baseline for the part viewers")
    add("--write", action="store_true", help="also put the tables between their markers in docs/performance.md")
    add("--runs", type=run_count, default=3, metavar="N", help="each figure is the median of so many runs")
    add("--large-runs", type=run_count, default=1, metavar="N", help="the same, for sizes of 10 million and more")
    add("--triangles", type=sizes, default="5k,50k,1M,10M", metavar="N,N", help="the sizes for the part viewers")
    add("--load-triangles", type=size, default="1M", metavar="N", help="the size for the part load")
    add("--quaternions", type=size, default="1M", metavar="N", help="the size for the part convert")
    add("--log-rows", type=sizes, default="100k,1M,10M", metavar="N,N", help="the sizes for the part log")
    add("--attitudes", type=size, default="200k", metavar="N", help="the size for the part recordings")
    add("--scan-points", type=size, default="10M", metavar="SIZE", help="the size of the scan that is levelled")
    add("--aligned-rows", type=size, default="1M", metavar="N", help="the size for the part align")
    add("--live-seconds", type=seconds, default=30, metavar="N", help="the length of the stream for the part live")
    options = Options(**vars(parser.parse_intermixed_args()))
    for name in options.parts:
        if name not in part_names:
            parser.error(f"there is no part {name}; choose from {', '.join(part_names)}")
    return options

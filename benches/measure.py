"""The benchmarks behind scripts/bench. Times are by the wall clock, with the files in the page cache.

The tables go to standard output, and news of the progress to standard error.
"""

import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

import alignment
import commands
import levelling
import live
import machine
import recordings
import tables
import viewers
from options import PAGE, Options, parse

# Each part takes the options, and an empty folder for its inputs.
PARTS: dict[str, Callable[[Options, Path], tables.Blocks]] = {
    "viewers": viewers.measure,
    "load": commands.measure_load,
    "level": levelling.measure,
    "convert": commands.measure_convert,
    "log": commands.measure_log,
    "recordings": recordings.measure,
    "align": alignment.measure,
    "live": live.measure,
}


def report(blocks: tables.Blocks, options: Options) -> None:
    for name, text in blocks.items():
        print(tables.marked(name, text), end="\n\n", flush=True)
        if options.write:
            write_into_page(name, text)


def write_into_page(name: str, text: str) -> None:
    page = tables.with_block(PAGE.read_text(encoding="utf-8"), name, text)
    if page is None:
        print(f"warning: {PAGE.name} has no pair of markers for bench:{name}, so that is not written", file=sys.stderr)
    else:
        PAGE.write_text(page, encoding="utf-8")


def main() -> None:
    options = parse(list(PARTS))
    report(machine.describe(options), options)
    for name in options.parts:
        with tempfile.TemporaryDirectory() as folder:
            report(PARTS[name](options, Path(folder)), options)


if __name__ == "__main__":
    main()

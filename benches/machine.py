"""Describes what the figures were measured on."""

import importlib.metadata
import os
import platform
import shutil
import subprocess
from pathlib import Path

import tables
from options import LARGE_FROM, Options

# These are the names of the other software, and the Debian packages that tell its versions.
PACKAGES = {"Mesa": "mesa-vulkan-drivers", "fstl": "fstl", "F3D": "f3d", "Assimp": "assimp-utils"}
PYTHON_PACKAGES = ["NumPy", "SciPy", "pyulog", "rosbags", "evo"]


def processor_name() -> str:
    for line in Path("/proc/cpuinfo").read_text().splitlines():
        if line.startswith("model name"):
            return line.split(":", 1)[1].strip()
    return platform.machine()


def installed_version(package: str) -> str | None:
    if shutil.which("dpkg-query") is None:
        return None
    query = ["dpkg-query", "--show", "--showformat", "${source:Upstream-Version}\n", package]
    lines = subprocess.run(query, capture_output=True, text=True, check=False).stdout.split()
    if not lines:
        return None
    # Debian marks its own repackings with such endings.
    return lines[0].split("+")[0].split("~")[0]


def describe(options: Options) -> tables.Blocks:
    ours = subprocess.run([options.program, "--version"], capture_output=True, text=True, check=True).stdout.split()[-1]
    software = [f"Trackball {ours}"]
    for name, package in PACKAGES.items():
        if version := installed_version(package):
            software.append(f"{name} {version}")
    software += [f"{name} {importlib.metadata.version(name)}" for name in PYTHON_PACKAGES]
    runs = str(options.runs)
    if options.large_runs != options.runs:
        runs += f", or {options.large_runs} for sizes from {tables.count(LARGE_FROM)}"
    lines = [
        f"- Processor: {processor_name()}, {len(os.sched_getaffinity(0))} cores",
        f"- System: {platform.freedesktop_os_release()['PRETTY_NAME']}",
        f"- Software: {', '.join(software)}",
        f"- Runs for each median: {runs}",
    ]
    return {"machine": "\n".join(lines)}

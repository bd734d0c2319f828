"""Times the levelling of a room's scan, beside reading it and beside saving it unturned."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import commands
import tables
from options import Options

NOISE_METRES = 0.01
STRAY_SHARE = 0.01

# The room comes first, and then its furniture. Each is a box between two corners, in metres with z up.
BOXES = np.array([[[0, 0, 0], [6, 4, 2.6]], [[1, 1, 0], [2.6, 1.9, 0.75]], [[3, 0, 0], [5, 1, 0.5]], [[5.4, 2, 0], [6, 3.5, 1.9]]])


def room(point_count: int) -> np.ndarray:
    """Scatters points evenly over the boxes' faces, adds noise, and throws some anywhere in and around the room."""
    random = np.random.default_rng(0)
    sizes = BOXES[:, 1] - BOXES[:, 0]
    areas = sizes.prod(axis=1, keepdims=True) / sizes
    box, axis = np.divmod(random.choice(areas.size, point_count, p=areas.ravel() / areas.sum()), 3)
    shares = random.random((point_count, 3))
    shares[np.arange(point_count), axis] = random.integers(0, 2, point_count)
    points = BOXES[box, 0] + sizes[box] * shares + random.normal(0, NOISE_METRES, (point_count, 3))
    strays = random.random(point_count) < STRAY_SHARE
    points[strays] = random.uniform(-1, 7, (strays.sum(), 3))
    return points


def write_ply(path: Path, points: np.ndarray) -> None:
    properties = "".join(f"property float {axis}\n" for axis in "xyz")
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n{properties}end_header\n"
    path.write_bytes(header.encode() + points.astype("<f4").tobytes())


def measure(options: Options, folder: Path) -> tables.Blocks:
    size = options.scan_points
    print(f"Levelling {tables.count(size)} points", file=sys.stderr)
    tilt = Rotation.random(random_state=0)
    scan = folder / "room.ply"
    write_ply(scan, tilt.apply(room(size)))
    save = [options.program, "export", scan, "-o", folder / "saved.ply"]
    level = [*save, "--level", "--model-up", "z", "--json"]
    whole = Rotation.from_matrix(json.loads(subprocess.run(level, capture_output=True, check=True).stdout)["matrix"]) * tilt
    headings = Rotation.from_rotvec(np.outer(range(4), [0, 0, np.pi / 2]))
    error_deg = np.degrees((headings * whole).magnitude().min())
    seconds = [commands.cost_of(command, options.runs).seconds for command in ([options.program, "info", scan], save, level)]
    header = ["Points", "Read, s", "Read and save, s", "Read, level and save, s", "Off square, °"]
    return {"level": tables.table(header, [[tables.count(size), *map(tables.figure, [*seconds, error_deg])]])}

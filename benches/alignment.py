"""Times the alignment of two logs, beside evo's, which fits only the world and does so from the positions."""

import json
import subprocess
import sys
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

import commands
import inputs
import tables
from options import ROOT, Options

NOISE_DEG = 0.2
OFFSET_SECONDS = 2.345

REAL_PAIR = [ROOT.parent / "shared" / "pairs" / f"fr2_desk.{part}.txt" for part in ("estimate", "truth")]


def write_pair(folder: Path, row_count: int) -> list[Path]:
    """Writes an estimate and its truth in TUM's layout. They differ by a world, a mount, their clocks and noise."""
    random = np.random.default_rng(0)
    seconds = np.arange(row_count) / inputs.LOG_ROWS_PER_SECOND
    waves = sum(np.sin(np.outer(seconds, rates)) for rates in random.uniform(0.2, 2, (3, 3)))
    truth = Rotation.from_rotvec(0.5 * waves)
    noise = Rotation.from_rotvec(random.normal(0, NOISE_DEG, (row_count, 3)), degrees=True)
    world, mount = Rotation.random(2, random_state=0)
    paths = [folder / "estimate.txt", folder / "truth.txt"]
    for path, offset, rotations in zip(paths, [0, OFFSET_SECONDS], [world * truth * noise * mount, truth]):
        np.savetxt(path, np.column_stack([inputs.LOG_START_UNIX_SECONDS + seconds + offset, waves, rotations.as_quat()]), "%.6f")
    return paths


def measure(options: Options, folder: Path) -> tables.Blocks:
    size = options.aligned_rows
    pairs = {f"{tables.count(size)} rows each": write_pair(folder, size)}
    if REAL_PAIR[0].exists():
        pairs["fr2_desk"] = REAL_PAIR
    evo_ape = Path(sys.executable).with_name("evo_ape")
    rows = []
    for title, (estimate, truth) in pairs.items():
        print(f"Aligning {title}", file=sys.stderr)
        ours = [options.program, "log", estimate, "--against", truth, "--align", "world,mount,clock", "--json"]
        rms_deg = json.loads(subprocess.run(ours, capture_output=True, check=True).stdout)["against"]["rms_deg"]
        row = [title, *commands.cost_of(ours, options.runs).cells(), tables.figure(rms_deg)]
        # It cannot find the planted offset, and so has nothing to pair in the other logs.
        if estimate in REAL_PAIR:
            row += commands.cost_of([evo_ape, "tum", truth, estimate, "-a", "-r", "angle_deg"], options.runs).cells()
        else:
            row += ["not run", "not run"]
        rows.append(row)
    header = ["Two logs", "Trackball, s", "Trackball, MB", "RMS left, °", "evo_ape, s", "evo_ape, MB"]
    return {"align": tables.table(header, rows)}

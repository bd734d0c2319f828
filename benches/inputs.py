"""Makes meshes and logs of any size, for the benchmarks."""

import subprocess
import zipfile
from dataclasses import dataclass
from enum import Enum
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

# Large files are written so many triangles or rows at a time, to save memory.
CHUNK = 500_000

STL_HEADER_BYTES = 80
STL_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])

LOG_ROWS_PER_SECOND = 200
LOG_START_UNIX_SECONDS = 1.7e9


class Movement(Enum):
    SMOOTH = "smooth"
    # Half of such rows are marked, for a sign flip.
    RANDOM = "random"


@dataclass(frozen=True)
class Mesh:
    points: NDArray[np.float32]
    triangles: NDArray[np.uint32]


def bumpy_torus(triangle_count: int) -> Mesh:
    """Makes a closed surface like a scan's, with about so many triangles."""
    tube_steps = round((triangle_count / 8) ** 0.5)
    ring_steps = triangle_count // (2 * tube_steps)
    ring_angle, tube_angle = np.meshgrid(
        np.linspace(0, 2 * np.pi, ring_steps, endpoint=False),
        np.linspace(0, 2 * np.pi, tube_steps, endpoint=False),
        indexing="ij",
    )
    bumps = 0.03 * np.sin(9 * ring_angle) * np.sin(4 * tube_angle)
    ridges = 0.003 * np.sin(131 * ring_angle + 57 * tube_angle)
    tube_radius = 0.4 + bumps + ridges
    from_axis = 1 + tube_radius * np.cos(tube_angle)
    coordinates = [from_axis * np.cos(ring_angle), from_axis * np.sin(ring_angle), tube_radius * np.sin(tube_angle)]

    here = np.arange(ring_steps * tube_steps, dtype=np.uint32).reshape(ring_steps, tube_steps)
    ahead = np.roll(here, -1, axis=0)
    beside = np.roll(here, -1, axis=1)
    opposite = np.roll(ahead, -1, axis=1)
    return Mesh(
        points=np.stack(coordinates, axis=-1).reshape(-1, 3).astype(np.float32),
        triangles=np.stack([here, ahead, opposite, here, opposite, beside], axis=-1).reshape(-1, 3),
    )


def write_every_format(program: Path, folder: Path, mesh: Mesh) -> dict[str, Path]:
    """Gives the files by the names of their formats. The program itself writes those that it can."""
    stl = write_binary_stl(folder / "binary.stl", mesh)
    return {
        "Binary STL": stl,
        "Text STL": write_text_stl(folder / "text.stl", mesh),
        "OBJ": export(program, stl, folder / "mesh.obj"),
        "PLY": export(program, stl, folder / "mesh.ply"),
        "GLB": export(program, stl, folder / "mesh.glb"),
        "OFF": write_off(folder / "mesh.off", mesh),
        "3MF": write_3mf(folder / "mesh.3mf", mesh),
    }


def export(program: Path, source: Path, path: Path) -> Path:
    subprocess.run([program, "export", source, "-o", path], check=True, capture_output=True)
    return path


def write_binary_stl(path: Path, mesh: Mesh) -> Path:
    with path.open("wb") as out:
        out.write(bytes(STL_HEADER_BYTES))
        out.write(len(mesh.triangles).to_bytes(4, "little"))
        for first in range(0, len(mesh.triangles), CHUNK):
            triangles = mesh.triangles[first : first + CHUNK]
            records = np.zeros(len(triangles), STL_RECORD)
            records["corners"] = mesh.points[triangles]
            out.write(records.tobytes())
    return path


def write_text_stl(path: Path, mesh: Mesh) -> Path:
    facet = "facet normal 0 0 0\nouter loop\n" + 3 * "vertex %e %e %e\n" + "endloop\nendfacet"
    corners = mesh.points[mesh.triangles].reshape(-1, 9)
    np.savetxt(path, corners, facet, header="solid", footer="endsolid", comments="")
    return path


def write_off(path: Path, mesh: Mesh) -> Path:
    with path.open("wb") as out:
        out.write(f"OFF\n{len(mesh.points)} {len(mesh.triangles)} 0\n".encode())
        np.savetxt(out, mesh.points, "%.6f")
        np.savetxt(out, mesh.triangles, "3 %d %d %d")
    return path


def write_3mf(path: Path, mesh: Mesh) -> Path:
    model_type = "http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"
    relationship = f'<Relationship Id="r" Target="/3D/3dmodel.model" Type="{model_type}"/>'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", f"<Relationships>{relationship}</Relationships>")
        with archive.open("3D/3dmodel.model", "w") as part:
            part.write(b'<model><resources><object id="1" type="model"><mesh><vertices>')
            np.savetxt(part, mesh.points, '<vertex x="%.6f" y="%.6f" z="%.6f"/>')
            part.write(b"</vertices><triangles>")
            np.savetxt(part, mesh.triangles, '<triangle v1="%d" v2="%d" v3="%d"/>')
            part.write(b'</triangles></mesh></object></resources><build><item objectid="1"/></build></model>')
    return path


def write_quaternions(path: Path, count: int) -> Path:
    """Writes random quaternions as x, y, z and w, with every digit."""
    np.savetxt(path, Rotation.random(count, random_state=0).as_quat(), "%.17g")
    return path


def write_trajectory(path: Path, row_count: int, movement: Movement) -> Path:
    """Writes a movement as the TUM benchmark does: a time, a position and a quaternion on each row."""
    with path.open("wb") as out:
        for first in range(0, row_count, CHUNK):
            seconds = np.arange(first, min(row_count, first + CHUNK)) / LOG_ROWS_PER_SECOND
            waves = np.sin(np.outer(seconds, [0.3, 0.5, 0.7]))
            is_smooth = movement == Movement.SMOOTH
            rotations = Rotation.from_rotvec(waves) if is_smooth else Rotation.random(len(seconds), random_state=first)
            columns = [LOG_START_UNIX_SECONDS + seconds, waves, rotations.as_quat()]
            np.savetxt(out, np.column_stack(columns), "%.6f")
    return path

"""Meshes and logs of any size, for the benchmarks."""
import subprocess
import zipfile
from pathlib import Path

import numpy as np
from scipy.spatial.transform import Rotation

MESH_FILES = ["binary.stl", "text.stl", "mesh.obj", "mesh.ply", "mesh.glb", "mesh.off", "mesh.3mf"]


def rough_torus(triangles: int) -> tuple[np.ndarray, np.ndarray]:
    rings = round((triangles / 8) ** 0.5)
    around = triangles // (2 * rings)
    u, v = np.meshgrid(np.arange(around) * 2 * np.pi / around, np.arange(rings) * 2 * np.pi / rings, indexing="ij")
    tube = 0.4 + 0.03 * np.sin(9 * u) * np.sin(4 * v) + 0.003 * np.sin(131 * u + 57 * v)
    points = np.stack([(1 + tube * np.cos(v)) * np.cos(u), (1 + tube * np.cos(v)) * np.sin(u), tube * np.sin(v)], -1)
    here = np.arange(around * rings, dtype="u4").reshape(around, rings)
    ahead = np.roll(here, -1, 0)
    quads = [here, ahead, np.roll(ahead, -1, 1), here, np.roll(ahead, -1, 1), np.roll(here, -1, 1)]
    return points.reshape(-1, 3).astype("<f4"), np.stack(quads, -1).reshape(-1, 3)


def write_mesh(trackball: str, path: Path, triangles: int) -> None:
    """The name is one of MESH_FILES. Those that Trackball writes are made from binary.stl beside them."""
    if path.suffix in (".obj", ".ply", ".glb"):
        subprocess.run([trackball, "export", path.with_name("binary.stl"), "-o", path], check=True, capture_output=True)
        return
    points, faces = rough_torus(triangles)
    with open(path, "wb") as out:
        if path.name == "binary.stl":
            out.write(bytes(80) + len(faces).to_bytes(4, "little"))
            for some in np.array_split(faces, len(faces) // 1_000_000 + 1):
                records = np.zeros(len(some), "(3,)<f4, (3,3)<f4, <u2")
                records["f1"] = points[some]
                out.write(records.tobytes())
        elif path.name == "text.stl":
            facet = "facet normal 0 0 0\nouter loop\n" + "vertex %e %e %e\n" * 3 + "endloop\nendfacet"
            np.savetxt(out, points[faces].reshape(-1, 9), facet, header="solid", footer="endsolid", comments="")
        elif path.suffix == ".off":
            np.savetxt(out, points, "%.6f", header=f"OFF\n{len(points)} {len(faces)} 0", comments="")
            np.savetxt(out, faces, "3 %d %d %d")
        else:
            write_3mf(out, points, faces)


def write_3mf(out, points: np.ndarray, faces: np.ndarray) -> None:
    relationship = '<Relationship Id="r" Target="/3D/3dmodel.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>'
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("_rels/.rels", f"<Relationships>{relationship}</Relationships>")
        with archive.open("3D/3dmodel.model", "w") as part:
            part.write(b'<model><resources><object id="1" type="model"><mesh><vertices>')
            np.savetxt(part, points, '<vertex x="%.6f" y="%.6f" z="%.6f"/>')
            part.write(b"</vertices><triangles>")
            np.savetxt(part, faces, '<triangle v1="%d" v2="%d" v3="%d"/>')
            part.write(b'</triangles></mesh></object></resources><build><item objectid="1"/></build></model>')


def write_quaternions(path: Path, count: int) -> None:
    np.savetxt(path, Rotation.random(count, random_state=0).as_quat(), "%.17g")


def write_trajectory(path: Path, rows: int) -> None:
    """In the TUM layout, at 200 rows a second."""
    with open(path, "wb") as out:
        for first in range(0, rows, 100_000):
            seconds = np.arange(first, min(rows, first + 100_000)) / 200
            waves = np.sin(np.outer(seconds, [0.3, 0.5, 0.7]))
            np.savetxt(out, np.c_[1.7e9 + seconds, waves, Rotation.from_rotvec(waves).as_quat()], "%.6f")

"""Makes ULogs and ROS 2 bags of any size, and times `log` on them beside pyulog and rosbags."""

import struct
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from pyulog import ULog
from rosbags.highlevel import AnyReader
from rosbags.rosbag2 import StoragePlugin, Writer
from rosbags.typesys import Stores, get_typestore
from scipy.spatial.transform import Rotation

import commands
import inputs
import tables
from options import Options

# A flight's log holds other topics too, so each attitude comes with so many messages of a sensor.
SENSOR_MESSAGES_PER_ATTITUDE = 4

# The bag of images is this large, in frames of 1280 × 720, and has so many attitudes for each.
IMAGE_BAG_BYTES = 2 * 10**9
IMAGE_BYTES = 1280 * 720 * 3
ATTITUDES_PER_IMAGE = 20

STEP_NS = 10**9 // inputs.LOG_ROWS_PER_SECOND
LITTLE_ENDIAN_CDR = b"\0\1\0\0"


def smooth_xyzw(count: int) -> NDArray[np.float64]:
    seconds = np.arange(count) / inputs.LOG_ROWS_PER_SECOND
    return Rotation.from_rotvec(np.sin(np.outer(seconds, [0.3, 0.5, 0.7]))).as_quat()


def ulog_message(kind: bytes, body: bytes) -> bytes:
    return struct.pack("<H", len(body)) + kind + body


def write_ulog(path: Path, count: int) -> Path:
    with path.open("wb") as out:
        out.write(b"ULog\x01\x12\x35\x01" + bytes(8) + ulog_message(b"B", bytes(40)))
        out.write(ulog_message(b"F", b"vehicle_attitude:uint64_t timestamp;float[4] q;"))
        out.write(ulog_message(b"F", b"sensor_combined:uint64_t timestamp;float[9] readings;"))
        out.write(ulog_message(b"A", b"\0\0\0vehicle_attitude") + ulog_message(b"A", b"\0\1\0sensor_combined"))
        for row, (x, y, z, w) in enumerate(smooth_xyzw(count)):
            microseconds = row * STEP_NS // 1000
            out.write(ulog_message(b"D", struct.pack("<HQ4f", 0, microseconds, w, x, y, z)))
            out.write(SENSOR_MESSAGES_PER_ATTITUDE * ulog_message(b"D", struct.pack("<HQ36x", 1, microseconds)))
    return path


def write_bag(folder: Path, count: int, storage: StoragePlugin, image: bytes = b"") -> Path:
    """Writes `Imu` messages. Nobody reads the images between them, so those are only bytes."""
    types = get_typestore(Stores.LATEST)
    with Writer(folder, version=9, storage_plugin=storage) as writer:
        imu = writer.add_connection("/imu", "sensor_msgs/msg/Imu", typestore=types)
        camera = writer.add_connection("/image", "sensor_msgs/msg/Image", typestore=types)
        for row, xyzw in enumerate(smooth_xyzw(count)):
            stamp_ns = (row + 1) * STEP_NS
            fields = struct.pack("<iII4s4d264x", *divmod(stamp_ns, 10**9), 4, b"imu", *xyzw)
            writer.write(imu, stamp_ns, LITTLE_ENDIAN_CDR + fields)
            if image and row % ATTITUDES_PER_IMAGE == 0:
                writer.write(camera, stamp_ns, image)
    return folder


def read_with_pyulog(path: Path) -> None:
    fields = ULog(str(path), ["vehicle_attitude"]).get_dataset("vehicle_attitude").data
    np.column_stack([fields[f"q[{place}]"] for place in range(4)])


def read_with_rosbags(folder: Path) -> None:
    with AnyReader([folder]) as reader:
        wanted = [connection for connection in reader.connections if connection.topic == "/imu"]
        for connection, _, data in reader.messages(connections=wanted):
            reader.deserialize(data, connection.msgtype)


def measure(options: Options, folder: Path) -> tables.Blocks:
    """The peers are asked for the one topic, and their times leave out Python's start."""
    rows = []

    def add_row(title: str, path: Path, read_with_peer: Callable[[Path], None]) -> None:
        print(f"Reading {title}", file=sys.stderr)
        ours = commands.cost_of([options.program, "log", path], options.runs)
        peer_seconds = commands.median_seconds(partial(read_with_peer, path), options.runs)
        rows.append([title, *ours.cells(), tables.figure(peer_seconds), f"{peer_seconds / ours.seconds:.1f}"])

    count = options.attitudes
    attitudes = f"{tables.count(count)} attitudes"
    add_row(f"ULog, {attitudes}", write_ulog(folder / "flight.ulg", count), read_with_pyulog)
    image = np.random.default_rng(0).bytes(IMAGE_BYTES)
    among_images = IMAGE_BAG_BYTES // IMAGE_BYTES * ATTITUDES_PER_IMAGE
    for name, storage in [("MCAP", StoragePlugin.MCAP), ("SQLite", StoragePlugin.SQLITE3)]:
        add_row(f"{name}, {attitudes}", write_bag(folder / name, count, storage), read_with_rosbags)
        bag = write_bag(folder / f"{name}-images", among_images, storage, image)
        add_row(f"{name}, 2 GB of images", bag, read_with_rosbags)
        for file in bag.iterdir():
            file.unlink()
    header = ["Recording", "Trackball, s", "Trackball, MB", "pyulog or rosbags, s", "Times as fast"]
    return {"recordings": tables.table(header, rows)}

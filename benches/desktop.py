"""A private X display, on which a program can be run, watched and dragged without its help."""

import contextlib
import ctypes
import math
import os
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

WIDTH = 1280
HEIGHT = 800
PIXEL_BYTES = 4

# Every window gets the whole screen, so that all viewers fill the same number of pixels.
OPENBOX_SETTINGS = """\
<openbox_config xmlns="http://openbox.org/3.4/rc">
  <applications>
    <application type="normal">
      <decor>no</decor>
      <maximized>yes</maximized>
    </application>
  </applications>
</openbox_config>
"""

# The pointer goes round this circle, which lies over the model in every viewer, and clear of Trackball's panel.
CIRCLE_X = 500
CIRCLE_Y = 400
CIRCLE_RADIUS = 150

# It moves a pixel or two at a time, and more often than any viewer here can draw.
STEP_RADIANS = 0.012
STEP_SECONDS = 0.004


@dataclass(frozen=True)
class Process:
    """A program that is running."""

    popen: subprocess.Popen[bytes]

    def read_line(self) -> bytes:
        """Gives the next line of its output, which must be a pipe. It is empty at the end."""
        assert self.popen.stdout is not None
        return self.popen.stdout.readline()

    def write(self, text: str) -> None:
        """Writes at once to its input, which must be a pipe."""
        assert self.popen.stdin is not None
        os.write(self.popen.stdin.fileno(), text.encode())

    def has_ended(self) -> bool:
        return self.popen.poll() is not None

    def processor_seconds(self) -> float:
        # The program's name comes in brackets, and may have spaces. The fields after it start with the third.
        after_name = Path(f"/proc/{self.popen.pid}/stat").read_text().rsplit(")", 1)[1].split()
        user_ticks = int(after_name[14 - 3])
        system_ticks = int(after_name[15 - 3])
        return (user_ticks + system_ticks) / os.sysconf("SC_CLK_TCK")

    def memory_mb(self) -> float:
        return self._status_mb("VmRSS")

    def peak_memory_mb(self) -> float:
        return self._status_mb("VmHWM")

    def _status_mb(self, field: str) -> float:
        for line in Path(f"/proc/{self.popen.pid}/status").read_text().splitlines():
            if line.startswith(f"{field}:"):
                return int(line.split()[1]) / 1024
        raise ProcessLookupError("it has ended")


@contextlib.contextmanager
def started(
    command: Sequence[str | Path],
    environment: Mapping[str, str] | None = None,
    *,
    stdin: int = subprocess.DEVNULL,
    stdout: int = subprocess.DEVNULL,
) -> Iterator[Process]:
    """Runs a program until the end of the block."""
    with subprocess.Popen(command, env=environment, stdin=stdin, stdout=stdout, stderr=subprocess.DEVNULL) as popen:
        try:
            yield Process(popen)
        finally:
            popen.terminate()
            # A program that is busy drawing may not attend to the signal.
            with contextlib.suppress(subprocess.TimeoutExpired):
                popen.wait(timeout=2)
            popen.kill()


class Pointer:
    """Moves the pointer through a connection that stays open, since starting xdotool takes longer than a frame."""

    def __init__(self, display: str) -> None:
        self._xlib = ctypes.CDLL("libX11.so.6")
        self._xtest = ctypes.CDLL("libXtst.so.6")
        self._xlib.XOpenDisplay.restype = ctypes.c_void_p
        self._connection = ctypes.c_void_p(self._xlib.XOpenDisplay(display.encode()))
        if not self._connection:
            raise RuntimeError(f"cannot connect to the display {display}")

    def move_to(self, x: int, y: int) -> None:
        self._xtest.XTestFakeMotionEvent(self._connection, 0, x, y, ctypes.c_ulong(0))
        self._xlib.XFlush(self._connection)

    @contextlib.contextmanager
    def pressed(self) -> Iterator[None]:
        """Holds the left button until the end of the block."""
        self._xtest.XTestFakeButtonEvent(self._connection, 1, True, ctypes.c_ulong(0))
        self._xlib.XFlush(self._connection)
        yield
        self._xtest.XTestFakeButtonEvent(self._connection, 1, False, ctypes.c_ulong(0))
        self._xlib.XFlush(self._connection)

    def close(self) -> None:
        self._xlib.XCloseDisplay(self._connection)


@dataclass(frozen=True)
class Desktop:
    # A program started with this environment opens its window here, and finds no saved settings.
    environment: dict[str, str]
    # This is the server's own memory, by row, column and channel, so it always shows the present screen.
    screen: NDArray[np.uint8]
    pointer: Pointer

    @contextlib.contextmanager
    def dragging(self, longest_seconds: float) -> Iterator[None]:
        """Drags in circles with the left button, until the end of the block."""
        command = ["xdotool", *_move_to_step(0), "sleep", "0.1", "mousedown", "1"]
        for step in range(1, round(longest_seconds / STEP_SECONDS)):
            command += [*_move_to_step(step), "sleep", str(STEP_SECONDS)]
        with started(command, self.environment):
            yield


def _move_to_step(step: int) -> list[str]:
    x = CIRCLE_X + CIRCLE_RADIUS * math.cos(step * STEP_RADIANS)
    y = CIRCLE_Y + CIRCLE_RADIUS * math.sin(step * STEP_RADIANS)
    return ["mousemove", str(round(x)), str(round(y))]


@contextlib.contextmanager
def new_desktop() -> Iterator[Desktop]:
    """Starts an X server and a window manager, which last until the end of the block."""
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))

        # Xvfb chooses a free display, and prints its number when it is ready.
        xvfb: list[str | Path] = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-nocursor"]
        xvfb += ["-screen", "0", f"{WIDTH}x{HEIGHT}x24", "-fbdir", folder]
        display = stack.enter_context(started(xvfb, stdout=subprocess.PIPE)).read_line().decode().strip()
        if not display:
            raise RuntimeError("Xvfb did not start")
        environment = _environment(display, folder)

        settings = folder / "openbox.xml"
        settings.write_text(OPENBOX_SETTINGS)
        openbox: list[str | Path] = ["openbox", "--config-file", settings, "--startup", "echo ready"]
        if not stack.enter_context(started(openbox, environment, stdout=subprocess.PIPE)).read_line():
            raise RuntimeError("Openbox did not start")

        pointer = stack.enter_context(contextlib.closing(Pointer(environment["DISPLAY"])))
        yield Desktop(environment, _mapped_screen(folder / "Xvfb_screen0"), pointer)


def _environment(display: str, folder: Path) -> dict[str, str]:
    environment = dict(os.environ)
    environment.pop("WAYLAND_DISPLAY", None)
    environment["DISPLAY"] = f":{display}"
    # The cache folder stays the user's, so that Mesa finds the shaders that it has compiled before.
    for name in ["XDG_CONFIG_HOME", "XDG_DATA_HOME", "XDG_STATE_HOME", "XDG_RUNTIME_DIR"]:
        environment[name] = str(folder)
    return environment


def _mapped_screen(path: Path) -> NDArray[np.uint8]:
    """Xvfb keeps its screen in a file in the XWD format, which ends with the pixels."""
    header_bytes = path.stat().st_size - HEIGHT * WIDTH * PIXEL_BYTES
    return np.asarray(np.memmap(path, np.uint8, "r", header_bytes, (HEIGHT, WIDTH, PIXEL_BYTES)))

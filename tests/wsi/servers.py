"""X servers and Wayland compositors for one test, and relays that make an X server look remote."""
import contextlib
import ctypes
import os
import select
import socket
import subprocess
import tempfile
import threading
import time
from pathlib import Path

FIRST_TCP_PORT = 6000


def local_address(number):
    return f"\0/tmp/.X11-unix/X{number}"


@contextlib.contextmanager
def xvfb(*options, screen="640x640x24", glx=False):
    """Yields the name of a new display."""
    reader, writer = os.pipe()
    command = ["Xvfb", "-displayfd", str(writer), "-screen", "0", screen, "-nolisten", "tcp", "-noreset", "-nocursor",
               "+extension" if glx else "-extension", "GLX", *options]
    server = subprocess.Popen(command, pass_fds=[writer], stderr=subprocess.DEVNULL)
    os.close(writer)
    try:
        with open(reader) as ready:
            yield f":{int(ready.readline())}"
    finally:
        server.terminate()
        server.wait()


@contextlib.contextmanager
def weston(shell="fullscreen", renders=True, width=256, height=128):
    """Yields the variables that lead a client to a new Weston. One that does not render takes only BGRA pixels."""
    with tempfile.TemporaryDirectory() as folder:
        variables = {"XDG_RUNTIME_DIR": folder, "WAYLAND_DISPLAY": "weston"}
        log = Path(folder, "log")
        # --debug allows screenshots.
        command = ["weston", "--backend=headless-backend.so", f"--shell={shell}-shell.so", "--socket=weston",
                   "--no-config", "--idle-time=0", "--debug", f"--width={width}", f"--height={height}"]
        with log.open("w") as lines:
            server = subprocess.Popen(command + ["--use-pixman"] * renders, env={**os.environ, **variables},
                                      stderr=lines)
        try:
            # It answers no client before its shell is loaded.
            while not is_listening(f"{folder}/weston"):
                if server.poll() is not None:
                    raise RuntimeError("Weston has not started:\n" + log.read_text())
                time.sleep(0.01)
            yield {**variables, "WESTON_PID": str(server.pid)}
        finally:
            server.kill()
            server.wait()


def is_listening(path):
    with socket.socket(socket.AF_UNIX) as probe:
        return probe.connect_ex(path) == 0


@contextlib.contextmanager
def backdrop(display):
    """A window without a background over the whole screen, on which the last frame of a closed window stays."""
    x11 = ctypes.CDLL("libX11.so.6")
    x11.XOpenDisplay.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(x11.XOpenDisplay(display.encode()))
    root, nothing = ctypes.c_ulong(x11.XDefaultRootWindow(connection)), ctypes.c_ulong(0)
    width, height = x11.XDisplayWidth(connection, 0), x11.XDisplayHeight(connection, 0)
    window = x11.XCreateWindow(connection, root, 0, 0, width, height, 0, 0, 0, None, nothing, None)
    x11.XMapWindow(connection, ctypes.c_ulong(window))
    x11.XSync(connection, 0)
    try:
        yield
    finally:
        x11.XCloseDisplay(connection)


def copy(source, target):
    with contextlib.suppress(OSError):
        while data := source.recv(1 << 20):
            target.sendall(data)
    with contextlib.suppress(OSError):
        target.shutdown(socket.SHUT_RDWR)


def serve(listener, display, stop, sockets):
    while stop not in select.select([listener, stop], [], [])[0]:
        client = sockets.enter_context(listener.accept()[0])
        server = sockets.enter_context(socket.socket(socket.AF_UNIX))
        server.connect(local_address(display[1:]))
        for ends in (client, server), (server, client):
            threading.Thread(target=copy, args=ends, daemon=True).start()


@contextlib.contextmanager
def relay(display, family):
    """Yields another name for a display, through a socket that passes bytes but no file descriptors, as ssh does."""
    with contextlib.ExitStack() as sockets:
        listener = sockets.enter_context(socket.socket(family))
        if family == socket.AF_UNIX:
            number = 20000 + int(display[1:])
            listener.bind(local_address(number))
            name = f":{number}"
        else:
            listener.bind(("127.0.0.1", 0))
            name = f"127.0.0.1:{listener.getsockname()[1] - FIRST_TCP_PORT}"
        listener.listen()
        stop, stopper = map(sockets.enter_context, socket.socketpair())
        thread = threading.Thread(target=serve, args=(listener, display, stop, sockets))
        thread.start()
        try:
            yield name
        finally:
            stopper.close()
            thread.join()

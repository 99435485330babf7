"""Drives headless Chromium through its debugging pipe."""

import base64
import fcntl
import json
import os
import subprocess
import tempfile

FLAGS = ["--headless", "--no-first-run", "--disable-background-networking", "--disable-sync",
         "--disable-component-update", "--disable-quic", "--remote-debugging-pipe"]


class Browser:
    def __init__(self, width=1280, height=800, gpu_flags=("--disable-gpu",), environment=None):
        self.profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        their_input, self.input = os.pipe()
        self.output, their_output = os.pipe()

        # Chromium reads descriptor 3 and writes descriptor 4.
        def place_pipes():
            for place, end in enumerate([fcntl.fcntl(end, fcntl.F_DUPFD, 5) for end in (their_input, their_output)]):
                os.dup2(end, 3 + place)

        sandbox = ["--no-sandbox"] if os.geteuid() == 0 else []
        command = ["chromium", *FLAGS, *gpu_flags, *sandbox, f"--user-data-dir={self.profile.name}"]
        self.process = subprocess.Popen(command, env=environment, preexec_fn=place_pipes, close_fds=False,
                                        stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        os.close(their_input)
        os.close(their_output)
        self.pending, self.events, self.session = b"", [], {}
        target = self.call("Target.createTarget", url="about:blank")
        self.session = self.call("Target.attachToTarget", flatten=True, **target)
        for domain in "Page", "Runtime", "Log":
            self.call(domain + ".enable")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height, deviceScaleFactor=1, mobile=False)

    def close(self):
        # It exits when its input ends.
        os.close(self.input)
        self.process.wait()
        os.close(self.output)
        self.profile.cleanup()

    def receive(self):
        while b"\0" not in self.pending:
            if not (more := os.read(self.output, 1 << 20)):
                raise RuntimeError("Chromium has ended")
            self.pending += more
        message, _, self.pending = self.pending.partition(b"\0")
        return json.loads(message)

    def call(self, method, **parameters):
        os.write(self.input, json.dumps({"id": 1, "method": method, "params": parameters, **self.session}).encode()
                 + b"\0")
        while "id" not in (message := self.receive()):
            self.events.append(message)
        if "error" in message:
            raise RuntimeError(message["error"])
        return message["result"]

    def open(self, path):
        self.events.clear()
        self.call("Page.navigate", url=path.as_uri())
        while not any(event["method"] == "Page.loadEventFired" for event in self.events):
            self.events.append(self.receive())

    def problems(self):
        """The exceptions and policy violations since the page was opened."""
        return [event for event in self.events if event["method"] == "Runtime.exceptionThrown" or
                event["method"] == "Log.entryAdded" and event["params"]["entry"]["level"] == "error"]

    def evaluate(self, expression):
        """After the next frame, so that the page has answered what came before."""
        reply = self.call("Runtime.evaluate", awaitPromise=True, returnByValue=True, expression=(
            f"new Promise((done) => requestAnimationFrame(() => setTimeout(done))).then(() => ({expression}))"))
        if "exceptionDetails" in reply:
            raise RuntimeError(reply["exceptionDetails"])
        return reply["result"].get("value")

    def texts(self, selector):
        return self.evaluate(f"[...document.querySelectorAll({json.dumps(selector)})].map((one) => one.textContent)")

    def click(self, selector, across=0.5, down=0.5):
        box = self.evaluate(f"document.querySelector({json.dumps(selector)}).getBoundingClientRect().toJSON()")
        for kind in "mousePressed", "mouseReleased":
            self.call("Input.dispatchMouseEvent", type=kind, button="left", clickCount=1,
                      x=box["x"] + box["width"] * across, y=box["y"] + box["height"] * down)

    def press(self, key):
        self.call("Input.dispatchKeyEvent", type="keyDown", key=key)

    def screenshot(self):
        self.evaluate("0")
        return base64.b64decode(self.call("Page.captureScreenshot")["data"])

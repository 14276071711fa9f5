"""Drives headless Chromium through its DevTools protocol, over a pipe, as a user's hands would."""
import base64
import fcntl
import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, Callable

Point = tuple[float, float]

PATIENCE_SECONDS = 120
FLAGS = [
    "--headless", "--remote-debugging-pipe", "--no-first-run", "--disable-quic", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    # WebGL with no graphics card.
    "--disable-gpu", "--enable-unsafe-swiftshader",
]


def steps_between(start: Point, end: Point) -> list[Point]:
    return [(start[0] + (end[0] - start[0]) * step / 3, start[1] + (end[1] - start[1]) * step / 3)
            for step in (1, 2, 3)]


class Browser:
    """One tab. It gathers the errors of the page and its workers, and the addresses they ask for."""

    def __init__(self) -> None:
        program = os.environ.get("CHROMIUM") or shutil.which("chromium")
        if program is None:
            raise SystemExit("There is no chromium on PATH; set CHROMIUM to its path.")
        self.errors: list[str] = []
        self.requests: list[str] = []
        self._profile = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._last_id = 0
        self._unread = b""
        self._start([program, *FLAGS, f"--user-data-dir={self._profile.name}",
                     *(["--no-sandbox"] if os.geteuid() == 0 else [])])
        self._session: str | None = None
        target = self.call("Target.createTarget", url="about:blank")["targetId"]
        self._session = self.call("Target.attachToTarget", targetId=target, flatten=True)["sessionId"]
        self._watch(self._session)
        self.call("Target.setAutoAttach", autoAttach=True, waitForDebuggerOnStart=True, flatten=True)

    def _start(self, command: list[str]) -> None:
        """Chromium reads from descriptor 3 and writes to 4."""
        its_input, self._output = os.pipe()
        self._input, its_output = os.pipe()

        def place_pipes() -> None:
            copies = [fcntl.fcntl(end, fcntl.F_DUPFD, 10) for end in (its_input, its_output)]
            os.dup2(copies[0], 3)
            os.dup2(copies[1], 4)

        self._process = subprocess.Popen(command, preexec_fn=place_pipes, close_fds=False,
                                         stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        os.close(its_input)
        os.close(its_output)

    def close(self) -> None:
        self._send(None, "Browser.close", {})
        try:
            self._process.wait(20)
        except subprocess.TimeoutExpired:
            self._process.kill()
        self._profile.cleanup()

    def _send(self, session: str | None, method: str, params: dict[str, Any]) -> int:
        self._last_id += 1
        message = {"id": self._last_id, "method": method, "params": params}
        message |= {"sessionId": session} if session else {}
        os.write(self._output, json.dumps(message).encode() + b"\0")
        return self._last_id

    def _receive(self) -> Any:
        while b"\0" not in self._unread:
            more = os.read(self._input, 1 << 20)
            if not more:
                raise SystemExit("Chromium has stopped.")
            self._unread += more
        message, self._unread = self._unread.split(b"\0", 1)
        return json.loads(message)

    def _watch(self, session: str | None) -> None:
        for method in ("Runtime.enable", "Log.enable", "Network.enable",
                       "Runtime.runIfWaitingForDebugger"):
            self._send(session, method, {})

    def _note(self, method: str, params: Any) -> None:
        if method == "Target.attachedToTarget" and params["waitingForDebugger"]:
            self._watch(params["sessionId"])
        elif method == "Network.requestWillBeSent":
            self.requests.append(params["request"]["url"][:200])
        elif method in ("Runtime.exceptionThrown", "Runtime.consoleAPICalled"):
            self.errors.append(json.dumps(params)[:1000])
        elif method == "Log.entryAdded":
            # WebGL's errors come as warnings, beside advice on speed.
            entry = params["entry"]
            if entry["level"] == "error" or "INVALID_" in entry["text"]:
                self.errors.append(entry["text"])

    def call(self, method: str, **params: Any) -> Any:
        wanted = self._send(self._session, method, params)
        while (message := self._receive()).get("id") != wanted:
            self._note(message.get("method", ""), message.get("params"))
        if "error" in message:
            raise RuntimeError(f"{method}: {message['error']}")
        return message["result"]

    def evaluate(self, expression: str) -> Any:
        reply = self.call("Runtime.evaluate", expression=expression, returnByValue=True,
                          awaitPromise=True)
        if "exceptionDetails" in reply:
            raise RuntimeError(f"{expression}: {reply['result']}")
        return reply["result"].get("value")

    def open(self, url: str, width: int, height: int, is_phone: bool = False) -> None:
        self.call("Page.navigate", url="about:blank")
        self.call("Emulation.setDeviceMetricsOverride", width=width, height=height,
                  deviceScaleFactor=2 if is_phone else 1, mobile=is_phone)
        self.call("Emulation.setTouchEmulationEnabled", enabled=is_phone, maxTouchPoints=5)
        self.call("Page.navigate", url=url)
        self.wait(f"{url} opens", lambda: self.evaluate(
            "location.protocol == 'file:' && document.readyState == 'complete'"))

    def wait(self, claim: str, holds: Callable[[], object]) -> None:
        """The limit is there only to end a hang."""
        deadline = time.monotonic() + PATIENCE_SECONDS
        while not holds():
            if self.errors or time.monotonic() > deadline:
                raise SystemExit(f"FAILED: {claim} {self.errors}")
            time.sleep(0.1)

    def text(self, selector: str) -> str:
        """What the user can read there, which is nothing if it is hidden."""
        return str(self.evaluate(f"(found => found.checkVisibility() ? found.innerText : '')"
                                 f"(document.querySelector({selector!r}))"))

    def locate(self, selector: str, across: float = 0.5, down: float = 0.5) -> Point:
        box = self.evaluate(f"document.querySelector({selector!r}).getBoundingClientRect().toJSON()")
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def screenshot(self) -> bytes:
        reply = self.call("Page.captureScreenshot", optimizeForSpeed=True)
        return base64.b64decode(reply["data"])

    def _mouse(self, kind: str, at: Point, button: str) -> None:
        self.call("Input.dispatchMouseEvent", type=kind, x=at[0], y=at[1], button=button,
                  clickCount=1)

    def drag(self, start: Point, end: Point, button: str = "left") -> None:
        self._mouse("mousePressed", start, button)
        for at in steps_between(start, end) if start != end else []:
            self._mouse("mouseMoved", at, button)
        self._mouse("mouseReleased", end, button)

    def click(self, at: Point, button: str = "left") -> None:
        self.drag(at, at, button)

    def scroll(self, at: Point, pixels: float) -> None:
        self.call("Input.dispatchMouseEvent", type="mouseWheel", x=at[0], y=at[1], deltaX=0,
                  deltaY=pixels)

    def press_key(self, key: str) -> None:
        for kind in ("keyDown", "keyUp"):
            self.call("Input.dispatchKeyEvent", type=kind, key=key)

    def swipe(self, *fingers: tuple[Point, Point]) -> None:
        """Each finger goes from one point to another."""
        tracks = [[start, *steps_between(start, end)] for start, end in fingers]
        for step, points in enumerate(zip(*tracks)):
            self.call("Input.dispatchTouchEvent", type="touchMove" if step else "touchStart",
                      touchPoints=[{"x": x, "y": y, "id": finger}
                                   for finger, (x, y) in enumerate(points)])
        self.call("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def tap(self, at: Point) -> None:
        self.swipe((at, at))

    def drop(self, path: Path) -> None:
        x, y = self.locate("body")
        for kind in ("dragEnter", "dragOver", "drop"):
            self.call("Input.dispatchDragEvent", type=kind, x=x, y=y,
                      data={"items": [], "files": [str(path.resolve())], "dragOperationsMask": 1})

"""Opens the page from disk and uses it with a mouse, fingers and dropped files. The outcome is read
from its text and pixels, by the game's own clock, so nothing depends on this machine's speed.

Usage: run.py BUILD_FOLDER. It leaves screenshots in BUILD_FOLDER/web-test."""
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Callable

from browser import Browser, Point
from picture import SELECTED, WALL, Picture, look

BUILD = Path(sys.argv[1]).resolve()
FOLDER = BUILD / "web-test"
ADDRESS = (BUILD / "web/index.html").as_uri() + "#paused"


class Page(Browser):
    def expect(self, claim: str, holds: Callable[[], object]) -> None:
        self.wait(claim, holds)
        print(f"passed  {claim}", flush=True)

    def expect_text(self, claim: str, selector: str, pattern: str) -> None:
        self.expect(claim, lambda: re.search(pattern, self.text(selector)))

    def on_map(self, across: float, down: float) -> Point:
        return self.locate("canvas", across, down)

    def press(self, selector: str) -> None:
        self.click(self.locate(selector))

    def settle(self) -> Picture:
        """Waits for the picture to hold still."""
        self.wait("the page comes to rest", lambda: self.evaluate(
            "new Promise(requestAnimationFrame).then(() => document.getAnimations().length == 0 &&"
            " !document.querySelector('.loading, [aria-busy=true]'))"))
        return look(self)

    def shoot(self, name: str) -> None:
        (FOLDER / f"{name}.png").write_bytes(self.screenshot())

    def seconds(self) -> int:
        minutes, seconds = self.text("#clock").split(":")
        return 60 * int(minutes) + int(seconds)

    def play(self, seconds: int) -> Picture:
        """Plays for at least so long."""
        end = self.seconds() + seconds + 1
        self.press_key("p")
        self.wait(f"{seconds} s pass", lambda: self.seconds() >= end)
        self.press_key("p")
        return self.settle()


def require(claim: str, holds: object) -> None:
    if not holds:
        raise SystemExit(f"FAILED: {claim}")
    print(f"passed  {claim}", flush=True)


def check_opening(page: Page) -> None:
    page.expect_text("it opens with 20,000 units", "#units", "^20,000$")
    before = page.settle()
    require("they march by themselves", page.play(1) != before)
    page.expect_text("the tick's cost shows", "#cost", r"^(?!0\.0 )\d+\.\d ms$")
    page.shoot("highlands")


def check_overlays(page: Page) -> None:
    plain = page.settle()
    for name in ("field", "portals", "holdUps", "fog"):
        page.press(f"[data-overlay={name}]")
        shown = page.settle()
        page.shoot(name)
        page.press(f"[data-overlay={name}]")
        require(f"the {name} overlay comes and goes", shown != plain and page.settle() == plain)
    page.evaluate("""new Promise((resolve) => {
        const canvas = document.querySelector('canvas');
        const loss = canvas.getContext('webgl2').getExtension('WEBGL_lose_context');
        canvas.addEventListener('webglcontextlost', () => setTimeout(() => loss.restoreContext()));
        canvas.addEventListener('webglcontextrestored', () => resolve());
        loss.loseContext();
    })""")
    page.expect("the picture returns after WebGL is lost", lambda: look(page) == plain)


def check_order(page: Page, claim: str, goal: Point, send: Callable[[Point], None]) -> None:
    """In the doors scene the army heads east by itself, so the goal should lie some other way."""
    page.expect_text(f"a {claim} drag selects the army", "#hint", "^3,025 selected")
    before = math.dist(page.settle().middle_of(SELECTED), goal)
    send(goal)
    after = math.dist(page.play(7).middle_of(SELECTED), goal)
    require(f"a {claim} order moves it, from {before:.0f} pixels off to {after:.0f}",
            after < before / 2)


def check_mouse(page: Page) -> None:
    page.press("[data-scene=doors]")
    page.settle()
    page.drag(page.on_map(0.02, 0.2), page.on_map(0.48, 0.85))
    check_order(page, "mouse", page.on_map(0.25, 0.2), page.click)
    page.shoot("order")


def check_walls(page: Page) -> None:
    """The wall runs across the army's half of the map, between it and its new goal."""
    ends = page.on_map(0.001, 0.55), page.on_map(0.5, 0.55)

    def count_beyond(picture: Picture) -> int:
        return sum(y > ends[0][1] for _, y in picture.find(SELECTED))

    page.press("#fit")
    plain = page.settle()
    page.press("button[data-tool=wall]")
    page.drag(*ends)
    page.drag(page.on_map(0.47, 0.55), page.on_map(0.47, -0.01))
    require("a drag draws a wall", len(page.settle().find(WALL)) > len(plain.find(WALL)) + 500)
    page.click(page.on_map(0.35, 0.8), "right")
    walled = page.play(12)
    page.shoot("wall")
    require("the army comes up to it, and none passes", count_beyond(walled) == 0 and
            max(y for _, y in walled.find(SELECTED)) > ends[0][1] - 10)
    page.press("button[data-tool=erase]")
    page.drag(*ends)
    require("once it is erased, they go on", count_beyond(page.play(4)) > 100)


def width_of_selection(page: Page) -> float:
    across = [x for x, _ in page.settle().find(SELECTED)]
    return max(across) - min(across)


def check_looking(page: Page) -> None:
    start = page.settle().middle_of(SELECTED)
    page.drag(start, (start[0] + 60, start[1]), "right")
    middle = page.settle().middle_of(SELECTED)
    require("a drag with the right button pans", math.dist(middle, (start[0] + 60, start[1])) < 2)
    before = width_of_selection(page)
    page.scroll(middle, -120)
    page.expect("the wheel zooms", lambda: width_of_selection(page) > 1.2 * before)


def check_scenes(page: Page) -> None:
    for name, units in (("crossing", "5,000"), ("bridge", "3,000"), ("skirmish", "1,800")):
        page.press(f"[data-scene={name}]")
        before = page.settle()
        require(f"the {name} scene opens and plays",
                page.text("#units") == units and page.play(1) != before)
        page.shoot(name)


def drop_bytes(page: Page, name: str, contents: bytes) -> Picture:
    (FOLDER / name).write_bytes(contents)
    page.drop(FOLDER / name)
    return page.settle()


def make_hills(width: int, height: int) -> bytes:
    return bytes(int(128 + 60 * math.sin(x / 17) * math.cos(y / 13))
                 for y in range(height) for x in range(width))


def check_files(page: Page) -> None:
    before = drop_bytes(page, "hills.pgm", b"P5 160 100 255\n" + make_hills(160, 100))
    require("a dropped heightmap opens", page.text("#about") == "hills.pgm, on 160 × 100 cells.")
    require("its armies march", page.play(1) != before)
    page.shoot("own-map")

    for name, contents, reason in (("<b>bad.png", b"nonsense", ""), ("empty.raw", b"", ""),
                                   ("tiny.pgm", b"P5 2 2 255\n\0\0\0\0", "too little")):
        drop_bytes(page, name, contents)
        require(f"{name} gets a message, as text, and the map stays",
                re.match(f"{name}.*{reason}", page.text("#notice p")) and
                page.text("#about").startswith("hills.pgm"))
        page.shoot("bad-file")
    seconds = page.seconds()
    page.play(0)
    require("the game goes on after them", page.seconds() > seconds)

    tinted = b"P6 80 60 255\n" + b"".join(bytes([grey, grey, 0]) for grey in make_hills(80, 60))
    image = subprocess.run(["pnmtopng"], input=tinted, capture_output=True, check=True).stdout
    drop_bytes(page, "tinted.png", image)
    page.shoot("colour-file")
    page.press("[data-encoding='1']")
    page.expect_text("a colour image opens once it is explained", "#about", "^tinted.png, on 80 ")

    drop_bytes(page, "long.pgm", b"P5 2400 30 255\n" + make_hills(2400, 30))
    require("a very large map is thinned", page.text("#about") == "long.pgm, on 800 × 10 cells.")


def check_touch(page: Page) -> None:
    page.settle()
    page.shoot("phone")
    require("every button is within a phone's screen", page.evaluate(
        "[...document.querySelectorAll('button')].map((button) => button.getBoundingClientRect())"
        ".every((box) => box.left >= 0 && box.right <= innerWidth && box.bottom <= innerHeight)"))
    page.tap(page.locate("[data-scene=doors]"))
    page.expect_text("a tap picks a scene", "#units", "^3,025$")
    page.settle()
    page.swipe((page.on_map(0.01, 0.25), page.on_map(0.48, 0.75)))
    check_order(page, "finger's", page.on_map(0.2, 0.3), page.tap)
    before = width_of_selection(page)
    x, y = page.on_map(0.25, 0.3)
    page.swipe(((x, y - 30), (x + 60, y - 10)), ((x, y + 30), (x + 60, y + 80)))
    require("two fingers zoom, and keep the selection", width_of_selection(page) > 1.3 * before)
    page.shoot("phone-order")


def main() -> None:
    shutil.rmtree(FOLDER, ignore_errors=True)
    FOLDER.mkdir()
    page = Page()
    try:
        page.open(ADDRESS, 1140, 660)
        for check in (check_opening, check_overlays, check_mouse, check_walls, check_looking,
                      check_scenes, check_files):
            check(page)
        page.open(ADDRESS, 360, 700, is_phone=True)
        check_touch(page)
        require("it asks nothing of the network", page.requests and
                all(url.startswith(("file:", "blob:", "data:")) for url in page.requests))
        require(f"the console has no errors {page.errors or ''}", not page.errors)
    except SystemExit:
        page.shoot("failure")
        raise
    finally:
        page.close()


main()

"""What the map looks like, read from a screenshot."""
import re
import subprocess
from dataclasses import dataclass
from statistics import fmean

from browser import Browser, Point

# Captions lie over this much of the map's top and bottom, in CSS pixels.
MARGIN = 64
# Red, green and blue bytes. Nothing else on the map is as pale as these.
SELECTED = re.compile(rb"(?=[\xdc-\xff][\xd4-\xff][\x98-\xc4])")
WALL = re.compile(rb"(?=[\x8c-\x92][\x91-\x97][\x96-\x9c])")


@dataclass(frozen=True)
class Picture:
    pixels: bytes
    width: int
    top: int  # the row of the window at which the pixels begin
    density: int

    def find(self, colour: re.Pattern[bytes]) -> list[Point]:
        """In CSS pixels from the window's corner."""
        places = (divmod(match.start() // 3, self.width) for match in colour.finditer(self.pixels)
                  if match.start() % 3 == 0)
        return [(column / self.density, (row + self.top) / self.density) for row, column in places]

    def middle_of(self, colour: re.Pattern[bytes]) -> Point:
        places = self.find(colour)
        return fmean(x for x, _ in places), fmean(y for _, y in places)


def look(browser: Browser) -> Picture:
    image = subprocess.run(["pngtopnm"], input=browser.screenshot(), capture_output=True,
                           check=True).stdout
    _, size, _, pixels = image.split(b"\n", 3)
    width = int(size.split()[0])
    density = int(browser.evaluate("devicePixelRatio"))
    top = int(browser.locate("canvas", down=0)[1] + MARGIN) * density
    bottom = int(browser.locate("canvas", down=1)[1] - MARGIN) * density
    return Picture(pixels[3 * width * top:3 * width * bottom], width, top, density)

"""Redraws the gallery's pictures and the manual's screenshot: ``python -m tools.designer_pictures [EXAMPLE...]``."""

import io
import sys

from PIL import Image, ImageChops

from springcad.examples import catalogue as examples
from tests.support import ROOT
from tests.ui.support import Tab, chromium, designer

THUMBNAIL = 440, 168  # twice the size on the page
OBSTACLES = '.view:not([data-obstacles="0"])'
BARE = ".ramp, .hint, .tag { display: none } .view { border: 0 }"


def thumbnail(tab: Tab, name: str) -> None:
    tab.start(name)
    if examples.companions(name):
        tab.page.wait_for_selector(OBSTACLES)
    if tab.page.get_by_role("button", name="Static", exact=True).count():
        tab.click("Static")
    picture = Image.open(io.BytesIO(tab.page.locator(".stage").screenshot(style=BARE))).convert("RGB")
    picture = picture.crop((8, 8, picture.width - 8, picture.height - 8))
    picture = picture.crop(ImageChops.invert(picture).getbbox())
    picture.thumbnail(THUMBNAIL, Image.Resampling.LANCZOS)
    picture.save(ROOT / "springcad" / "ui" / "pictures" / f"{name}.webp", quality=85)


def main() -> None:
    with designer() as address, chromium() as browser:
        tab = Tab(browser, address)
        for name in sys.argv[1:] or examples.descriptions():
            thumbnail(tab, name)
        tab.start("pickup_chassis")
        tab.page.wait_for_selector(OBSTACLES)
        tab.click("Full")
        tab.page.mouse.move(700, 10)
        tab.page.screenshot(path=ROOT / "docs" / "images" / "designer.png")
        assert tab.faults == []


if __name__ == "__main__":
    main()

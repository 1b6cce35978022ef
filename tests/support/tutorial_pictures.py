"""Retakes the tutorial's pictures from the dashboard: `python -m tests.support.tutorial_pictures [NAME...]`."""

import io
import sys

from PIL import Image
from playwright.sync_api import sync_playwright

from .reference import ROOT
from .server import launch_chromium, serving, settle

# By name: the address, and the first and last element of the picture.
PICTURES = {
    "warning": ("?day=2008-05-05&span=10", ".lead", "#probability"),
    "what-if": ("what-if?day=2008-05-05&focus=payrolls&published.payrolls=-275", "#response", "#response"),
    "news": ("news?day=2008-05-29", "#news", "#gdp-news"),
    "autumn": ("news?day=2009-01-31&quarter=2008Q4", "#gdp-path", "#gdp-path"),
    "green-shoots": ("?day=2009-07-29&span=3", ".lead", "#probability"),
}


def retake(names):
    with serving("us") as address, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        page = browser.new_page(viewport={"width": 1100, "height": 900}, color_scheme="light")
        for name in names:
            path, *ends = PICTURES[name]
            page.goto(address + path)
            settle(page)
            first, last = (page.locator(end).first.bounding_box() for end in ends)
            clip = {"x": first["x"] - 12, "y": first["y"] - 8}
            clip |= {
                "width": last["x"] + last["width"] + 12 - clip["x"],
                "height": last["y"] + last["height"] - clip["y"],
            }
            picture = Image.open(io.BytesIO(page.screenshot(clip=clip, full_page=True)))
            picture.quantize(256, Image.Quantize.FASTOCTREE).save(ROOT / "docs/tutorial" / f"{name}.png", optimize=True)
        browser.close()


if __name__ == "__main__":
    retake(sys.argv[1:] or PICTURES)

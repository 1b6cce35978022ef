"""Pages and charts without a browser."""

import time

from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View


def drawn(build, workspace, search=""):
    """What `build` makes of a URL's query."""
    return build(PageContext(workspace, View.parse("", search)))


def texts(component):
    """Every piece of text in a layout, in order."""
    if isinstance(component, str):
        return [component]
    if isinstance(component, list | tuple):
        return [text for child in component for text in texts(child)]
    return texts(component.children) if getattr(component, "children", None) else []


def eventually(condition):
    """Whether another thread makes the condition true. The limit allows for compiling."""
    deadline = time.monotonic() + 300
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.005)
    return True


def drawing(page, search=""):
    """What the browser posts to /_dash-update-component for a page."""
    return {
        "output": "..pages.children...controls.children...page.children..",
        "outputs": [{"id": name, "property": "children"} for name in ("pages", "controls", "page")],
        "inputs": [{"id": "address", "property": "data", "value": {"page": page, "search": search}}],
        "changedPropIds": ["address.data"],
    }

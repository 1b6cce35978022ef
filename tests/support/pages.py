"""Pages and charts without a browser."""

from greenshoots.dashboard.context.background import patiently
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View


def drawn(build, workspace, search=""):
    """What `build` makes of a URL's query, once the background work is done."""

    def attempt():
        context = PageContext(workspace, View.parse("", search))
        context.prepare()
        return build(context)

    return patiently(attempt, 300)


def texts(component):
    """Every piece of text in a layout, in order."""
    if isinstance(component, str):
        return [component]
    if isinstance(component, list | tuple):
        return [text for child in component for text in texts(child)]
    return texts(component.children) if getattr(component, "children", None) else []

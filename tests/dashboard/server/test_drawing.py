from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.server.app import create_app

from ...support.pages import drawing, eventually

LABEL = "אבטלה\u202e"


def leaves(content, key=""):
    """Each text of a drawn page, with the name of the property that holds it."""
    if isinstance(content, dict | list):
        pairs = content.items() if isinstance(content, dict) else ((key, one) for one in content)
        return [leaf for name, one in pairs for leaf in leaves(one, name)]
    return [(key, content)] if isinstance(content, str) else []


def test_a_right_to_left_label_is_fenced_in_a_pages_text_but_not_in_its_boxes(economy, tmp_path):
    client = create_app(Workspace([economy.with_series("jobs", label=LABEL).write(tmp_path)])).server.test_client()

    def page():
        return leaves(client.post("/_dash-update-component", json=drawing("data", "?edit=jobs")).json)

    assert eventually(lambda: ("className", "waiting") not in page())
    shown = [text for key, text in page() if key == "children" and LABEL[:-1] in text]
    assert shown
    assert all(f"\u200e{LABEL[:-1]}\u200e" in text for text in shown)
    assert ("value", LABEL) in page()

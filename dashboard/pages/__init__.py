"""One module per page: its layout and its callbacks."""

from . import briefing, data, indicators, models, news, now, real_time, what_if, world

PAGES = {
    page.path: page
    for page in (
        now.PAGE,
        real_time.PAGE,
        news.PAGE,
        what_if.PAGE,
        indicators.PAGE,
        models.PAGE,
        data.PAGE,
        briefing.PAGE,
        world.PAGE,
    )
}
ACTIONS = {name: action for page in PAGES.values() for name, action in page.actions.items()}

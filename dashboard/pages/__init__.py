"""One module per page: its layout and its callbacks."""

from . import news, now, real_time, what_if

PAGES = {page.path: page for page in (now.PAGE, real_time.PAGE, news.PAGE, what_if.PAGE)}
CHARTS = {name: build for page in PAGES.values() for name, build in page.charts.items()}

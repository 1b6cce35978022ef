"""A draft's real-time path beside its original's."""

from greenshoots.dashboard.context import variants
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.wording.formats import day_name, percent, period_label
from greenshoots.dashboard.wording.variants import basis_of
from greenshoots.model.charts.chart import Axis, Chart, Line, NoChart

from .common import ONE_HALF, PROBABILITY_AXIS, column, midpoints, recent, recession_shades, require_probability
from .palette import AMBER, BLUE

_ALIKE = 0.005


def variant_chart(context: PageContext) -> Chart:
    """Titled by the month in which the two were furthest apart."""
    if not context.view.get("draft"):
        raise NoChart("There is no draft to draw. Make one under Variants, on the Models page.")
    require_probability(context)
    answer = variants.compared(context)[1]
    found, names = answer.comparison, ("As it is", "The procedure" if answer.of_the_procedure else "The draft")
    table = recent(context, found.path.set_axis(list(names), axis=1))
    x, gaps = midpoints(table.index), (table[names[1]] - table[names[0]]).abs().fillna(0)
    own, theirs = table.to_numpy()[int(gaps.argmax())]
    title = (
        f"They differ most in {period_label(str(gaps.idxmax()))}: {percent(own)} as it is, against {percent(theirs)}"
    )
    lines = [Line(name, x, column(table, name), colour) for name, colour in zip(names, (BLUE, AMBER), strict=True)]
    return Chart(
        title if gaps.max() >= _ALIKE else "The two paths are alike",
        f"{context.family.measure.name.capitalize()} in each month, in real time: as it stood at that month’s end.",
        f"{' and '.join(found.names)}, as of {day_name(found.days[0].as_of)}. {basis_of(found.names, found.basis)}",
        Axis(kind="date", limits=(x[0], x[-1])),
        PROBABILITY_AXIS,
        (*lines, *recession_shades(context, x[0], x[-1]), ONE_HALF),
        table,
    )

"""What a model's factor is measured in, and what the model does with extreme figures."""

from greenshoots.dashboard.context.page_context import PageContext

from .formats import count


def _is_anchored(context: PageContext) -> bool:
    return context.family.anchored and context.robust


def factor_unit(context: PageContext, *, cumulated: bool = False) -> str:
    """The title of an axis that shows the factor."""
    unit = "quarterly growth" if _is_anchored(context) else "a monthly shock"
    return f"Standard deviations of {unit}" + ", summed" * cumulated


def extreme_figures(context: PageContext) -> str:
    """A sentence on how many figures were extreme, and what weight they had."""
    if not context.robust:
        return "It is the plain Gaussian model, so one extreme month can dominate it."
    amount = len(context.day.outliers)
    if _is_anchored(context):
        return (
            f"A large surprise has a limited weight in the probability ({count(amount, 'extreme one')} so far). "
            "A collapse in many series counts in full in the factor and the nowcast."
        )
    return (
        f"Extreme figures ({amount:,} so far) have a limited weight in the probability, and their full weight in GDP."
    )

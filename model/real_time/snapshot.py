"""What was known on one day, and what the model in force made of it."""

from collections.abc import Mapping
from datetime import date

from greenshoots.data.calendar.periods import month_of, period_name
from greenshoots.data.monitor.panel import Panel, Span
from greenshoots.model.interface.family import OUTLOOK_MONTHS, Fit, Inference
from greenshoots.model.runtime.display import Origin
from greenshoots.model.runtime.lazy import lazy

from .phases import DOWNTURNS, PhaseTracker
from .refits import Refits
from .replay import Replayer

_MOST_NAMED = 3


class Snapshot:
    """The state that the parts of a `Day` share. Each piece is computed when first asked for."""

    def __init__(self, refits: Refits, replayer: Replayer, as_of: date) -> None:
        refits.check(as_of)
        self.as_of = as_of
        self._refits, self._replayer = refits, replayer
        self._definition = refits.dataset.definition
        self._month = month_of(as_of)
        self._ahead = range(self._month + 1, self._month + 1 + OUTLOOK_MONTHS)

    @lazy
    def origin(self) -> Origin:
        """The monitor's definition and the figures' basis, from which results label themselves in a notebook."""
        basis = self._refits.dataset.basis(self.as_of, self._refits.reads)
        return Origin(self._definition, basis, self._refits.family.measure)

    @lazy
    def _fit(self) -> Fit:
        return self._refits.fit_for(self.as_of)

    @lazy
    def _panel(self) -> Panel:
        return self._refits.dataset.vintages.as_of(self.as_of)

    @lazy
    def _published(self) -> Panel:
        return self._refits.dataset.vintages.published(self.as_of)

    @lazy
    def _inference(self) -> Inference:
        return self._fit.infer(self._panel)

    @lazy
    def _months(self) -> range:
        return self._fit.sample.months(self._panel)

    def _track(self, *, double_dips: bool) -> PhaseTracker:
        tracker = self._replayer.tracker_on(self.as_of, double_dips=double_dips)
        tracker.observe(self.as_of, self._probability(self._inference, self._months[-1]))
        return tracker

    @lazy
    def _tracker(self) -> PhaseTracker:
        return self._track(double_dips=True)

    @lazy
    def _standing(self) -> PhaseTracker:
        """Right about today's phase. Only in a downturn does that depend on the green shoots of years ago."""
        quick = self._track(double_dips=False)
        return self._tracker if quick.phase in DOWNTURNS else quick

    def _unread(self, spans: Mapping[tuple[str, int], Span]) -> tuple[str, ...]:
        """Of these figures that the fit cannot read: a sentence on those after gaps, and one on unfinished months."""
        sample = self._fit.sample
        meant = sample.ids if sample.reads_spans else sample.ids + sample.left_out
        unread = {cell: span for cell, span in spans.items() if cell[0] in meant and not sample.reads_spans_of(cell[0])}
        unfinished = [] if sample.reads_spans else [cell for cell, span in unread.items() if span.share < 1]
        after_gaps = [cell for cell, span in unread.items() if span.months > 1 and cell not in unfinished]
        reader = "The outlook" if sample.reads_spans else "This model"
        sentences = {
            f"{reader} cannot read a change across a gap, so it ignores {self._listed(after_gaps)}.": after_gaps,
            f"This model reads only whole months, so it still waits for {self._listed(unfinished)}.": unfinished,
        }
        return tuple(sentence for sentence, cells in sentences.items() if cells)

    def _listed(self, cells: list[tuple[str, int]]) -> str:
        latest = dict[str, int]()
        for name, month in sorted(cells, key=lambda cell: (-cell[1], cell[0])):
            latest.setdefault(name, month)
        named = [self._named(*cell) for cell in latest.items()][:_MOST_NAMED]
        if more := len(cells) - len(named):
            named.append(f"{more} more figure{'s' * (more > 1)}")
        return " and ".join(filter(None, (", ".join(named[:-1]), *named[-1:])))

    def _named(self, series_id: str, month: int) -> str:
        series = self._definition[series_id]
        return f"{series.name} for {period_name(month, series.frequency)}"

    def _probability(self, inference: Inference, month: int | None = None) -> float:
        month = max(self._month if month is None else month, self._months.start)
        return float(inference.probabilities(month + 1)[1][-1])

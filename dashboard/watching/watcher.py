"""One look at one monitor: bring it up to date, note what has changed, and send whatever is still to be sent."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, datetime, timedelta
from pathlib import Path

from greenshoots.dashboard.briefing.export.documents import render
from greenshoots.dashboard.briefing.house import house_for
from greenshoots.dashboard.briefing.issuing import issue
from greenshoots.dashboard.briefing.plan import standing_plan
from greenshoots.dashboard.charts.common import source_line
from greenshoots.dashboard.context.on_record import enter, put_on_record, version
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.view import View
from greenshoots.dashboard.context.workspace import Workspace
from greenshoots.dashboard.wording import narrative
from greenshoots.dashboard.wording.formats import count, day_name, listed, percent
from greenshoots.dashboard.wording.messages import page_words
from greenshoots.data.monitor.dataset import NoDataError
from greenshoots.data.monitor.next_releases import next_releases
from greenshoots.data.sources.refreshing import refresh
from greenshoots.data.store.disk import locked, replace_file
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import title_of
from greenshoots.data.support.messages import Message

from . import inbox
from .channels import Channel, channels
from .events import Event, Rules, Seen, follow, read_rules
from .memory import Letter, Memory, Past, place_for

_PATIENCE = timedelta(days=7)  # for which a release that is late is asked for at every look
_LONGEST_REST = timedelta(days=1)  # between refreshes when nothing is due, since revisions keep no calendar


@dataclass
class Report:
    """What a look did, for the log."""

    told: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def look(workspace: Workspace, economy: str, addresses: tuple[str, ...] = (), only_if_due: bool = False) -> Report:
    """A fault in one step is reported, and holds up no other. With `only_if_due`, a refresh waits for a release."""
    to, place = channels(addresses), place_for(workspace.folder(economy))
    with locked(place):
        watch = _Watch(workspace, economy, place, only_if_due)
        for step in (watch.refresh, watch.empty_the_inbox, watch.compare):
            try:
                step()
            except (MonitorError, OSError) as error:
                watch.report.faults.append(str(error))
        watch.deliver(to)
        return watch.report


class _Watch:
    def __init__(self, workspace: Workspace, economy: str, place: Path, only_if_due: bool) -> None:
        self._workspace, self._economy, self._only_if_due = workspace, economy, only_if_due
        self._place = place
        self._memory, self.report = Memory.read(self._place), Report()
        self._left_over = list(self._memory.outbox)

    def _context(self, **entries: object) -> PageContext:
        """A new one each time, since the steps change the monitor."""
        query = {"economy": self._economy} | {name: str(value) for name, value in entries.items()}
        return PageContext(self._workspace, View("", tuple(query.items())))

    @property
    def _rules(self) -> Rules:
        return read_rules(self._context().folder)

    def _letter(self, finding: str, *paragraphs: str) -> Letter:
        title = f"{title_of(self._context().folder)}: {finding}"
        return Letter(id=uuid.uuid4().hex[:12], title=title, body="\n\n".join(paragraphs))

    def _note(self, *letters: Letter) -> None:
        self._memory.outbox += letters
        self._memory.write(self._place)
        self.report.told += [letter.title for letter in letters]

    def _is_due(self) -> bool:
        if (last := self._memory.refreshed) is None or datetime.now() - last > _LONGEST_REST:
            return True
        try:
            coming = next_releases(self._context().dataset, date.today())
        except NoDataError:
            return True
        return any(one.series.source and timedelta() <= date.today() - one.day <= _PATIENCE for one in coming)

    def refresh(self) -> None:
        context, memory = self._context(), self._memory
        if not any(one.source for one in context.written_definition.series):
            return
        if self._only_if_due and not self._is_due():
            return
        found = refresh(context.folder, waiting=self.report.notes.append)
        causes = [f"{listed([one.id for one in ones])}: {page_words(cause)}" for cause, ones in found.causes.items()]
        self.report.notes += [f"Added {count(found.added, 'row')}."] * bool(found.added) + list(found.notices)
        self.report.faults += causes
        memory.refreshed, memory.failures = datetime.now(), (memory.failures + 1) * bool(causes)
        finding = f"a source has failed {count(memory.failures, 'time')} running"
        self._note(*[self._letter(finding, *causes)] * (bool(causes) and memory.failures == self._rules.failures))
        if found.added and (warning := put_on_record(self._context(), "refresh")):
            self.report.notes.append(warning)

    def empty_the_inbox(self) -> None:
        folder, memory = self._context().folder, self._memory
        for file in inbox.claimed_files(folder, self.report.faults.append):
            doubt, remarks = inbox.take_in(folder, file)
            if not doubt:
                self.report.notes.append(" ".join([f"Took in {file.name}.", *remarks]))
            elif (mark := f"{file.name} {file.stat().st_mtime_ns}") not in memory.held:
                memory.held.append(mark)
                advice = f"It is in {inbox.INBOX}/{inbox.HELD}, and nothing was changed. Add it on the Data page."
                self._note(self._letter(f"{file.name} waits for a person", page_words(doubt).strip(), advice))
            inbox.put_away(file, folder / inbox.INBOX / (inbox.HELD if doubt else inbox.TAKEN))
        if memory.held:
            memory.held = []
            self._note()

    def compare(self) -> None:
        """Every release day since the last look is gone through, so a watcher that was down misses nothing."""
        context, memory, rules = self._context(), self._memory, self._rules
        monitor, hold_days = context.monitor, context.definition.signals.hold_days
        last, seen, letters = monitor.days[-1], memory.seen, []
        day = max([monitor.days[0], *(one for one in monitor.days if one <= (seen.day if seen else last))])
        lead_in = max([monitor.days[0], *(one for one in monitor.days if (day - one).days > hold_days)])
        table = monitor.replay(lead_in).table
        afresh, _ = follow(None, table[: str(day)], rules, hold_days)
        past = memory.past
        if seen is None or past is None:
            self.report.notes.append(f"Took note: {afresh.phase}, as of {afresh.day}.")
            seen = afresh
        elif Past.of(context.dataset, version(), past.edges).digest != past.digest:
            letters += self._correction(seen, afresh, rules)
            seen = follow(seen._replace(day=day), table[: str(day)], rules, hold_days)[0]
        now, events = follow(seen._replace(day=day), table, rules, hold_days)
        days = [one for one in monitor.days if one < day][-1:] + [one.date() for one in table[str(day) :].index]
        letters += [
            self._news(event, max(one for one in days if one < event.day or one == days[0])) for event in events
        ]
        is_stale = 0 < rules.stale_days < (date.today() - last).days
        if is_stale and memory.stale_since is None and memory.seen:
            letters.append(self._letter("its data have gone stale", f"The last release is of {day_name(last)}."))
        memory.seen, memory.past = now, Past.of(context.dataset, version())
        memory.stale_since = last if is_stale else None
        self._note(*letters)

    def _correction(self, then: Seen, now: Seen, rules: Rules) -> list[Letter]:
        """Only if it changes something that the rules would have told."""
        crossed = any((then.probability >= one) != (now.probability >= one) for one in rules.thresholds)
        moved = rules.move is not None and abs(now.probability - then.probability) >= rules.move
        if not ((rules.phases and then.phase != now.phase) or crossed or moved):
            return []
        text = (
            "This is not news of the economy: past figures, the settings or the software have been changed. "
            f"The reading of {day_name(then.day)} was {then.phase}, at {percent(then.probability)}. "
            f"That of {day_name(now.day)} is now {now.phase}, at {percent(now.probability)}."
        )
        return [self._letter("a correction of the data", text, source_line(self._context()))]

    def _news(self, event: Event, since: date) -> Letter:
        """With the briefing's own sentences. If no briefing can be made, the finding goes all the same."""
        context = self._context(day=event.day, since=since)
        letter = self._letter(event.finding, narrative.headline(context))
        try:
            issued = issue(context, standing_plan(context.folder), "alert", reason=event.finding)
            briefing, page = issued.briefing, issued.briefing.first_page
            causes = [
                f"{one.heading}: {' '.join(one.paragraphs)}" for one in page.sections if one.chart in ("news", "why")
            ]
            letter.body = "\n\n".join([letter.body, *causes, *page.warnings, briefing.source])
            letter.id = briefing.record or letter.id
            self.report.faults += filter(None, [enter(issued.statement)])
            if self._rules.attach:
                replace_file(self._place / f"briefing-{letter.id}.pdf", render(briefing, "pdf", house_for(View(""))))
        except (MonitorError, OSError) as error:
            self.report.faults.append(Message("The message goes without its briefing. ", str(error)))
        return letter

    def deliver(self, to: Sequence[Channel]) -> None:
        """In order, to each channel. Each delivery is noted at once; with none, new letters are only reported."""
        outbox = self._memory.outbox
        for channel in to:
            for position, letter in enumerate(outbox):
                if channel.mark(letter.id) in letter.had_by:
                    continue
                file = self._place / f"briefing-{letter.id}.pdf"
                if not channel.send(letter.title, f"{letter.body}\n\nId: {letter.id}", file if file.exists() else None):
                    waiting = count(len(outbox) - position, "message")
                    self.report.faults.append(f"{channel.name} did not take a message. {waiting} will be tried again.")
                    break
                letter.had_by.append(channel.mark(letter.id))
                self._note()
        unsent = [one for one in outbox if any(channel.mark(one.id) not in one.had_by for channel in to)]
        self._memory.outbox = unsent if to else self._left_over
        if self._left_over and not to:
            self.report.notes.append(
                f"{count(len(self._left_over), 'earlier message')} will go once there is an address."
            )
        if len(self._memory.outbox) < len(outbox):
            self._note()
        for file in self._place.glob("briefing-*.pdf"):
            if not any(file.stem.endswith(letter.id) for letter in self._memory.outbox):
                file.unlink()

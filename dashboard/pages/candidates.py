"""A part of Variants: the series of a wide file, a proposal from them, and trying any of them in a draft."""

import pandas as pd
from dash import html
from dash.development.base_component import Component

from greenshoots.dashboard.context import variants
from greenshoots.dashboard.context.page_context import PageContext
from greenshoots.dashboard.context.uploads import uploaded
from greenshoots.dashboard.controls.actions import Action, Form, Outcome, button, list_box, text_box
from greenshoots.dashboard.controls.widgets import link, notice, section, table, toolbar
from greenshoots.dashboard.wording import variants as words
from greenshoots.dashboard.wording.formats import count, number
from greenshoots.data.monitor.definition import read_definition
from greenshoots.data.store.drafts import making_draft
from greenshoots.data.store.managing import unused_name
from greenshoots.data.support.errors import MonitorError
from greenshoots.data.support.folders import DEFINITION_FILE, title_of
from greenshoots.model.evaluation.candidates import appraise
from greenshoots.model.families import MAIN_MODEL
from greenshoots.model.variants.offer import Offer

from .drafts import CLOSED

_MOST_SHOWN = 60
SCREENING_COLUMNS = ("Kind", "Lead, months", "Correlation", "Signal to noise", "Information gain")
SCREENING = (
    "Each series is set against the target’s annual growth, at the lead where they correlate most. "
    "The last two figures are rough: from a regression on the factor, as if it were added to the model."
)


def screened(context: PageContext, offer: Offer | None) -> dict[str, tuple[str, ...]]:
    """The cells under `SCREENING_COLUMNS` by id, strongest first: of the new candidates, or else of its own series."""

    def work(_: object) -> pd.DataFrame:
        day, own = context.day.as_of, context.dataset.vintages.as_of(context.day.as_of)
        series = list(offer.candidates.by_id.values()) if offer else context.definition.series
        panel = offer.dataset.vintages.as_of(day).select(tuple(offer.candidates.by_id)) if offer else own
        return appraise(panel, series, own, context.definition, context.day_for(day, MAIN_MODEL))

    found = context.results.kept(("screening", context.view.get("candidates_file")), "Screening", work)
    return {
        str(name): (
            row["kind"].capitalize(),
            number(row["lead_months"], 0, signed=True),
            number(row["correlation"]),
            number(row["signal_to_noise"]),
            number(row["information_gain"], 3),
        )
        for name, row in found.iterrows()
        if not (offer and offer.is_held(str(name)))
    }


def layout(context: PageContext) -> list[Component]:
    """Nothing here changes the monitor: what is chosen goes into a draft."""
    view = context.view
    in_draft = bool(view.get("draft"))
    leaving = {"candidates_file": None, "propose": None, "variants": "on"}
    back = toolbar(link(view, "Back to the draft" if in_draft else "All variants", leaving, "choice"))
    try:
        offer = variants.offer(context)
    except MonitorError as error:
        return [html.H1("Candidates"), notice(error, kind="problem"), back]
    series = offer.candidates.by_id
    names = {name: one.name for name, one in series.items()}
    first = next(iter(offer.eligible or series))
    return [
        html.H1(f"{count(len(series), 'candidate')} in {uploaded(view.get('candidates_file'))[1]}"),
        html.P(words.set_aside(offer), className="subtitle"),
        *map(notice, offer.candidates.notices),
        *([] if in_draft else [_proposal(context)]),
        section(
            "Or try any one" if not in_draft else "Add one to the draft",
            toolbar(
                list_box("Series", "candidate", names, first, searchable=True, scope=view.get("candidates_file")),
                button("Add it to the draft" if in_draft else "Try it in a draft", "try-series"),
            ),
            *_screening(context, offer),
        ),
        back,
    ]


def _proposal(context: PageContext) -> Component:
    view = context.view
    if not view.get("propose"):
        hint = (
            "Series are taken one at a time, by what each tells beyond those already there and by how early it is out. "
            "That is done again for each past year, to see whether it would have paid. It takes up to a minute or so."
        )
        start = link(view, "Propose a small set", {"propose": "on"}, "choice")
        return section("Let it choose", html.P(hint, className="subtitle"), toolbar(start))
    try:
        choice = variants.choice(context)
    except MonitorError as error:
        return section("Let it choose", notice(error, kind="problem"))
    scores, basis = choice.proposal.scores, words.basis_of(["It"], [choice.proposal.basis])
    naming = text_box("Call the draft", "proposal_name", unused_name("Proposed series"))
    proposed = table("Proposed series", *words.proposal_table(choice), range(1, 4))
    making = toolbar(naming, button("Make a draft with these", "draft-proposal", primary=True))
    return section(
        words.proposal_finding(choice),
        *[proposed] * bool(choice.proposal.steps),
        html.H3(words.finding(scores, "choosing in this way")),
        *(notice(text, kind="warning") for text in choice.proposal.warnings),
        table("Scores", *words.score_table(scores, ("As it is", "The procedure"), context.definition), range(2, 6)),
        html.P(f"{words.OUT_OF_SAMPLE} {basis} {words.footing(scores)}", className="subtitle"),
        *[making] * bool(choice.proposal.steps),
    )


def _screening(context: PageContext, offer: Offer) -> list[Component]:
    try:
        found, series = screened(context, offer), offer.candidates.by_id
    except MonitorError as error:
        return [notice(error)]
    rows = [
        (series[name].name, button("Try", f"try-series:{name}"), *cells, words.copy_remark(offer, name))
        for name, cells in list(found.items())[:_MOST_SHOWN]
    ]
    hint = SCREENING + f" The strongest {_MOST_SHOWN} are shown." * (len(found) > _MOST_SHOWN)
    shown = table("Screening", ("Series", "Action", *SCREENING_COLUMNS, "Remark"), rows, range(3, 7))
    return [html.Details([html.Summary("Screening of each by itself"), html.P(hint, className="subtitle"), shown])]


def _try(context: PageContext, form: Form) -> Outcome:
    offer, into = variants.offer(context), context.view.get("draft")
    series = offer.candidates.by_id.get(form["item"] or form["candidate"])
    if series is None:
        raise MonitorError("That series is no longer in the file. Upload it again.")
    candidates = offer.candidates
    if form["item"] and screened(context, offer).get(series.id, ("",))[0] == "Leading":  # as its row says
        candidates = candidates.changed({series.id: {"role": "leading"}})
        series = candidates.by_id[series.id]
    if into:
        made = variants.draft_folder(context, into)
        if series.id in (one.id for one in read_definition(made / DEFINITION_FILE).series):
            raise MonitorError("The draft already has ", series, ".")
        candidates.add_to(made, [series.id])
    else:
        with making_draft(context.folder, unused_name(f"With {series.name}")) as made:
            candidates.add_to(made, [series.id])
    use = "" if series.coincident else ", which moves only the outlook"
    remark = f" {remark}." if (remark := words.copy_remark(offer, series.id)) and offer.is_held(series.id) else ""
    said = f"Added {series.name} to the draft “{title_of(made)}” as a {series.role} series{use}.{remark}"
    return Outcome(said, CLOSED | {"draft": made.name}, page="models", kind="warning" if remark else "info")


def _draft_proposal(context: PageContext, form: Form) -> Outcome:
    made = variants.choice(context).as_draft(context.folder, form["proposal_name"])
    return Outcome(changes=CLOSED | {"draft": made.name}, page="models")


ACTIONS: dict[str, Action] = {"try-series": _try, "draft-proposal": _draft_proposal}

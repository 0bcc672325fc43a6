"""How events change a group's estimates. See docs/accounting.md and docs/models.md."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date

from events import Message
from flows import COVERAGE_UNITS, Flow, from_series


def revised(estimates: list[Flow], event: Message) -> list[Flow]:
    """An update or a derecognition leaves alone a tranche that joins after its date."""
    if event.name == "group_recognised":
        return estimates + from_series(event.estimates, stated=event.date)
    if event.name == "contracts_added":
        return estimates + from_series(event.estimates, joined=event.date, stated=event.date)
    if event.name == "estimates_updated":
        kinds = [series.kind for series in event.estimates]
        kept = [flow for flow in estimates if flow.kind not in kinds or is_spared(flow, event)]
        stated = from_series(event.estimates, stated=event.date)
        return kept + [flow for flow in stated if not is_spared(flow, event)]
    if event.name == "contracts_derecognised":
        return [flow for flow in (reduced(each, event) for each in estimates) if flow.amount]
    return estimates


def is_spared(flow: Flow, update: Message) -> bool:
    first = update.coverage_units_from if flow.kind == COVERAGE_UNITS else None
    return flow.joined > update.date or flow.date < (first or date.min)


def reduced(flow: Flow, leaving: Message) -> Flow:
    is_affected = flow.joined <= leaving.date < flow.date
    return replace(flow, amount=flow.amount * (1 - leaving.share)) if is_affected else flow


def stated_by(events: Iterable[Message]) -> list[Flow]:
    """The estimates after these events, whether or not a close has taken them up."""
    estimates: list[Flow] = []
    for event in events:
        estimates = revised(estimates, event)
    return estimates

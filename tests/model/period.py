"""The time that one close measures."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, reduce

from assumptions import Assumptions
from dates import ONE_DAY
from estimates import revised
from events import Message
from flows import COVERAGE_UNITS, Flow, only, scaled, through, total
from groups import Group
from returns import returns_of


@dataclass(frozen=True)
class Period:
    """From a group's recognition or last close, to a close."""

    group: Group
    start: date
    end: date
    # What was assumed at the start.
    opening: Assumptions

    def includes(self, day: date) -> bool:
        return self.opening.past < day <= self.end

    def events(self, *names: str) -> list[Message]:
        events = (each for each in self.group.history if each.name in names)
        return [each for each in events if self.includes(each.date)]

    def actual(self) -> list[Flow]:
        return [flow for flow in self.group.actual() if self.includes(flow.date)]

    @cached_property
    def tranches(self) -> dict[date, Assumptions]:
        """Those that joined in the period, each as it was measured on its own day."""
        return {each.date: on_its_own(self.group, each) for each in self.events("contracts_added")}

    @cached_property
    def with_tranches(self) -> Assumptions:
        """Their premiums go into the group's account, at the rates that it expected."""
        return reduce(Assumptions.with_change, self.events("contracts_added"), self.opening)

    @cached_property
    def as_measured(self) -> list[Flow]:
        """The flows of the last measurement, and those of each tranche on its own day."""
        flows = [*self.opening.flows]
        for joined, tranche in self.tranches.items():
            flows += [replace(flow, joined=joined) for flow in tranche.flows]
        return flows

    @property
    def expected(self) -> list[Flow]:
        """All that was expected at the start, in the period or after it."""
        return self.with_tranches.flows

    @cached_property
    def remaining(self) -> list[Flow]:
        """What was expected at the start, of the contracts that were still there on each day."""
        leavings = self.events("contracts_derecognised")
        return reduce(Assumptions.with_change, leavings, self.with_tranches).flows

    @cached_property
    def due(self) -> list[Flow]:
        """The part of that in the period."""
        return through(self.remaining, self.end)

    @cached_property
    def not_due(self) -> list[Flow]:
        """What the contracts that left would have brought in the period."""
        return through(self.expected, self.end) + scaled(self.due, -1)

    def units_provided(self) -> float:
        """As they were expected, or as an update has stated them."""
        events = self.events("estimates_updated", "contracts_derecognised")
        changes = [each for each in events if getattr(each, "coverage_units_from", True)]
        flows = reduce(Assumptions.with_change, changes, self.with_tranches).flows
        return total(only(through(flows, self.end), COVERAGE_UNITS))

    @property
    def cover_has_ended(self) -> bool:
        return self.end >= self.group.last_day_of_cover(self.end)

    def share_of_cover(self, since: date = date.min) -> float:
        """By time, and of the cover that was left at the start, or `since` if that is later."""
        if self.cover_has_ended:
            return 1
        group = self.group
        first_day = max(self.start, since, group.first_day_of_cover(self.end))
        start, end, last = map(group.time, (first_day, self.end, group.last_day_of_cover(self.end)))
        return max(end - start, 0) / (last - start) if last > start else 0


def on_its_own(group: Group, tranche: Message) -> Assumptions:
    """With an account of its own, if the group has one."""
    day, before = tranche.date, tranche.date - ONE_DAY
    assumed = Assumptions(before, revised([], tranche))
    if savings := group.first_assumptions().savings:
        crediting = replace(savings.crediting, returns=returns_of(group, day, before))
        for change in group.events("account_terms_changed", last=before):
            crediting = crediting.with_terms(change)
        for declaration in group.events("crediting_declared", last=before):
            crediting = crediting.with_declaration(declaration)
        state = savings.account.empty(day, tranche.sum_assured)
        assumed = replace(assumed, savings=replace(savings, crediting=crediting, state=state))
    return assumed

"""See docs/participating.md, "Profit on claims and expenses"."""

from collections import defaultdict
from datetime import date

from account_state import State
from dates import ONE_DAY, Cover
from estimates import stated_by
from events import Message
from flows import CLAIM, EXPENSE, Flow, only


class ProfitSharing:
    """It follows an account through the days on which that runs on actual cash."""

    def __init__(self, terms: Message, cover: Cover, history: list[Message]) -> None:
        self.shares = {CLAIM: terms.claims_participation, EXPENSE: terms.expense_participation}
        self.year_ends = [end for _, end in cover.years] if any(self.shares.values()) else []
        # Expected less actual amounts of the year so far.
        self.profit = dict.fromkeys(self.shares, 0.0)
        # Expected amounts, and actual ones with the opposite sign.
        self.flows: dict[date, list[Flow]] = defaultdict(list)
        if self.year_ends:
            for start, end in cover.years:
                past = start - ONE_DAY if start == cover.start else start
                for flow in expected(history, start, end) + paid(history):
                    if past < flow.date <= end:
                        self.flows[flow.date].append(flow)

    def days(self) -> list[date]:
        return [*self.flows, *self.year_ends]

    def expect(self, state: State) -> None:
        """Before the day's exits."""
        for flow in self.flows[state.day]:
            self.profit[flow.kind] += state.in_force(flow).amount

    def expect_claims(self, amount: float) -> None:
        self.profit[CLAIM] += amount

    def share(self, state: State) -> None:
        if state.day in self.year_ends:
            for kind, share in self.shares.items():
                state.add((share or 0) * max(self.profit[kind], 0))
                self.profit[kind] = 0


def expected(history: list[Message], start: date, end: date) -> list[Flow]:
    """By the estimates when the year began, with the contracts that join and leave in it."""
    events = [
        each
        for each in history
        if each.date <= (start if each.name == "estimates_updated" else end)
    ]
    return only(stated_by(events), CLAIM, EXPENSE)


def paid(history: list[Message]) -> list[Flow]:
    flows = []
    for each in history:
        if each.name == "benefit_paid":
            flows.append(Flow(CLAIM, each.date, (each.investment_component or 0) - each.amount))
        elif each.name == "expense_paid" and each.kind == "MAINTENANCE":
            flows.append(Flow(EXPENSE, each.date, -each.amount))
    return flows

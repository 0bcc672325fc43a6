"""A group's terms and events, and what it expects to pay and receive."""

from dataclasses import dataclass, replace
from datetime import date

from account import Account, Rate, declared_rates
from book import Book
from curves import NO_INTEREST, Curve
from dates import ONE_DAY
from events import Message
from flows import (
    ACQUISITION,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
    Discounting,
    Flow,
    after,
    from_series,
    through,
    without,
)


@dataclass(frozen=True)
class Assumptions:
    """All that the expected flows depend on. A close revises one thing at a time."""

    # Actual cash counts through this day, and estimates after it.
    past: date
    estimates: list[Flow]
    formula_rates: list[Rate]
    declared_rates: list[Rate]

    def with_declaration(self, declaration: Message) -> "Assumptions":
        return replace(self, declared_rates=self.declared_rates + declared_rates(declaration.rates))

    def with_update(self, update: Message) -> "Assumptions":
        kept = without(self.estimates, *(series.kind for series in update.estimates))
        return replace(self, estimates=kept + from_series(update.estimates))


class Group:
    def __init__(self, book: Book, name: str) -> None:
        self.book = book
        self.time = book.time
        self.history = book.history("group", name)
        self.terms = self.events("group_recognised")[0]
        self.policy = self.terms.policy
        self.start: date = self.terms.date
        self.end: date = self.terms.coverage_end
        self.account: Account | None = None
        if self.terms.account:
            self.account = Account(self.terms.account, self.start, self.end, self.time)

    @property
    def has_formula(self) -> bool:
        return self.account is not None and self.account.terms.participation is not None

    def events(self, name: str, past: date = date.min, last: date = date.max) -> list[Message]:
        """Those of one kind that are dated after `past`, through `last`."""
        return [each for each in self.history if each.name == name and past < each.date <= last]

    def on(self, curve: Curve) -> Discounting:
        undiscounted = [] if self.policy.discount_risk_adjustment else [RISK_ADJUSTMENT]
        return Discounting(self.time, curve, curve, curve, undiscounted)

    def current(self, day: date) -> Discounting:
        return self.on(self.book.curve(self.terms.curve, day))

    def actual(self) -> list[Flow]:
        """The cash that goes against the liability."""
        flows = [Flow(PREMIUM, each.date, each.amount) for each in self.events("premium_received")]
        for each in self.events("benefit_paid"):
            flows.append(Flow(INVESTMENT_COMPONENT, each.date, each.investment_component or 0))
        for each in self.events("expense_paid"):
            if each.kind == ACQUISITION:
                flows.append(Flow(ACQUISITION, each.date, each.amount))
        return flows

    def first_assumptions(self) -> Assumptions:
        """Flows of the day of recognition count as future."""
        rates = declared_rates(self.account.terms.rates) if self.account else []
        return Assumptions(self.start - ONE_DAY, from_series(self.terms.estimates), [], rates)

    def expected(self, assumed: Assumptions) -> list[Flow]:
        return after(assumed.estimates + self.payout(assumed), assumed.past)

    def credited(self, assumed: Assumptions) -> list[Rate]:
        if not self.account:
            return []
        return self.account.credited(assumed.formula_rates + assumed.declared_rates)

    def crediting(self, assumed: Assumptions) -> Curve:
        return self.account.growth(self.credited(assumed)) if self.account else NO_INTEREST

    def balance(self, assumed: Assumptions, day: date) -> float:
        """Of the account. What is paid at the end of cover is the payout, and no withdrawal."""
        if not self.account:
            return 0
        actual = [flow for flow in self.actual() if flow.kind == PREMIUM or flow.date < self.end]
        flows = through(actual, assumed.past) + after(assumed.estimates, assumed.past)
        return self.account.balance(flows, self.crediting(assumed), day)

    def payout(self, assumed: Assumptions) -> list[Flow]:
        """The account's balance at the end of cover, if there is an account."""
        if not self.account:
            return []
        to_come = [rate for rate in self.credited(assumed) if rate.end > assumed.past]
        is_asset_dependent = any(rate.annual != self.account.terms.guarantee for rate in to_come)
        amount = self.balance(assumed, self.end)
        return [Flow(INVESTMENT_COMPONENT, self.end, amount, is_asset_dependent)]


@dataclass(frozen=True)
class Period:
    """From a group's recognition or last close, to a close."""

    group: Group
    start: date
    end: date
    opening: Assumptions

    def events(self, name: str) -> list[Message]:
        return self.group.events(name, self.opening.past, self.end)

    def includes(self, day: date) -> bool:
        return self.opening.past < day <= self.end

    def actual(self) -> list[Flow]:
        return [flow for flow in self.group.actual() if self.includes(flow.date)]

    def expected(self) -> list[Flow]:
        """All that was expected at the start, in the period or after it."""
        return self.group.expected(self.opening)

    def due(self) -> list[Flow]:
        return through(self.expected(), self.end)

    def share_of_cover(self) -> float:
        """By time, and of the cover that was left at the start."""
        start, end, last = map(self.group.time, (self.start, self.end, self.group.end))
        if self.end >= self.group.end:
            return 1
        return (end - start) / (last - start) if last > start else 0

"""A group's terms and events, and what it expects to pay and receive."""

from dataclasses import dataclass, replace
from datetime import date

from account import Account, Rate, declared_rates
from book import Book
from curves import NO_INTEREST, Curve, average
from dates import ONE_DAY
from events import Message, defaults
from flows import (
    ACQUISITION,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
    Discounting,
    Flow,
    after,
    from_series,
    only,
    through,
    total,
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

    def with_tranche(self, tranche: Message) -> "Assumptions":
        added = from_series(tranche.estimates, joined=tranche.date)
        return replace(self, estimates=self.estimates + added)

    def with_update(self, update: Message) -> "Assumptions":
        """It says nothing of a tranche that joined later."""
        kinds = [series.kind for series in update.estimates]
        kept = [f for f in self.estimates if f.kind not in kinds or f.joined > update.date]
        return replace(self, estimates=kept + from_series(update.estimates))

    def with_derecognition(self, leaving: Message) -> "Assumptions":
        def reduced(flow: Flow) -> Flow:
            is_affected = flow.joined <= leaving.date < flow.date
            return replace(flow, amount=flow.amount * (1 - leaving.share)) if is_affected else flow

        left = [flow for flow in map(reduced, self.estimates) if flow.amount]
        return replace(self, estimates=left)


class Group:
    def __init__(self, book: Book, name: str, method: str | None = None) -> None:
        """`method` replaces the finance method of its recognition."""
        self.book, self.name = book, name
        self.time = book.time
        self.history = book.history("group", name)
        self.terms = self.events("group_recognised")[0]
        self.policy = self.terms.policy or defaults("group_recognised", "policy")
        self.model: str = self.terms.model or "GENERAL"
        self.method: str = method or self.policy.finance_method or "CURRENT"
        # Of acquired contracts. It stands in for a premium.
        self.consideration: float = self.terms.acquired.consideration if self.terms.acquired else 0
        self.start: date = self.terms.date
        # Of the first contracts, and so of any account.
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
        fixed = self.book.curve(self.terms.curve, day)
        dependent = self.book.curve(self.terms.asset_dependent_curve or self.terms.curve, day)
        return replace(self.on(fixed), asset_dependent=dependent)

    def tranches(self, day: date) -> list[Message]:
        """The first contracts, and those that have joined by `day`."""
        return [self.terms, *self.events("contracts_added", last=day)]

    def last_day_of_cover(self, day: date) -> date:
        """As it is known on `day`. The cover also ends when all contracts leave."""
        leavings = self.events("contracts_derecognised", last=day)
        ends: list[date] = [each.date for each in leavings if each.share == 1]
        return max(ends or [tranche.coverage_end for tranche in self.tranches(day)])

    def locked(self, day: date) -> Discounting:
        """The average of the tranches' curves, weighted by their expected premiums."""
        weighted = []
        for tranche in self.tranches(day):
            premiums = total(only(from_series(tranche.estimates), PREMIUM))
            stand_in = self.consideration if tranche is self.terms else 0
            weighted.append((premiums + stand_in, self.current(tranche.date).fixed))
        return self.on(average(weighted)) if len(weighted) > 1 else self.current(self.start)

    def actual(self) -> list[Flow]:
        """What goes against the liability, each amount on the day that it counts in step 6."""
        flows = [Flow(each.kind, each.date, each.amount) for each in self.events("amount_due")]
        if not self.policy.premiums_billed:
            for each in self.events("premium_received"):
                if not each.past_service:
                    flows.append(Flow(PREMIUM, each.due or each.date, each.amount))
        if not self.policy.investment_components_billed:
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

    def known_on(self, day: date) -> Assumptions:
        """With all that is dated through `day`, but no projection of the crediting formula."""
        assumed = replace(self.first_assumptions(), past=day)
        revisions = {
            "crediting_declared": Assumptions.with_declaration,
            "contracts_added": Assumptions.with_tranche,
            "estimates_updated": Assumptions.with_update,
            "contracts_derecognised": Assumptions.with_derecognition,
        }
        for event in self.history:
            if event.name in revisions and event.date <= day:
                assumed = revisions[event.name](assumed, event)
        return assumed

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

"""A group's terms and events, and what it expects to pay and receive."""

from collections.abc import Collection
from dataclasses import replace
from datetime import date

from account import Account
from assumptions import Assumptions, Savings
from book import Book
from crediting import Crediting, declared_rates
from curves import Curve, average
from dates import ONE_DAY, Cover
from estimates import stated_by
from events import Message, NotModelled, defaults
from flows import (
    ACQUISITION,
    CLAIM,
    COVERAGE_UNITS,
    EXPENSE,
    INVESTMENT_COMPONENT,
    PREMIUM,
    RISK_ADJUSTMENT,
    Discounting,
    Flow,
    from_series,
    only,
    total,
)


def first_day(tranche: Message) -> date:
    """Of its cover."""
    day: date = tranche.coverage_start or tranche.date
    return day


class Group:
    def __init__(
        self, book: Book, name: str, method: str | None = None, ignoring: Collection[str] = ()
    ) -> None:
        """`method` replaces the finance method of its recognition."""
        self.book, self.name = book, name
        self.time = book.time
        self.history = book.history("group", name, ignoring)
        self.terms = self.events("group_recognised")[0]
        self.policy = self.terms.policy or defaults("group_recognised", "policy")
        self.model: str = self.terms.model or "GENERAL"
        self.method: str = method or self.policy.finance_method or "CURRENT"
        # Of acquired contracts. It stands in for a premium.
        self.consideration: float = self.terms.acquired.consideration if self.terms.acquired else 0
        self.is_retroactive = bool(self.terms.reinsurance and self.terms.reinsurance.retroactive)
        self.start: date = self.terms.date
        # Of the first contracts, and so of any account.
        self.end: date = self.terms.coverage_end
        self.cover = Cover(self.start, self.end, self.time)
        account = self.terms.account
        self.has_formula: bool = bool(account) and account.participation is not None
        self.basis: str = (account and account.basis) or "AMORTISED_COST"
        if account and self.policy.investment_components_billed:
            raise NotModelled("an account whose payments are billed")

    def events(self, name: str, past: date = date.min, last: date = date.max) -> list[Message]:
        """Those of one kind that are dated after `past`, through `last`."""
        return [each for each in self.history if each.name == name and past < each.date <= last]

    def on(self, curve: Curve) -> Discounting:
        undiscounted = [] if self.policy.discount_risk_adjustment else [RISK_ADJUSTMENT]
        return Discounting(self.time, curve, curve, undiscounted)

    def current(self, day: date) -> Discounting:
        fixed = self.book.curve(self.terms.curve, day)
        dependent = self.book.curve(self.terms.asset_dependent_curve or self.terms.curve, day)
        return replace(self.on(fixed), asset_dependent=dependent)

    def tranches(self, day: date) -> list[Message]:
        """The first contracts, and those that have joined by `day`."""
        return [self.terms, *self.events("contracts_added", last=day)]

    def first_day_of_cover(self, day: date) -> date:
        """As it is known on `day`."""
        return min(map(first_day, self.tranches(day)))

    def last_day_of_cover(self, day: date) -> date:
        """The same. The cover also ends when all contracts leave, unless a tranche joins later."""
        last = self.end
        for each in (each for each in self.history if each.date <= day):
            if each.name == "contracts_added":
                last = max(last, each.coverage_end)
            elif each.name == "contracts_derecognised" and each.share == 1:
                last = min(last, each.date)
        return last

    def has_units(self, day: date) -> bool:
        """Whether it has been given coverage units by `day`, even if none are left."""
        events = [self.terms, *self.events("estimates_updated", last=day)]
        return any(only(from_series(each.estimates), COVERAGE_UNITS) for each in events)

    def weight(self, tranche: Message) -> float:
        """Its expected premiums, and any consideration that stands in for them."""
        premiums = total(only(from_series(tranche.estimates), PREMIUM))
        return premiums + (self.consideration if tranche is self.terms else 0)

    def locked(self, day: date) -> Discounting:
        """The average of the tranches' curves, weighted by their expected premiums."""
        weighted = [
            (self.weight(each), self.current(each.date).fixed) for each in self.tranches(day)
        ]
        return self.on(average(weighted)) if len(weighted) > 1 else self.current(self.start)

    def actual(self) -> list[Flow]:
        """What goes against the liability, each amount on the day that it counts for the CSM."""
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

    def account(self) -> Account:
        premiums = only(self.actual(), PREMIUM)
        counted = [replace(flow, date=max(flow.date, self.start)) for flow in premiums]
        return Account(self.terms.account, self.cover, self.history, counted)

    def first_assumptions(self) -> Assumptions:
        """Flows of the day of recognition count as future. The formula is not yet projected."""
        assumed = Assumptions(self.start - ONE_DAY, stated_by([self.terms]))
        if terms := self.terms.account:
            account = self.account()
            crediting = Crediting(self.cover, terms, declared_rates(terms.rates))
            assumed = replace(assumed, savings=Savings(account, crediting, account.opened()))
        return assumed

    def unit_days(self, known: date) -> list[date]:
        """Those to which a unit is projected, with the declarations dated through `known`."""
        declarations = [self.terms.account, *self.events("crediting_declared", last=known)]
        rates = declared_rates(rate for each in declarations for rate in each.rates)
        spans = [*self.cover.years, *((rate.start, rate.end) for rate in rates)]
        days = {*self.cover.month_ends, *(day for span in spans for day in span)}
        return sorted(day for day in days if self.start <= day <= self.end)

    def estimates_on(self, day: date) -> list[Flow]:
        """With all that is dated through `day`, whether or not a close has taken it up."""
        later = [each for each in self.history if each is not self.terms and each.date <= day]
        return stated_by([self.terms, *later])

    def pool_flows(self, known: date) -> list[Flow]:
        """What it expects to bring to its pool, by what is dated through `known`."""
        kinds = (PREMIUM, CLAIM, EXPENSE, ACQUISITION, INVESTMENT_COMPONENT)
        flows = only(self.estimates_on(known), *kinds)
        if any(flow.pattern for flow in flows):
            raise NotModelled("a payment pattern within a projection")
        if self.terms.account and self.terms.account.universal_life:
            return self.account().after_expected_exits(flows)
        return flows

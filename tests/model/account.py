"""Rolls an account from day to day. See docs/participating.md, "The account"."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date

from account_state import Exit, State
from crediting import Crediting
from dates import ONE_DAY, Cover
from events import Message
from flows import INVESTMENT_COMPONENT, PREMIUM, Flow, after, only, total
from profit_sharing import ProfitSharing
from universal_life import Month


@dataclass(frozen=True)
class Account:
    terms: Message
    cover: Cover
    # All of the group's events, and the premiums that count among them.
    history: list[Message]
    premiums: list[Flow]

    def empty(self, first_day: date, sum_assured: float | None) -> State:
        """Before the day on which the group is recognised, or a tranche joins."""
        shares = {each.date: 1.0 for each in self.history if hasattr(each, "estimates")}
        return State(first_day - ONE_DAY, sum_assured=sum_assured or 0, left=shares, paying=shares)

    def opened(self) -> State:
        life = self.terms.universal_life
        return self.empty(self.cover.start, life and life.decrements.sum_assured)

    def actual(
        self,
        crediting: Crediting,
        changes: Sequence[Message],
        last: date,
        exits: Sequence[Exit] = (),
    ) -> State:
        """On actual cash, from recognition through `last`.

        `exits` are what some days' payments do, as it was settled at other rates.
        """
        state, sharing = self.opened().copy(), ProfitSharing(self.terms, self.cover, self.history)
        payments = defaultdict(list)
        for each in self.history:
            if each.name == "benefit_paid" and each.date < self.cover.end:
                payments[each.date].append(each)
        days = {*payments, *(flow.date for flow in self.premiums), *sharing.days()}
        for day in self.roll(state, crediting, changes, days, last):
            sharing.expect(state)
            self.receive(state, total(flow for flow in self.premiums if flow.date == day))
            settled = (each for each in exits if each.date == day)
            for payment in sorted(payments[day], key=lambda each: each.sum_assured is None):
                self.pay(state, payment, settled)
            if month := self.month_ending(day, changes):
                sharing.expect_claims(month.charge(state))
            sharing.share(state)
        return state

    def expected(
        self,
        opening: State,
        crediting: Crediting,
        changes: Sequence[Message],
        estimates: Sequence[Flow],
        last: date = date.max,
    ) -> tuple[State, list[Flow]]:
        """On estimates, through `last`. Also returns them, with what the account pays."""
        state, flows, paid = opening.copy(), [], []
        due = defaultdict(list)
        for flow in after(estimates, state.day):
            due[flow.date].append(flow)
        for day in self.roll(state, crediting, changes, set(due), last):
            today = [state.in_force(flow) for flow in due[day]]
            flows += today
            self.receive(state, total(only(today, PREMIUM)))
            if withdrawn := total(only(today, INVESTMENT_COMPONENT)):
                state.take(withdrawn)
            if month := self.month_ending(day, changes):
                paid += month.expect(state)
        if opening.day < self.cover.end <= last:
            paid.append(Flow(INVESTMENT_COMPONENT, self.cover.end, self.payout(state)))
        flows += [flow for flow in after(estimates, self.cover.end) if flow.in_force_on is None]
        if not crediting.stays_at_guarantee(opening.day):
            paid = [replace(flow, asset_dependent=True) for flow in paid]
        return state, flows + paid

    def after_expected_exits(self, estimates: Sequence[Flow]) -> list[Flow]:
        """Scales those that are before decrements by the expected ones alone, from recognition."""
        state, flows = self.opened().copy(), []
        for day in sorted({*self.cover.month_ends, self.cover.end}):
            due = [flow for flow in estimates if state.day < flow.date <= day]
            flows += [state.in_force(flow) for flow in due]
            state.day = day
            if month := self.month_ending(day, []):
                month.expect(state)
        return flows + [flow for flow in after(estimates, state.day) if flow.in_force_on is None]

    def roll(
        self,
        state: State,
        crediting: Crediting,
        changes: Sequence[Message],
        days: set[date],
        last: date,
    ) -> Iterator[date]:
        """Brings `state` to each day on which something happens, for the caller to add its cash."""
        life, time = self.terms.universal_life, self.cover.time
        first, last = state.day, min(last, self.cover.end)
        days = {last, *days, *(each.date for each in changes)}
        days |= set(self.cover.month_ends if life else [])
        for day in sorted(day for day in days if first < day <= last):
            state.balance *= crediting.growth(state.day, day)
            state.debt *= (1 + (self.terms.loan_rate or 0)) ** (time(day) - time(state.day))
            state.day = day
            todays = [each for each in changes if each.date == day]
            state.sum_assured += sum(getattr(each, "sum_assured", 0) or 0 for each in todays)
            yield day
            for each in todays:
                if each.name == "estimates_updated" and each.decrements:
                    state.sum_assured = each.decrements.sum_assured
                if each.name == "contracts_derecognised" and day < self.cover.end:
                    state.derecognise(each.share)

    def payout(self, state: State) -> float:
        """At the end of cover."""
        life = self.terms.universal_life
        return state.less_debt(state.balance * (1 + (life and life.maturity_bonus or 0)))

    def receive(self, state: State, premium: float) -> None:
        life = self.terms.universal_life
        if premium:
            state.add(premium * (1 - (life and life.premium_charge or 0)))

    def pay(self, state: State, payment: Message, settled: Iterator[Exit]) -> None:
        deposit = payment.investment_component or 0
        if payment.loan:
            state.lend(deposit)
        elif (taken := deposit + (payment.surrender_charge or 0)) or payment.sum_assured:
            state.settle(next(settled, None) or state.exit_for(taken, payment.sum_assured))

    def month_ending(self, day: date, changes: Sequence[Message]) -> Month | None:
        """Of universal life."""
        life = self.terms.universal_life
        if not life or day not in self.cover.month_ends:
            return None
        updates = [each for each in changes if each.name == "estimates_updated" and each.date < day]
        decrements = [each.decrements for each in (life, *updates) if each.decrements][-1]
        return Month(life, decrements, self.cover.month_ends.index(day) // 12)

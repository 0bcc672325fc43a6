"""Claims that take time to pay. See docs/claims.md."""

from dataclasses import replace
from datetime import date

from chart import ACCRETION, CATCH_UP, CLAIMS, INCURRED, OCI
from curves import NO_INTEREST
from dates import ONE_DAY
from events import Message
from flows import Discounting, Flow, from_series, total
from groups import Group
from postings import Ledger


class AccidentYear:
    def __init__(self, group: Group, year: int, ledger: Ledger) -> None:
        self.group, self.year, self.ledger = group, year, ledger
        self.last_close: date | None = None
        # As they were at that close.
        self.left: list[Flow] = []
        self.presentation = group.on(NO_INTEREST)
        self.carrying_amount = 0.0

    def events(self, name: str, past: date, last: date) -> list[Message]:
        events = self.group.events(name, past, last)
        return [each for each in events if each.accident_year == self.year]

    def paid(self, past: date, last: date) -> float:
        payments = self.events("benefit_paid", past, last)
        return float(sum(each.amount - (each.investment_component or 0) for each in payments))

    def close(self, day: date) -> None:
        estimates = self.events("claims_estimated", date.min, day)
        if not estimates:
            return
        self.move_to(self.presentation.value(self.left, day), ACCRETION)
        current, self.presentation = self.curves(estimates[0], day)
        self.move_to(self.presentation.value(self.left, day), CATCH_UP)
        self.carrying_amount -= self.paid(self.last_close or date.min, day)
        self.remeasure(estimates[-1], day)

        oci = current.value(self.left, day) - self.carrying_amount
        self.ledger.carry_part(f"{self.year}", OCI, oci, against=INCURRED)
        self.last_close = day

    def move_to(self, value: float, expense: str) -> None:
        self.ledger.post(value - self.carrying_amount, debit=expense, credit=INCURRED)
        self.carrying_amount = value

    def curves(self, first_estimate: Message, day: date) -> tuple[Discounting, Discounting]:
        """The current curve, and the one that profit or loss follows, which is locked only once."""
        group = self.group
        if group.policy.undiscounted_claims:
            return group.on(NO_INTEREST), group.on(NO_INTEREST)
        current = group.current(day)
        if group.method == "CURRENT":
            return current, current
        if self.last_close:
            return current, self.presentation
        if group.model == "PREMIUM_ALLOCATION":
            return current, group.current(first_estimate.date)
        return current, group.locked(day)

    def remeasure(self, estimate: Message, day: date) -> None:
        """Payments since the estimate use up its earliest amounts, and its risk falls in step."""
        estimated = from_series(estimate.payments)
        self.left = use_up(estimated, self.paid(estimate.date, day))
        risk = estimate.risk_adjustment * total(self.left) / total(estimated) if estimated else 0

        is_new = not self.last_close or (self.last_close + ONE_DAY).year <= self.year
        expense = CLAIMS if is_new else "pnl:service_expense:past_service"
        self.move_to(self.presentation.value(self.left, day), expense)
        account = "liability:lic:risk_adjustment"
        self.ledger.carry_part(f"{self.year}", account, -risk, against=expense)


def use_up(flows: list[Flow], paid: float) -> list[Flow]:
    left = []
    for flow in sorted(flows, key=lambda flow: flow.date):
        used = min(flow.amount, paid)
        left.append(replace(flow, amount=flow.amount - used))
        paid -= used
    return left

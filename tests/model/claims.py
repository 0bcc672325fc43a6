"""Claims that take time to pay. See docs/claims.md, "Incurred claims"."""

from dataclasses import replace
from datetime import date
from itertools import pairwise

from chart import ACCRETION, CATCH_UP, CLAIMS, DEFAULTS, INCURRED, OCI, PAST_SERVICE
from curves import NO_INTEREST
from dates import ONE_DAY
from events import Message
from flows import CLAIM, NON_PERFORMANCE, SALVAGE, Discounting, Flow, from_series, only, total
from groups import Group
from postings import Ledger

# Curves, each with what it has locked. Every amount is shared among them in proportion to that.
Blend = list[tuple[float, Discounting]]

WITHOUT_OCI = ("CURRENT", "MIRRORING", "MIRRORING_FASB")


class AccidentYear:
    def __init__(self, group: Group, year: int, ledger: Ledger) -> None:
        self.group, self.year, self.ledger = group, year, ledger
        # As they were at the last close.
        self.left: list[Flow] = []
        self.presentation: Blend = []
        self.carrying_amount = 0.0

    def events(self, name: str, past: date, last: date) -> list[Message]:
        events = self.group.events(name, past, last)
        return [each for each in events if each.accident_year == self.year]

    def paid(self, past: date, last: date) -> float:
        payments = self.events("benefit_paid", past, last)
        return float(sum(each.amount - (each.investment_component or 0) for each in payments))

    def salvaged(self, past: date, last: date) -> float:
        return float(sum(each.amount for each in self.events("salvage_received", past, last)))

    def close(self, past: date, day: date) -> None:
        """`past` is the close before."""
        estimates = self.events("claims_estimated", date.min, day)
        is_first = bool(estimates) and estimates[0].date > past
        start = max(past + ONE_DAY, self.group.start)
        is_current = is_first or self.group.book.accident_year(start) <= self.year
        expense = CLAIMS if is_current else PAST_SERVICE

        self.move_to(self.value(self.left, day), ACCRETION)
        if estimates:
            self.choose_curves(estimates, day)
        self.carrying_amount -= self.paid(past, day) - self.salvaged(past, day)
        if not estimates:
            self.move_to(0, expense)
            return
        opening = [estimates[0], *self.events("claims_estimated", date.min, past)][-1]
        made_good = self.made_good(estimates, day) - self.made_good(estimates, past)
        self.move_to(self.carrying_amount + made_good, DEFAULTS)
        self.remeasure(opening, estimates[-1], day, expense)
        oci = self.current(day).value(self.left, day) - self.carrying_amount
        self.ledger.carry_part(f"{self.year}", OCI, oci, against=INCURRED)

    def value(self, flows: list[Flow], day: date) -> float:
        """As profit or loss sees them."""
        whole = sum(locked for locked, _ in self.presentation)
        return sum(locked / whole * curve.value(flows, day) for locked, curve in self.presentation)

    def move_to(self, value: float, expense: str) -> None:
        self.ledger.post(value - self.carrying_amount, debit=expense, credit=INCURRED)
        self.carrying_amount = value

    def current(self, day: date) -> Discounting:
        group = self.group
        return group.on(NO_INTEREST) if group.policy.undiscounted_claims else group.current(day)

    def choose_curves(self, estimates: list[Message], day: date) -> None:
        group = self.group
        if group.method in WITHOUT_OCI or group.model == "VARIABLE_FEE":
            self.presentation = [(1, self.current(day))]
            self.move_to(self.value(self.left, day), CATCH_UP)
        elif group.model == "PREMIUM_ALLOCATION":
            self.presentation = self.curves_when_incurred(estimates)
        elif not self.presentation:
            self.presentation = [(1, group.locked(day))]

    def curves_when_incurred(self, estimates: list[Message]) -> Blend:
        """The first estimate locks its total, and those within the year lock any increase."""
        first, *later = estimates
        year_of = self.group.book.accident_year
        locking = [first, *(each for each in later if year_of(each.date) <= self.year)]
        totals = [
            self.paid(date.min, each.date) + total(only(from_series(each.payments), CLAIM))
            for each in locking
        ]
        blend = [
            (now - before, self.current(each.date))
            for each, (before, now) in zip(locking, pairwise([0, *totals]), strict=True)
            if now > before
        ]
        return blend or [(1, self.current(first.date))]

    def remeasure(self, opening: Message, estimate: Message, day: date, expense: str) -> None:
        self.left = self.left_of(estimate, day)
        before, now = (
            self.value(only(flows, NON_PERFORMANCE), day)
            for flows in (self.left_of(opening, day), self.left)
        )
        self.move_to(self.carrying_amount + now - before, DEFAULTS)
        self.move_to(self.value(self.left, day), expense)

        stated = total(only(from_series(estimate.payments), CLAIM, SALVAGE))
        to_come = total(only(self.left, CLAIM, SALVAGE))
        risk = estimate.risk_adjustment * to_come / stated if stated else 0
        account = "liability:lic:risk_adjustment"
        self.ledger.carry_part(f"{self.year}", account, -risk, against=expense)

    def made_good(self, estimates: list[Message], day: date) -> float:
        """What has come in by `day` of the defaults, while each estimate stood."""
        paid_after_all = 0.0
        for estimate, last in zip(
            estimates, [*(each.date for each in estimates[1:]), day], strict=True
        ):
            flows = from_series(estimate.payments)
            claims, defaults = (total(only(flows, kind)) for kind in (CLAIM, NON_PERFORMANCE))
            paid = min(self.paid(estimate.date, min(last, day)), claims)
            paid_after_all += max(paid - max(claims - defaults, 0), 0)
        return paid_after_all

    def left_of(self, estimate: Message, day: date) -> list[Flow]:
        """After the cash since its day. What a treaty receives is net of the defaults."""
        flows = from_series(estimate.payments)
        claims, defaults = only(flows, CLAIM), only(flows, NON_PERFORMANCE)
        net = total(claims) - total(defaults)
        share_paid = self.paid(estimate.date, day) / net if net > 0 else 0
        return [
            *use_up(claims, share_paid * total(claims)),
            *use_up(defaults, share_paid * total(defaults)),
            *use_up(only(flows, SALVAGE), self.salvaged(estimate.date, day)),
        ]


def use_up(flows: list[Flow], paid: float) -> list[Flow]:
    """The earliest go first. More than they state is never owed."""
    left = []
    for flow in sorted(flows, key=lambda flow: flow.date):
        used = min(flow.amount, max(paid, 0))
        left.append(replace(flow, amount=flow.amount - used))
        paid -= used
    return left

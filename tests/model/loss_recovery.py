"""What a treaty recovers of ceded losses. See docs/reinsurance.md, "Loss recovery"."""

from datetime import date

from chart import (
    CASH_FLOWS,
    CSM,
    CSM_INTEREST,
    LOSS_COMPONENT,
    LOSS_RUN_OFF,
    ONEROUS_LOSSES,
    UNEARNED_REVENUE,
)
from events import Message
from flows import CLAIM, NON_PERFORMANCE, RISK_ADJUSTMENT, Discounting, only
from groups import Group, first_day
from loss_component import Movement, Reason, fraction
from period import Period
from postings import Ledger


def cover_left(period: Period, locked: Discounting) -> float:
    """Under the general model: the share of a treaty's opening cover that has not fallen due."""
    if period.cover_has_ended:
        return 0
    kinds = (CLAIM, NON_PERFORMANCE, RISK_ADJUSTMENT)
    due = locked.value(only(period.due, *kinds), period.end)
    whole = locked.value(only(period.expected, *kinds), period.end)
    return 1 - (due / whole if whole else period.share_of_cover())


class Cession:
    """It follows the loss component of one ceded group."""

    def __init__(self, share: float, movements: list[Movement], group: Group) -> None:
        self.share, self.to_come, self.group = share, movements, group
        self.recovered = 0.0
        # The ceded loss component, as far as it has been followed, and its movements in the period.
        self.ceded = 0.0
        self.movements: list[Movement] = []

    def advance(self, day: date, *reasons: Reason) -> None:
        """Takes up the movements through `day` that have these reasons."""
        self.movements = [
            each for each in self.to_come if each.date <= day and each.reason in reasons
        ]
        self.to_come = [each for each in self.to_come if each not in self.movements]
        if self.movements:
            self.ceded = self.movements[0].opening

    def moved(self, reason: Reason) -> float:
        return sum(each.change for each in self.movements if each.reason == reason)

    @property
    def loss(self) -> float:
        """The period's later loss."""
        return max(self.moved(Reason.LOSS), 0)

    @property
    def unfavourable(self) -> float:
        """That loss or its reversal, with all that adjusted the CSM."""
        later = (each for each in self.movements if each.reason == Reason.LOSS)
        return sum(each.change + each.absorbed for each in later)

    def in_step(self, change: float) -> float:
        """What is recovered changes by this, if the ceded loss component does by `change`."""
        return self.recovered * change / self.ceded if self.ceded > 0 else 0


class LossRecovery:
    def __init__(self, treaty: Group, cessions: list[Cession]) -> None:
        self.treaty, self.cessions = treaty, cessions
        self.has_csm = treaty.model != "PREMIUM_ALLOCATION"

    def recognise(self, ledger: Ledger, day: date) -> None:
        """With the losses of the treaty's own first day."""
        for cession in self.cessions:
            cession.advance(day, Reason.RECOGNITION)
            self.follow_recognitions(ledger, cession, day)

    def close(self, ledger: Ledger, day: date, cover_left: float, favourable: float = 0) -> None:
        """`favourable` is the treaty's own change for future service, as its holder sees it."""
        for cession in self.cessions:
            cession.advance(day, *Reason)
        part = self.part_recovered(favourable)
        for cession in self.cessions:
            self.follow_recognitions(ledger, cession, day)
            self.follow(ledger, cession, Reason.INTEREST, cession.moved(Reason.INTEREST))
            most = cession.recovered * cover_left
            rest = self.run_off(ledger, cession, share=1)
            self.post(ledger, cession, Reason.RELEASE, min(most - cession.recovered, 0))
            counts = self.counts(day, cession.group.tranches(day))
            recovered = cession.loss * min(cession.share * part, 1) if counts else 0
            self.post(ledger, cession, Reason.LOSS, recovered)
            cession.ceded += cession.loss
            self.follow(ledger, cession, Reason.LOSS, min(cession.moved(Reason.LOSS), 0))
            self.run_off(ledger, cession, share=rest)

    def counts(self, day: date, tranches: list[Message], known: date | None = None) -> bool:
        """A loss of that day, on those contracts. The treaty's cover is as `known` on a day."""
        start = self.treaty.first_day_of_cover(known or day)
        end = self.treaty.last_day_of_cover(known or day)
        return day < end and any(
            first_day(each) < end and each.coverage_end > start for each in tranches
        )

    def part_recovered(self, favourable: float) -> float:
        """The treaty's response for each unit of later loss, when that is weighted by its share."""
        if not self.has_csm:
            return 1
        losses = sum(each.share * each.loss for each in self.cessions)
        changes = sum(each.share * each.unfavourable for each in self.cessions)
        return max(favourable, 0) / max(changes, losses) if losses else 0

    def follow_recognitions(self, ledger: Ledger, cession: Cession, day: date) -> None:
        """What they add to the CSM earns interest from the day of each."""
        curve, time = self.treaty.locked(day).fixed, self.treaty.time
        for each in (each for each in cession.movements if each.reason == Reason.RECOGNITION):
            if each.change < 0:
                recovered = cession.in_step(each.change)
            else:
                joined = [new for new in cession.group.tranches(day) if new.date == each.date]
                counts = self.counts(each.date, joined, known=day)
                recovered = cession.share * each.change if counts else 0
            cession.ceded += each.change
            self.post(ledger, cession, Reason.LOSS, recovered)
            if self.has_csm:
                interest = recovered * (curve.growth(time(each.date), time(day)) - 1)
                ledger.post(interest, debit=CSM_INTEREST, credit=CSM)

    def run_off(self, ledger: Ledger, cession: Cession, share: float) -> float:
        """Follows `share` of the ceded run-off, as far as there is a loss component to take it.

        Returns the share that is left, which was of the period's later loss.
        """
        reasons = (Reason.RELEASE, Reason.CLEARING)
        whole = -sum(map(cession.moved, reasons))
        taken = min(share, fraction(cession.ceded, whole))
        for reason in reasons:
            self.follow(ledger, cession, reason, cession.moved(reason) * taken)
        return share - taken

    def follow(self, ledger: Ledger, cession: Cession, reason: Reason, change: float) -> None:
        """In step with a change of the ceded loss component."""
        self.post(ledger, cession, reason, cession.in_step(change))
        cession.ceded += change

    def post(self, ledger: Ledger, cession: Cession, reason: Reason, change: float) -> None:
        cession.recovered += change
        if not self.has_csm:
            ledger.post(change, debit=ONEROUS_LOSSES, credit=LOSS_COMPONENT)
            return
        ledger.post(change, debit=CASH_FLOWS, credit=LOSS_COMPONENT)
        if reason == Reason.LOSS:
            ledger.post(change, debit=ONEROUS_LOSSES, credit=CSM)
        elif reason == Reason.RELEASE:
            ledger.post(-change, debit=UNEARNED_REVENUE, credit=LOSS_RUN_OFF)

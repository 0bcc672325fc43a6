"""The end of a month of cover. See docs/participating.md, "Universal life"."""

from collections.abc import Sequence
from dataclasses import dataclass

from account_state import State
from events import Message
from flows import CLAIM, INVESTMENT_COMPONENT, Flow


def of_year(rates: Sequence[float], year: int) -> float:
    """The last one continues."""
    return rates[min(year, len(rates) - 1)] if rates else 0


def monthly(rates: Sequence[float], year: int) -> float:
    """The twelfth root of staying for a year."""
    return float(1 - (1 - of_year(rates, year)) ** (1 / 12))


@dataclass(frozen=True)
class Month:
    terms: Message
    decrements: Message
    # Of cover, from zero.
    year: int

    def at_risk(self, state: State) -> float:
        if self.terms.death_benefit == "LEVEL":
            return max(state.sum_assured - max(state.balance, 0), 0)
        return state.sum_assured

    def charge(self, state: State) -> float:
        """Returns the claims that deaths are expected to bring."""
        terms, at_risk = self.terms, self.at_risk(state)
        fee = (terms.annual_fee or 0) * state.sum_assured / terms.decrements.sum_assured
        insurance = of_year(terms.cost_of_insurance, self.year) * at_risk
        state.take(((terms.annual_charge or 0) * state.balance + fee + insurance) / 12)
        return monthly(self.decrements.mortality, self.year) * self.at_risk(state)

    def expect(self, state: State) -> list[Flow]:
        """The charges, and then the expected exits. Returns what those are paid."""
        claims = self.charge(state)
        kept = of_year(self.terms.surrender_charges, self.year)
        paid = leave(state, monthly(self.decrements.mortality, self.year), kept=0)
        paid += leave(state, monthly(self.decrements.lapses, self.year), kept)
        state.stop_premiums(monthly(getattr(self.decrements, "paid_up", []), self.year))
        return [Flow(CLAIM, state.day, claims), Flow(INVESTMENT_COMPONENT, state.day, paid)]


def leave(state: State, share: float, kept: float) -> float:
    """Returns the investment component of the contracts that end, which repay their debt."""
    paid = share * state.less_debt(state.balance * (1 - kept))
    state.add(-share * state.balance)
    state.lend(-share * state.debt)
    state.end_contracts(share)
    return paid

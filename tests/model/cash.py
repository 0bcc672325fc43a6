"""Where a group's cash goes. See docs/accounting.md, "Recognition", and docs/models.md."""

from collections import defaultdict
from datetime import date

from chart import ACQUISITION_COSTS, CASH, CASH_FLOWS, CLAIMS, INCURRED, PAYABLE, PREMIUM_EXPERIENCE
from dates import ONE_DAY
from flows import INVESTMENT_COMPONENT, PREMIUM, Flow, only, through, total
from groups import Group
from postings import Ledger


def post_cash(ledger: Ledger, group: Group, past: date, last: date) -> None:
    """Posts all that is dated after `past`, through `last`."""
    for premium in group.events("premium_received", past, last):
        account = PREMIUM_EXPERIENCE if premium.past_service else CASH_FLOWS
        ledger.post(premium.amount, debit=CASH, credit=account)

    for benefit in group.events("benefit_paid", past, last):
        deposit = benefit.investment_component or 0
        account = PAYABLE if group.policy.investment_components_billed else CASH_FLOWS
        ledger.post(deposit, debit=account, credit=CASH)
        account = INCURRED if benefit.accident_year else CLAIMS
        ledger.post(benefit.amount - deposit, debit=account, credit=CASH)

    for salvage in group.events("salvage_received", past, last):
        ledger.post(
            salvage.amount, debit=CASH, credit=INCURRED if salvage.accident_year else CLAIMS
        )

    for bill in group.events("amount_due", past, last):
        if bill.kind == INVESTMENT_COMPONENT:
            ledger.post(bill.amount, debit=CASH_FLOWS, credit=PAYABLE)

    for expense in group.events("expense_paid", past, last):
        ledger.post(expense.amount, debit=expense_account(group, expense.kind), credit=CASH)

    for leaving in group.events("contracts_derecognised", past, last):
        ledger.post(leaving.consideration or 0, debit=CASH_FLOWS, credit=CASH)


def cash_by_day(group: Group) -> dict[date, float]:
    """All that it posts to cash. What is dated before its recognition counts on that day."""
    prepaid = sum(each.amount for each in group.events("acquisition_prepaid"))
    cash = defaultdict(float, {group.start: group.consideration - prepaid})
    for day in {each.date for each in group.history}:
        ledger = Ledger()
        post_cash(ledger, group, day - ONE_DAY, day)
        cash[max(day, group.start)] += ledger.balances[CASH]
    sign = -1 if group.terms.reinsurance else 1
    return {day: sign * amount for day, amount in cash.items() if amount}


def outstanding(group: Group, today: date) -> list[Flow]:
    """What has counted as due and is unpaid, less what was paid early, as flows of the next day."""
    premiums = group.events("premium_received", last=today)
    benefits = group.events("benefit_paid", last=today)
    paid = {
        PREMIUM: sum(each.amount for each in premiums if not each.past_service),
        INVESTMENT_COMPONENT: sum(each.investment_component or 0 for each in benefits),
    }
    counted = through(group.actual(), today)
    unpaid = {kind: total(only(counted, kind)) - paid[kind] for kind in paid}
    return [Flow(kind, today + ONE_DAY, amount) for kind, amount in unpaid.items() if amount]


def expense_account(group: Group, kind: str) -> str:
    is_expensed = group.policy.expense_acquisition_costs
    return {
        "ACQUISITION": ACQUISITION_COSTS if is_expensed else CASH_FLOWS,
        "MAINTENANCE": "pnl:service_expense:maintenance",
        "NON_ATTRIBUTABLE": "pnl:other_expense",
    }[kind]


def post_prepaid_costs(ledger: Ledger, group: Group) -> float:
    """Returns what is left of them at recognition, which moves into the measurement."""
    paid = sum(each.amount for each in group.events("acquisition_prepaid"))
    impaired = sum(each.amount for each in group.events("acquisition_impaired"))
    ledger.post(paid, debit=CASH_FLOWS, credit=CASH)
    ledger.post(impaired, debit="pnl:service_expense:acquisition_impairment", credit=CASH_FLOWS)
    return float(paid - impaired)

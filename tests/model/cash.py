"""Where a group's cash goes. See docs/accounting.md, "Recognition"."""

from chart import CASH, CASH_FLOWS
from groups import Period

from ledger import Ledger

EXPENSES = {
    "ACQUISITION": CASH_FLOWS,
    "MAINTENANCE": "pnl:service_expense:maintenance",
    "NON_ATTRIBUTABLE": "pnl:other_expense",
}


def post_cash(ledger: Ledger, period: Period) -> None:
    for premium in period.events("premium_received"):
        ledger.post(premium.amount, debit=CASH, credit=CASH_FLOWS)
    for benefit in period.events("benefit_paid"):
        deposit = benefit.investment_component or 0
        ledger.post(deposit, debit=CASH_FLOWS, credit=CASH)
        ledger.post(benefit.amount - deposit, debit="pnl:service_expense:claims", credit=CASH)
    for expense in period.events("expense_paid"):
        ledger.post(expense.amount, debit=EXPENSES[expense.kind], credit=CASH)

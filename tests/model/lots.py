"""The accounts of a lot at a close. See the table in docs/investments.md."""

from datetime import date

from bonds import Bond

from ledger import Balances, Ledger


def balances(bond: Bond, close: date) -> Balances:
    ledger = Ledger()
    asset = f"asset:investments:{bond.classification.lower()}"
    at_fvpl = bond.classification == "FVPL"
    held = bond.held_after(close)

    ledger.post(bond.purchase.cost, debit=asset, credit="asset:cash")
    for day, amount in bond.payments.items():
        if day <= close:
            ledger.post(amount * bond.held_before_sales(day), debit="asset:cash", credit=asset)
    for sale in bond.sales:
        if sale.date <= close:
            ledger.post(sale.proceeds, debit="asset:cash", credit=asset)
            if not at_fvpl:
                sold = bond.held_before_sales(sale.date) - bond.held_after(sale.date)
                gain = sale.proceeds - sold * bond.amortised_cost(sale.date)
                ledger.post(gain, debit=asset, credit="pnl:investment:realised")

    if at_fvpl:
        ledger.carry(asset, held * bond.fair_value(close), against="pnl:investment:fair_value")
    else:
        ledger.carry(asset, held * bond.amortised_cost(close), against="pnl:investment:interest")
    if bond.classification == "FVOCI":
        ledger.carry(asset, held * bond.fair_value(close), against="oci:investments")
    return ledger.balances

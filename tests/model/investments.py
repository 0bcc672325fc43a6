"""The accounts of a lot at a close. See the table in docs/investments.md."""

from datetime import date
from itertools import pairwise

from bonds import Bond
from chart import CASH
from dates import ONE_DAY
from events import Message, NotModelled
from lots import Lot
from postings import Balances, Ledger

INTEREST = "pnl:investment:interest"
FAIR_VALUE = "pnl:investment:fair_value"
REALISED = "pnl:investment:realised"
CREDIT_LOSSES = "pnl:investment:credit_losses"


def trades(lot: Lot, close: date) -> tuple[Ledger, str]:
    """A ledger with the purchase and the proceeds of sales, and the lot's account in it."""
    ledger, asset = Ledger(), f"asset:investments:{lot.classification.lower()}"
    ledger.post(lot.purchase.cost, debit=asset, credit=CASH)
    for sale in lot.events("asset_sold", close):
        ledger.post(sale.proceeds, debit=CASH, credit=asset)
    return ledger, asset


def bond_balances(bond: Bond, close: date) -> Balances:
    ledger, asset = trades(bond, close)
    held = bond.held_after(close)
    for day, amount in bond.payments.items():
        if day <= close:
            ledger.post(amount * bond.held_before_sales(day), debit=CASH, credit=asset)
    at_fvpl = bond.classification == "FVPL"
    losses = FAIR_VALUE if at_fvpl else CREDIT_LOSSES
    post_coupons_kept(ledger, bond, close, asset, losses)
    for each in bond.events("asset_income_received", close):
        ledger.post(each.amount, debit=CASH, credit=losses)
    if at_fvpl:
        ledger.carry(asset, held * bond.fair_value(close), against=FAIR_VALUE)
        return ledger.balances

    for sale in bond.events("asset_sold", close):
        given_up = bond.amortised_cost(sale.date) - sum(bond.coupon_kept(sale.date).values())
        gain = sale.proceeds - bond.sold_on(sale.date) * given_up
        ledger.post(gain, debit=asset, credit=REALISED)
    for default in bond.events("bond_defaulted", close):
        ledger.post(written_off(bond, default.date), debit=CREDIT_LOSSES, credit=asset)
    post_allowance(ledger, bond, close)
    ledger.carry(asset, held * bond.amortised_cost(close), against=INTEREST)
    if bond.classification == "FVOCI":
        ledger.carry(asset, held * bond.fair_value(close), against="oci:investments")
    return ledger.balances


def post_coupons_kept(ledger: Ledger, bond: Bond, close: date, asset: str, losses: str) -> None:
    """A sale ex coupon adds it to the proceeds. It is then paid, unless the bond defaults."""
    for sale in bond.events("asset_sold", close):
        for due, coupon in bond.coupon_kept(sale.date).items():
            account = CASH if due <= close else "asset:investments:coupons_receivable"
            if bond.events("bond_defaulted", min(due, close)):
                account = losses
            ledger.post(coupon * bond.sold_on(sale.date), debit=account, credit=asset)


def written_off(bond: Bond, day: date) -> float:
    """What was still due, less the recoveries, at the effective rate."""
    before, now = (
        bond.value(basis.payments, basis.effective_rate, day) + basis.payments.get(day, 0)
        for basis in (bond.basis(day - ONE_DAY), bond.basis(day))
    )
    return bond.held_before_sales(day) * (before - now)


def allowance_account(bond: Bond) -> str:
    at_fvoci = bond.classification == "FVOCI"
    return "oci:investments:allowance" if at_fvoci else "asset:investments:amortised_cost:allowance"


def post_allowance(ledger: Ledger, bond: Bond, close: date) -> None:
    account = allowance_account(bond)
    assessments = {each.date: each for each in bond.events("credit_loss_assessed")}
    used_up = {bond.last_payment, *(each.date for each in bond.events("bond_defaulted"))}
    days = {close, *used_up, *(each.date for each in bond.history), *(b.start for b in bond.bases)}
    time, stage = bond.book.time, 1
    for previous, day in pairwise(sorted(day for day in days if day <= close)):
        if stage == 3:
            # Interest is earned only on the net amount.
            growth = bond.effective_rate(previous).growth(time(previous), time(day))
            ledger.carry(account, ledger.balances[account] * growth, against=INTEREST)
        if day in used_up:
            ledger.carry(account, 0, against=CREDIT_LOSSES)
        if day in assessments:
            stage = assessments[day].stage
            ledger.carry(account, -assessments[day].allowance, against=CREDIT_LOSSES)
        if bond.sold_on(day):
            kept = bond.held_after(day) / bond.held_before_sales(day)
            ledger.carry(account, ledger.balances[account] * kept, against=REALISED)


def allowance(bond: Bond, day: date) -> float:
    """For credit losses, on what is held at the end of `day`."""
    ledger = Ledger()
    post_allowance(ledger, bond, day)
    return -ledger.balances[allowance_account(bond)]


def holding_balances(lot: Lot, close: date) -> Balances:
    """Of any lot but a bond."""
    ledger, asset = trades(lot, close)
    held = lot.held_after(close)
    income = "pnl:investment:rent" if lot.purchase.property else "pnl:investment:dividends"
    for each in lot.events("asset_income_received", close):
        is_distribution = lot.classification == "EQUITY_METHOD"
        ledger.post(each.amount, debit=CASH, credit=asset if is_distribution else income)
    if lot.classification == "FVPL":
        ledger.carry(asset, held * last_price(lot, close), against=FAIR_VALUE)
        return ledger.balances
    if lot.classification == "FVOCI":
        for sale in lot.events("asset_sold", close):
            ledger.post(selling_costs(sale), debit=REALISED, credit=asset)
        ledger.carry(asset, held * last_price(lot, close), against="oci:investments:equities")
        return ledger.balances

    book_value, result = BOOK_VALUES[lot.classification]
    for sale in lot.events("asset_sold", close):
        gain = sale.proceeds - lot.sold_on(sale.date) * book_value(lot, sale.date)
        ledger.post(gain, debit=asset, credit=REALISED)
    ledger.carry(asset, held * book_value(lot, close), against=result)
    return ledger.balances


def selling_costs(sale: Message) -> float:
    """Without `transaction_costs`, negative proceeds are all costs."""
    return float(sale.transaction_costs or max(-sale.proceeds, 0))


def last_price(lot: Lot, day: date) -> float:
    """Of the whole purchase, as are the values below. A sale is a price too."""
    prices = {lot.purchase.date: lot.price}
    for price in lot.events("asset_priced", day):
        prices[price.date] = price.value / lot.held_before_sales(price.date)
    for sale in lot.events("asset_sold", day):
        if sale.transaction_costs or sale.proceeds >= 0:
            prices[sale.date] = (sale.proceeds + selling_costs(sale)) / lot.sold_on(sale.date)
    return float(prices[max(prices)])


def depreciated_cost(lot: Lot, day: date) -> float:
    cost, terms = lot.purchase.cost, lot.purchase.property
    if not terms.useful_until:
        return float(cost)
    bought, now, end = map(lot.book.time, (lot.purchase.date, day, terms.useful_until))
    return float(cost - (cost - terms.residual_value) * min((now - bought) / (end - bought), 1))


def annual_depreciation(lot: Lot, day: date) -> float:
    terms = lot.purchase.property
    if not terms or not terms.useful_until or day >= terms.useful_until:
        return 0
    life = lot.book.time(terms.useful_until) - lot.book.time(lot.purchase.date)
    return float((lot.purchase.cost - terms.residual_value) / life)


def equity_value(lot: Lot, day: date) -> float:
    changes = [(each.date, each.net_profit) for each in lot.events("business_result_reported", day)]
    changes += [(each.date, -each.amount) for each in lot.events("asset_income_received", day)]
    value = lot.purchase.cost + sum(amount / lot.held_before_sales(on) for on, amount in changes)
    if value < 0:
        raise NotModelled("a business whose losses exceed its cost")
    return float(value)


# For each classification, its value and the account that takes the change in that.
BOOK_VALUES = {
    "COST": (depreciated_cost, "pnl:investment:depreciation"),
    "EQUITY_METHOD": (equity_value, "pnl:investment:share_of_profit"),
}

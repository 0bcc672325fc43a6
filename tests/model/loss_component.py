"""How a loss component runs off. See docs/accounting.md, "The loss component"."""

from flows import CLAIM, EXPENSE, INVESTMENT_COMPONENT, RISK_ADJUSTMENT, Discounting, only, total
from groups import Period

SERVICE = (CLAIM, EXPENSE, RISK_ADJUSTMENT)
OUTFLOWS = (*SERVICE, INVESTMENT_COMPONENT)


def run_off(loss: float, period: Period, locked: Discounting) -> tuple[float, float]:
    """Returns what is left, and the part of the release that is no revenue or service expense."""
    flows, due = period.expected(), period.due()
    opening = locked.value(only(flows, *OUTFLOWS), period.start)
    if opening > 0:
        loss *= locked.value(only(flows, *OUTFLOWS), period.end) / opening

    room = locked.value(only(flows, *SERVICE), period.end)
    released = total(only(due, *SERVICE)) * fraction(loss, room)

    deposits = locked.value(only(flows, INVESTMENT_COMPONENT), period.end)
    cleared = max(loss - room, 0) * fraction(total(only(due, INVESTMENT_COMPONENT)), deposits)
    return loss - released - cleared, released


def fraction(part: float, whole: float) -> float:
    """At most all."""
    return min(part / whole, 1) if whole > 0 else 0

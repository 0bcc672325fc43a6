"""Reads events. `PAYLOADS` is all that the model knows of them.

Any other kind or field makes its subject NotModelled, so nothing is ignored in silence.
"""

import json
from dataclasses import dataclass
from datetime import date
from types import SimpleNamespace
from typing import Any


class NotModelled(Exception):
    """The subject uses something that the model lacks. The argument names it."""


# A message whose fields are attributes. An absent field is None, or [] if it is repeated.
Message = SimpleNamespace

DATE = date.fromisoformat
SERIES = [{"kind": str, "start": DATE, "step_months": int, "amounts": [float]}]
RATES = [{"from": DATE, "until": DATE, "rate": float}]

# A field is a function that reads it, a message as a dict, or a list of either.
PAYLOADS: dict[str, dict[str, Any]] = {
    "book_opened": {"currency": str, "day_count": str},
    "period_closed": {},
    "curve_published": {"curve": str, "points": [{"years": float, "rate": float}]},
    "asset_bought": {
        "lot": str,
        "pool": str,
        "classification": str,
        "cost": float,
        "bond": {
            "face": float,
            "maturity": DATE,
            "curve": str,
            "coupon": float,
            "coupons_per_year": int,
        },
    },
    "asset_priced": {"lot": str, "value": float},
    "asset_sold": {"lot": str, "proceeds": float, "face": float},
    "group_recognised": {
        "group": str,
        "portfolio": str,
        "curve": str,
        "pool": str,
        "coverage_end": DATE,
        "estimates": SERIES,
        "account": {"participation": float, "spread": float, "guarantee": float, "rates": RATES},
        "mirroring": {"expected_share": float, "contractual_share": float},
        "policy": {
            "finance_method": str,
            "discount_risk_adjustment": bool,
            "blend_with_current": bool,
        },
    },
    "premium_received": {"group": str, "amount": float},
    "benefit_paid": {"group": str, "amount": float, "investment_component": float},
    "expense_paid": {"group": str, "kind": str, "amount": float},
    "crediting_declared": {"group": str, "rates": RATES, "cause": str},
    "estimates_updated": {"group": str, "cause": str, "estimates": SERIES},
}


@dataclass(frozen=True)
class Event:
    """An event as it was sent. It is read only when a subject needs it."""

    name: str
    date: date
    payload: dict[str, Any]
    # The other fields of the envelope that are set, apart from its identity.
    extras: list[str]

    @classmethod
    def from_json(cls, line: str) -> "Event":
        fields = json.loads(line)
        name = next(key for key, value in fields.items() if isinstance(value, dict))
        usual = ("id", "source", "book", "date", name)
        extras = [key for key, value in fields.items() if value and key not in usual]
        return cls(name, DATE(fields["date"]), fields[name], extras)

    def get(self, field: str) -> Any:
        return self.payload.get(field)

    @property
    def has_subject(self) -> bool:
        return "group" in self.payload or "lot" in self.payload

    def read(self) -> Message:
        """The payload, with the event's `date` and the payload's `name`."""
        if self.extras:
            raise NotModelled(self.extras[0])
        if self.name not in PAYLOADS:
            raise NotModelled(self.name)
        message: Message = read_field(self.payload, PAYLOADS[self.name], self.name)
        message.name, message.date = self.name, self.date
        return message


def read_field(value: Any, shape: Any, path: str) -> Any:
    if isinstance(shape, list):
        return [read_field(item, shape[0], path) for item in value or []]
    if value is None:
        return None
    if not isinstance(shape, dict):
        return shape(value)
    for key in value:
        if key not in shape:
            raise NotModelled(f"{path}.{key}")
    return Message(
        **{key: read_field(value.get(key), shape[key], f"{path}.{key}") for key in shape}
    )

"""Reads events. `PAYLOADS` is all that the model knows of them.

Any other kind or field makes its subject NotModelled, so nothing is ignored in silence.
"""

import json
from collections.abc import Callable, Collection
from dataclasses import dataclass
from datetime import date
from types import SimpleNamespace
from typing import Any


class NotModelled(Exception):
    """The subject uses something that the model lacks. The argument names it."""


# A message whose fields are attributes. An absent field is None, or [] if it is repeated.
Message = SimpleNamespace


def one_of(*names: str) -> Callable[[str], str]:
    def read(name: str) -> str:
        if name not in names:
            raise NotModelled(name)
        return name

    return read


DATE = date.fromisoformat
SERIES = [{"kind": str, "start": DATE, "step_months": int, "amounts": [float]}]
UPDATES = [SERIES[0] | {"payment_pattern": [{"months": int, "share": float}]}]
ESTIMATES = [UPDATES[0] | {"before_decrements": bool}]
TERMS = {"participation": float, "spread": float, "guarantee": float, "cap": float}
DECREMENTS = {"sum_assured": float, "mortality": [float], "lapses": [float]}
RATES = [{"from": DATE, "until": DATE, "rate": float}]

# A field is a function that reads it, a message as a dict, or a list of either.
PAYLOADS: dict[str, dict[str, Any]] = {
    "book_opened": {
        "currency": str,
        "day_count": str,
        "year_to_date_end_month": int,
        # It bears only on reports.
        "financial_year_end_month": int,
        "accident_year_start_month": int,
    },
    "period_closed": {},
    "curve_published": {"curve": str, "points": [{"years": float, "rate": float}]},
    # Only a subject with a `currency` would use it, and those are not modelled.
    "exchange_rate_published": {"currency": str, "rate": float},
    "index_published": {"index": str, "level": float},
    "pool_cash_moved": {"pool": str, "amount": float},
    "pool_strategy_set": {"pool": str, "term_years": float, "spread": float},
    "asset_bought": {
        "lot": str,
        "pool": str,
        "classification": str,
        "cost": float,
        "transaction_costs": float,
        "bond": {
            "face": float,
            "maturity": DATE,
            "curve": str,
            "coupon": float,
            "coupons_per_year": int,
            "issued_on": DATE,
            "first_coupon_on": DATE,
            "ex_coupon_days": int,
            "floating": {"index": str, "margin": float},
            "schedule": [{"date": DATE, "interest": float, "principal": float}],
        },
        "equity": {"units": float},
        "property": {
            "useful_until": DATE,
            "residual_value": float,
            "annual_income": float,
            "only_rent_shared": bool,
        },
        "business": {"annual_income": float},
    },
    "asset_priced": {"lot": str, "value": float},
    "asset_sold": {
        "lot": str,
        "proceeds": float,
        "face": float,
        "units": float,
        "transaction_costs": float,
    },
    "asset_split": {"lot": str, "units": float},
    "asset_income_received": {"lot": str, "amount": float},
    "business_result_reported": {"lot": str, "net_profit": float},
    "asset_outlook_updated": {"lot": str, "planned_sale": DATE},
    "credit_loss_assessed": {"lot": str, "stage": int, "allowance": float},
    "bond_defaulted": {"lot": str, "recoveries": [{"date": DATE, "amount": float}]},
    "group_recognised": {
        "group": str,
        "portfolio": str,
        "model": str,
        "curve": str,
        "pool": str,
        "coverage_start": DATE,
        "coverage_end": DATE,
        "estimates": ESTIMATES,
        "time_value": float,
        "pool_share": float,
        "asset_share": bool,
        "asset_dependent_curve": str,
        "account": {
            **TERMS,
            "basis": str,
            "accrual": str,
            "loan_rate": float,
            "claims_participation": float,
            "expense_participation": float,
            "universal_life": {
                "death_benefit": str,
                "decrements": DECREMENTS | {"paid_up": [float]},
                "cost_of_insurance": [float],
                "premium_charge": float,
                "annual_charge": float,
                "annual_fee": float,
                "maturity_bonus": float,
                "surrender_charges": [float],
            },
            "index": str,
            "rates": RATES,
        },
        "acquired": {"kind": one_of("TRANSFER"), "consideration": float},
        "reinsurance": {"cessions": [{"group": str, "share": float}], "retroactive": bool},
        "mirroring": {"expected_share": float, "contractual_share": float},
        "policy": {
            "finance_method": str,
            "discount_risk_adjustment": bool,
            "blend_with_current": bool,
            "premiums_billed": bool,
            "investment_components_billed": bool,
            "premium_variance_to_revenue": float,
            "expense_acquisition_costs": bool,
            "undiscounted_claims": bool,
            "financing_component": bool,
            # It only lets a tranche in, which the model never refuses.
            "annual_cohort_exemption": bool,
        },
    },
    "acquisition_prepaid": {"group": str, "amount": float},
    "acquisition_impaired": {"group": str, "amount": float},
    "premium_received": {"group": str, "amount": float, "due": DATE, "past_service": bool},
    "benefit_paid": {
        "group": str,
        "amount": float,
        "investment_component": float,
        "accident_year": int,
        "surrender_charge": float,
        "sum_assured": float,
        "loan": bool,
    },
    "salvage_received": {"group": str, "amount": float, "accident_year": int},
    "account_terms_changed": {"group": str, **TERMS},
    "pool_share_changed": {"group": str, "pool_share": float},
    "expense_paid": {"group": str, "kind": str, "amount": float},
    "amount_due": {"group": str, "kind": str, "amount": float},
    "crediting_declared": {"group": str, "rates": RATES, "cause": str},
    "estimates_updated": {
        "group": str,
        "cause": str,
        "estimates": UPDATES,
        "coverage_units_from": DATE,
        "time_value": float,
        "decrements": DECREMENTS,
    },
    "underlying_items_changed": {"group": str, "fair_value_change": float, "mitigated": float},
    "finance_method_changed": {"group": str, "finance_method": str, "reason": str},
    "contracts_added": {
        "group": str,
        "coverage_start": DATE,
        "coverage_end": DATE,
        "estimates": ESTIMATES,
        "sum_assured": float,
    },
    "contracts_derecognised": {
        "group": str,
        "reason": one_of("EXTINGUISHED", "TRANSFERRED"),
        "share": float,
        "consideration": float,
    },
    "claims_estimated": {
        "group": str,
        "accident_year": int,
        "payments": SERIES,
        "risk_adjustment": float,
    },
}

# A treaty is measured as the reinsurer would see it, so its cash is read as the reinsurer's.
TREATY_CASH = {
    "reinsurance_premium_paid": "premium_received",
    "recovery_received": "benefit_paid",
    "reinsurance_salvage_paid": "salvage_received",
}

# What bears on its own group alone. The other groups of its pool need not read it.
OWN_AFFAIRS = ("group_recognised.account.scenarios", "scenarios_updated")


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

    def read(self, ignoring: Collection[str] = ()) -> Message:
        """The payload, with the event's `date` and the payload's `name`."""
        if self.extras:
            raise NotModelled(self.extras[0])
        name = TREATY_CASH.get(self.name, self.name)
        if name not in PAYLOADS:
            raise NotModelled(name)
        message: Message = read_field(self.payload, PAYLOADS[name], name, ignoring)
        message.name, message.date = name, self.date
        return message


def defaults(name: str, field: str) -> Message:
    """A message within a payload, with none of its fields."""
    message: Message = read_field({}, PAYLOADS[name][field], field)
    return message


def read_field(value: Any, shape: Any, path: str, ignoring: Collection[str] = ()) -> Any:
    if isinstance(shape, list):
        return [read_field(item, shape[0], path, ignoring) for item in value or []]
    if value is None:
        return None
    if not isinstance(shape, dict):
        return shape(value)
    for key in value:
        if key not in shape and f"{path}.{key}" not in ignoring:
            raise NotModelled(f"{path}.{key}")
    return Message(
        **{key: read_field(value.get(key), shape[key], f"{path}.{key}", ignoring) for key in shape}
    )

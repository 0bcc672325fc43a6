"""The accounts that more than one step posts to. See docs/accounting.md, "Accounts"."""

CASH = "asset:cash"

CASH_FLOWS = "liability:lrc:cash_flows"
LOSS_COMPONENT = "liability:lrc:cash_flows:loss_component"
TIME_VALUE = "liability:lrc:cash_flows:time_value"
RISK = "liability:lrc:risk_adjustment"
CSM = "liability:lrc:csm"
INCURRED = "liability:lic:cash_flows"
PAYABLE = "liability:lic:payable"

PREMIUM_EXPERIENCE = "pnl:revenue:premium_experience"
UNEARNED_REVENUE = "pnl:revenue:loss_component"
CLAIMS = "pnl:service_expense:claims"
ACQUISITION_COSTS = "pnl:service_expense:acquisition_costs"
ONEROUS_LOSSES = "pnl:service_expense:onerous_losses"
LOSS_RUN_OFF = "pnl:service_expense:loss_component"
ACCRETION = "pnl:finance:accretion"
CATCH_UP = "pnl:finance:catch_up"
TIME_VALUE_CHANGE = "pnl:finance:time_value"
MATCHING = "pnl:finance:matching"

OCI = "oci:insurance"

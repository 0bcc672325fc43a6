#include "services/ingest/tables/event_fields.h"

#include <gmock/gmock.h>

#include <set>

#include "services/events/content.h"

namespace accrete {
namespace {

using FieldNames = std::set<std::string>;

void AddFieldsOf(const google::protobuf::Descriptor& message,
                 std::map<Content, FieldNames>& names) {
  for (int i = 0; i < message.field_count(); ++i) {
    const EventField::Descriptor* field = message.field(i);
    if (field->message_type() != nullptr) AddFieldsOf(*field->message_type(), names);
    const bool text = field->cpp_type() == EventField::Descriptor::CPPTYPE_STRING;
    if (!text && field->cpp_type() != EventField::Descriptor::CPPTYPE_DOUBLE) continue;
    const Content content = EventField{{field}}.content();
    names[content].insert(field->name());
    EXPECT_EQ(IsAmount(*field), text && content == Content::kAmount) << field->full_name();
  }
}

// Amounts and dates are known by their names, and all else falls to text or to a rate. So a new
// name fails here until it is classed in IsAmount or EventField::content, or is added below.
TEST(EventFields, AreEachClassedOnPurpose) {
  std::map<Content, FieldNames> names;
  AddFieldsOf(*v1::Event::descriptor(), names);
  // clang-format off
  EXPECT_EQ(names[Content::kText], (FieldNames{
      "account", "allocation_reason", "asset_dependent_curve", "book", "check", "counterparty",
      "csm_curve", "currency", "curve", "event", "group", "id", "index", "key", "lot", "measure",
      "observable_curve", "policy", "pool", "portfolio", "rating", "reason", "reinsurer",
      "security", "source", "subject", "text", "topic"}));
  EXPECT_EQ(names[Content::kRate], (FieldNames{
      "alpha", "annual_charge", "average", "borne_by_policyholders", "cap", "claims_participation",
      "confidence_level", "contractual_share", "cost_of_insurance", "coupon", "expected_share",
      "expense_participation", "guarantee", "lapses", "loan_rate", "margin", "maturity_bonus",
      "mortality", "paid_up", "participation", "pool_share", "premium_charge",
      "premium_variance_to_revenue", "probability", "rate", "returns", "risk_release_pattern",
      "share", "spread", "surrender_charges", "tax_rate", "ultimate_forward_rate", "weight",
      "years"}));
  // clang-format on
}

}  // namespace
}  // namespace accrete

#include "services/ingest/tables/event_fields.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "ledger/base/typed_text.h"
#include "services/events/content.h"

namespace accrete {
namespace {

using Descriptor = EventField::Descriptor;
using google::protobuf::Message;

bool Among(std::string_view name, std::initializer_list<std::string_view> names) {
  return std::ranges::find(names, name) != names.end();
}

// The event's own fields come first, but for its currency: some payloads have one too.
int RankOf(const EventField& field) {
  if (field.path.size() == 1) return field.leaf().name() == "currency" ? 5 : 0;
  return 2 * static_cast<int>(field.path.size()) - (field.IsOfEstimate() ? 1 : 0);
}

bool ReadFlag(const Readings& readings, size_t row, size_t column) {
  const std::string word = Folded(readings.Text(row, column));
  if (Among(word, {"true", "yes", "y", "1", "x"})) return true;
  if (Among(word, {"false", "no", "n", "0"})) return false;
  readings.Refuse(row, column, "is neither yes nor no; write one of them");
}

int ReadChoice(const google::protobuf::EnumDescriptor& type, const Readings& readings, size_t row,
               size_t column) {
  const std::string word = Folded(readings.Text(row, column));
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) {
    if (Folded(names.emplace_back(type.value(i)->name())) == word) return type.value(i)->number();
  }
  readings.Refuse(row, column,
                  fmt::format("is unknown{}; use one of: {}. --rename maps a code to one",
                              DidYouMean(word, names), fmt::join(names, ", ")));
}

double ReadDouble(const EventField& field, const Readings& readings, size_t row, size_t column,
                  std::string_view currency) {
  const std::string& name = field.leaf().name();
  const bool percentage = readings.IsPercentage(row, column);
  if (percentage && (field.content() == Content::kAmount || name == "years"))
    readings.Refuse(row, column, "is a percentage; write a plain number");
  const double number = readings.Number(row, column, currency);
  if (field.content() == Content::kAmount) readings.RequireFormatIn(row, column, currency);
  const bool interest = Among(name, {"rate", "guarantee", "cap", "returns", "coupon", "margin",
                                     "spread", "loan_rate"}) &&
                        field.leaf().containing_type() != v1::ExchangeRatePublished::descriptor();
  if (interest && !percentage && std::abs(number) >= 1)
    readings.Refuse(row, column,
                    "would be 100% or more; write it with a per cent sign or as a fraction, or "
                    "give --per-cent " +
                        name);
  return number;
}

PaymentPattern ReadPattern(const Readings& readings, size_t row, size_t column) {
  std::optional<PaymentPattern> pattern = PatternIn(readings.Text(row, column));
  if (!pattern)
    readings.Refuse(row, column,
                    "is not a payment pattern; write months and shares, as in 0=20% 12=50% 24=30%");
  return std::move(*pattern);
}

}  // namespace

const Descriptor* EventField::list() const {
  const auto found = std::find_if(path.begin(), path.end() - 1,
                                  [](const Descriptor* step) { return step->is_repeated(); });
  return found != path.end() - 1 ? *found : nullptr;
}

bool EventField::IsOfEstimate() const {
  return leaf().containing_type() == v1::Estimate::descriptor();
}

bool EventField::IsPattern() const {
  return leaf().message_type() == v1::Estimate::Lag::descriptor();
}

bool EventField::IsCount() const {
  return leaf().cpp_type() == Descriptor::CPPTYPE_UINT32 ||
         leaf().cpp_type() == Descriptor::CPPTYPE_UINT64;
}

Content EventField::content() const {
  if (known_content) return *known_content;
  const std::string& name = leaf().name();
  switch (leaf().cpp_type()) {
    case Descriptor::CPPTYPE_STRING:
      if (Among(name, {"date", "due", "start", "from", "until", "maturity", "coverage_end",
                       "issued_on", "transition_date", "useful_until", "planned_sale",
                       "coverage_start", "coverage_units_from", "first_coupon_on", "expected_on"}))
        return Content::kDate;
      return IsAmount(leaf()) ? Content::kAmount : Content::kText;
    case Descriptor::CPPTYPE_DOUBLE:
      return Among(name,
                   {"amounts", "risk_adjustment", "time_value", "annual_income", "annual_fee",
                    "sum_assured", "units", "level", "fair_value", "account_balance",
                    "underlying_items", "past_charges", "contracts_issued", "contracts_in_force",
                    "term_years", "clean_price", "dirty_price", "unit_price"})
                 ? Content::kAmount
                 : Content::kRate;
    case Descriptor::CPPTYPE_UINT32:
    case Descriptor::CPPTYPE_UINT64:
      return Content::kAmount;
    default:
      return Content::kText;
  }
}

EventField::Value EventField::Read(const Readings& readings, size_t row, size_t column,
                                   std::string_view currency) const {
  if (IsPattern()) return ReadPattern(readings, row, column);
  switch (leaf().cpp_type()) {
    case Descriptor::CPPTYPE_STRING:
      if (content() == Content::kDate) return readings.Day(row, column, IsOfEstimate()).ToString();
      return content() == Content::kAmount ? readings.Amount(row, column, currency)
                                           : readings.Text(row, column);
    case Descriptor::CPPTYPE_DOUBLE:
      return ReadDouble(*this, readings, row, column, currency);
    case Descriptor::CPPTYPE_ENUM:
      return ReadChoice(*leaf().enum_type(), readings, row, column);
    case Descriptor::CPPTYPE_BOOL:
    case Descriptor::CPPTYPE_MESSAGE:
      return ReadFlag(readings, row, column);
    default:
      const double count = readings.Number(row, column);
      if (count < 0 || count > UINT32_MAX || count != std::floor(count))
        readings.Refuse(row, column, "is not a whole number from 0 to 4294967295; check it");
      return static_cast<uint64_t>(count);
  }
}

Message& EventField::Holder(v1::Event& event, size_t depth) const {
  Message* at = &event;
  for (size_t i = 0;; ++i) {
    const auto& reflection = *at->GetReflection();
    const auto* oneof = path[i]->real_containing_oneof();
    const Descriptor* other =
        oneof != nullptr ? reflection.GetOneofFieldDescriptor(*at, oneof) : nullptr;
    if (other != nullptr && other != path[i])
      throw BadInput(fmt::format("{} cannot go with {}; keep one", path[i]->name(), other->name()));
    if (i == depth) return *at;
    at = path[i]->is_repeated() ? reflection.MutableRepeatedMessage(
                                      at, path[i], reflection.FieldSize(*at, path[i]) - 1)
                                : reflection.MutableMessage(at, path[i]);
  }
}

void EventField::AddToList(v1::Event& event) const {
  Message& holder =
      Holder(event, static_cast<size_t>(std::ranges::find(path, list()) - path.begin()));
  holder.GetReflection()->AddMessage(&holder, list());
}

void EventField::Store(Value value, v1::Event& event) const {
  if (value == Value(false)) return;
  Message* holder = &Holder(event, path.size() - 1);
  const auto& reflection = *holder->GetReflection();
  switch (leaf().cpp_type()) {
    case Descriptor::CPPTYPE_STRING:
      return reflection.SetString(holder, &leaf(), std::get<std::string>(std::move(value)));
    case Descriptor::CPPTYPE_DOUBLE:
      return leaf().is_repeated() ? reflection.AddDouble(holder, &leaf(), std::get<double>(value))
                                  : reflection.SetDouble(holder, &leaf(), std::get<double>(value));
    case Descriptor::CPPTYPE_ENUM:
      return reflection.SetEnumValue(holder, &leaf(), std::get<int>(value));
    case Descriptor::CPPTYPE_BOOL:
      return reflection.SetBool(holder, &leaf(), true);
    case Descriptor::CPPTYPE_MESSAGE:
      return static_cast<void>(reflection.MutableMessage(holder, &leaf()));
    case Descriptor::CPPTYPE_UINT32:
      return reflection.SetUInt32(holder, &leaf(),
                                  static_cast<uint32_t>(std::get<uint64_t>(value)));
    default:
      return reflection.SetUInt64(holder, &leaf(), std::get<uint64_t>(value));
  }
}

std::vector<std::string> EventKinds() {
  const auto& payloads = *v1::Event::descriptor()->FindOneofByName("payload");
  std::vector<std::string> kinds;
  kinds.reserve(static_cast<size_t>(payloads.field_count()));
  for (int i = 0; i < payloads.field_count(); ++i) kinds.push_back(payloads.field(i)->name());
  return kinds;
}

EventFields::EventFields(const std::string& kind)
    : payload_(v1::Event::descriptor()->FindFieldByName(Folded(kind))) {
  if (payload_ == nullptr || payload_->message_type() == nullptr) {
    throw BadInput(fmt::format("\"{:.60}\" is not a kind of event{}; `accrete template` lists them",
                               kind, DidYouMean(kind, EventKinds())));
  }
  for (const char* name : {"id", "source", "book", "date", "currency"})
    fields_.push_back({{v1::Event::descriptor()->FindFieldByName(name)}});
  std::vector<EventField> messages = {{{payload_}}};
  for (size_t next = 0; next < messages.size(); ++next) {
    const auto& type = *messages[next].leaf().message_type();
    for (int i = 0; i < type.field_count(); ++i) {
      // Each label has a column of its own.
      if (type.field(i)->is_map()) continue;
      EventField field = messages[next];
      const Descriptor& leaf = *field.path.emplace_back(type.field(i));
      const bool nested = leaf.message_type() != nullptr && !field.IsPattern();
      if (nested) messages.push_back(field);
      // The step of a series follows from its dates.
      if (leaf.name() != "step_months" && !(nested && leaf.is_repeated()))
        fields_.push_back(std::move(field));
    }
  }
  for (EventField& field : fields_) field.known_content = field.content();
  std::ranges::stable_sort(fields_, {}, RankOf);
  for (size_t field = 0; field < fields_.size(); ++field) Name(field);
}

void EventFields::Name(size_t field) {
  const auto& path = fields_[field].path;
  std::vector<std::string> names = {path.back()->name()};
  if (fields_[field].IsOfEstimate() && names[0] == "amounts") names = {"amount", "amounts"};
  if (fields_[field].IsOfEstimate() && names[0] == "start")
    names = {"due", "start", "flow_date", "month"};
  for (std::string& name : names) {
    for (size_t depth = path.size(); depth-- > 0;) {
      std::vector<size_t>& holders = named_[name];
      if (holders.empty() || RankOf(fields_[holders[0]]) == RankOf(fields_[field]))
        holders.push_back(field);
      if (depth > 0) name.insert(0, path[depth - 1]->name() + "_");
    }
  }
}

const EventField* EventFields::Find(const std::string& name) const {
  const auto found = named_.find(name);
  return found != named_.end() && found->second.size() == 1 ? &fields_[found->second[0]] : nullptr;
}

std::vector<std::string> EventFields::Names(std::string_view ending) const {
  std::vector<std::string> names(fields_.size());
  for (const auto& [name, holders] : named_) {
    std::string& shortest = names[holders[0]];
    if (holders.size() == 1 && name.ends_with(ending) &&
        (shortest.empty() || name.size() < shortest.size()))
      shortest = name;
  }
  std::erase(names, "");
  return names;
}

}  // namespace accrete

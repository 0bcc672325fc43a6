#include "services/events/field_reader.h"

#include <algorithm>
#include <cstring>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr size_t kMaxNameBytes = 200;
constexpr size_t kMaxProseBytes = 2000;

// Eight bytes at a time. A byte below the subtrahend borrows, and so gains its top bit.
bool HasControlCharacter(std::string_view text) {
  constexpr uint64_t kOnes = 0x0101010101010101U;
  uint64_t found = 0;
  for (uint64_t word = 0; text.size() >= sizeof word; text.remove_prefix(sizeof word)) {
    std::memcpy(&word, text.data(), sizeof word);
    const uint64_t deletes = word ^ (0x7F * kOnes);
    found |= ((word - ' ' * kOnes) & ~word) | ((deletes - kOnes) & ~deletes);
  }
  return (found & (0x80 * kOnes)) != 0 ||
         std::ranges::any_of(text, [](unsigned char c) { return c < ' ' || c == 0x7F; });
}

}  // namespace

FieldReader FieldReader::In(std::string_view field, int index) const {
  FieldReader inner(currency_);
  inner.parent_ = this;
  inner.name_ = field;
  inner.index_ = index;
  return inner;
}

std::string FieldReader::Path(std::string_view field) const {
  std::string path(field);
  for (const FieldReader* at = this; at->parent_ != nullptr; at = at->parent_) {
    path = fmt::format("{}{}{}{}", at->name_, at->index_ < 0 ? "" : fmt::format("[{}]", at->index_),
                       path.empty() ? "" : ".", path);
  }
  return path;
}

void FieldReader::Refuse(std::string_view field, std::string_view why) const {
  throw BadInput(fmt::format("{} {}", Path(field), why));
}

void FieldReader::CheckText(std::string_view field, std::string_view text, size_t limit) const {
  if (text.size() > limit) {
    Refuse(field, fmt::format("has {} bytes; shorten it to {}", text.size(), limit));
  }
  if (HasControlCharacter(text)) {
    Refuse(field, "holds a control character, such as a tab or a line break; remove it");
  }
}

std::string_view FieldReader::OptionalName(std::string_view field, std::string_view text) const {
  CheckText(field, text, kMaxNameBytes);
  if (text.starts_with(' ') || text.ends_with(' ')) {
    Refuse(field, fmt::format("\"{}\" starts or ends with a space; remove it", text));
  }
  return text;
}

std::string_view FieldReader::Name(std::string_view field, std::string_view text) const {
  RequirePresent(!text.empty(), field);
  return OptionalName(field, text);
}

std::string_view FieldReader::Prose(std::string_view field, std::string_view text) const {
  RequirePresent(text.find_first_not_of(' ') != std::string_view::npos, field);
  CheckText(field, text, kMaxProseBytes);
  return text;
}

Currency FieldReader::CurrencyCode(std::string_view field, std::string_view text) const {
  RequirePresent(!text.empty(), field);
  try {
    return Currency::FromCode(text);
  } catch (const BadInput& bad) {
    Refuse(field, bad.what());
  }
}

double FieldReader::Estimate(std::string_view field, bool present, double value) const {
  return currency_.scale() *
         Number(field, present, value, 0, static_cast<double>(Money::kLimit) / currency_.scale());
}

Date FieldReader::Day(std::string_view field, std::string_view text) const {
  RequirePresent(!text.empty(), field);
  try {
    return Date::Parse(text);
  } catch (const BadInput& bad) {
    Refuse(field, bad.what());
  }
}

Money FieldReader::Amount(std::string_view field, std::string_view text) const {
  RequirePresent(!text.empty(), field);
  try {
    return currency_.Parse(text);
  } catch (const BadInput& bad) {
    Refuse(field, bad.what());
  }
}

Money FieldReader::PositiveAmount(std::string_view field, std::string_view text) const {
  const Money amount = Amount(field, text);
  if (amount <= Money()) Refuse(field, fmt::format("\"{}\" must be above zero", text));
  return amount;
}

Money FieldReader::AmountFromZero(std::string_view field, std::string_view text) const {
  const Money amount = Amount(field, text);
  if (amount < Money()) Refuse(field, fmt::format("\"{}\" must not be below zero", text));
  return amount;
}

double FieldReader::Number(std::string_view field, bool present, double value, double least,
                           double most) const {
  RequirePresent(present, field);
  if (!(value >= least && value <= most)) {
    Refuse(field, fmt::format("{} is out of range; keep it from {} to {}", value, least, most));
  }
  return value;
}

double FieldReader::Rate(std::string_view field, bool present, double value) const {
  RequirePresent(present, field);
  if (!(value >= -0.99 && value <= 10)) {
    Refuse(field, fmt::format("{} is out of range; a rate is a fraction from -0.99 to 10, so write "
                              "4.5% as 0.045",
                              value));
  }
  return value;
}

void CheckName(std::string_view what, std::string_view name) {
  static_cast<void>(FieldReader(Currency()).Name(what, name));
}

}  // namespace accrete

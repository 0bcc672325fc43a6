// Reads the fields of one message of an event. Every error names the field by its full path.
#pragma once

#include <fmt/core.h>

#include <optional>
#include <string>
#include <string_view>

#include "calculators/contracts/terms/field_problem.h"
#include "services/events/parsed_event.h"

namespace accrete {

class FieldReader {
 public:
  explicit FieldReader(const Currency& currency) : currency_(currency) {}

  // The fields of a message within this one, which must outlive the result.
  [[nodiscard]] FieldReader In(std::string_view field, int index = -1) const;
  [[nodiscard]] const Currency& currency() const { return currency_; }

  [[noreturn]] void Refuse(std::string_view field, std::string_view why) const;
  void Require(bool holds, std::string_view field, std::string_view why) const {
    if (!holds) Refuse(field, why);
  }
  void RefuseAny(const std::optional<FieldProblem>& problem) const {
    if (problem) Refuse(problem->field, problem->why);
  }
  void RequirePresent(bool present, std::string_view field) const {
    Require(present, field, "is missing; add it");
  }
  void RequireAtMost(std::string_view field, int count, int limit) const {
    if (count > limit) Refuse(field, fmt::format("has {} values; keep it to {}", count, limit));
  }

  [[nodiscard]] std::string_view OptionalName(std::string_view field, std::string_view text) const;
  [[nodiscard]] std::string_view Name(std::string_view field, std::string_view text) const;
  // Free text on one line, such as a reason.
  [[nodiscard]] std::string_view Prose(std::string_view field, std::string_view text) const;
  [[nodiscard]] Currency CurrencyCode(std::string_view field, std::string_view text) const;
  [[nodiscard]] Date Day(std::string_view field, std::string_view text) const;
  [[nodiscard]] Money Amount(std::string_view field, std::string_view text) const;
  [[nodiscard]] Money PositiveAmount(std::string_view field, std::string_view text) const;
  [[nodiscard]] Money AmountFromZero(std::string_view field, std::string_view text) const;
  [[nodiscard]] double Number(std::string_view field, bool present, double value, double least,
                              double most) const;
  // An unrounded amount that is not below zero, in minor units.
  [[nodiscard]] double Estimate(std::string_view field, bool present, double value) const;
  // An annual rate, as a fraction.
  [[nodiscard]] double Rate(std::string_view field, bool present, double value) const;

 private:
  [[nodiscard]] std::string Path(std::string_view field) const;
  void CheckText(std::string_view field, std::string_view text, size_t limit) const;

  const Currency& currency_;
  const FieldReader* parent_ = nullptr;
  std::string_view name_;
  int index_ = -1;
};

}  // namespace accrete

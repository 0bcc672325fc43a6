// Reads a request's filter, and how it splits its answer. Everything here throws BadInput.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "services/engine/labels.h"
#include "services/queries/scope.h"

namespace accrete {

// Of a book on one day. It is read when it is first needed.
class LazyRegister {
 public:
  LazyRegister(const Scope& scope, Date as_of) : scope_(scope), as_of_(as_of) {}

  const Register* operator->() const;

 private:
  const Scope& scope_;
  Date as_of_;
  mutable std::optional<Register> read_;
};

// For one that names nothing but accounts, steps and dimensions.
Filter FilterOf(const v1::Filter& filter);
// With the labels of a day. It refuses a policy, unless the caller looks after that.
enum class Policies { kRefused, kLeftToCaller };
Filter FilterOf(const v1::Filter& filter, const Scope& scope, Date as_of,
                Policies policies = Policies::kRefused);

// For lists of what names a group or a lot, and has no entries.
class SubjectFilter {
 public:
  SubjectFilter(const v1::Filter& filter, const Scope& scope, Date as_of,
                Policies policies = Policies::kRefused);

  // Either may be empty.
  [[nodiscard]] bool Admits(std::string_view group, std::string_view lot) const;
  // As in "group g1". Nothing for a subject of another kind.
  [[nodiscard]] std::optional<bool> Admits(std::string_view subject) const;
  [[nodiscard]] bool AdmitsAll() const { return filter_.TakesEverySubject(); }

 private:
  Filter filter_;
  LazyRegister all_;
};

// `by` is "portfolio", "cohort" or "label:NAME". `all` must outlive the result.
std::function<std::string(const Dimensions&)> SegmentsBy(const std::string& by,
                                                         const LazyRegister& all);

void AddWithParents(const std::string& account, std::set<std::string>& names);

// For an answer that came out empty: a note on a name in the filter that nothing has.
std::optional<std::string> UnknownNameIn(const Filter& filter, const Scope& scope);

}  // namespace accrete

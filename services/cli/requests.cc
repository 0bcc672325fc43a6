#include "services/cli/requests.h"

#include <fmt/format.h>

#include <cctype>
#include <charconv>
#include <sstream>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"
#include "services/events/content.h"
#include "services/support/setting.h"

namespace accrete {
namespace {

// As the protos spell it: "book-yield" is BOOK_YIELD.
std::string Constant(std::string name) {
  for (char& c : name)
    c = c == '-' ? '_' : static_cast<char>(std::toupper(static_cast<unsigned char>(c)));
  return name;
}

v1::Policy::FinanceMethod MethodNamed(const std::string& name) {
  v1::Policy::FinanceMethod method{};
  if (v1::Policy::FinanceMethod_Parse(Constant(name), &method)) return method;
  std::vector<std::string> names;
  const auto& all = *v1::Policy::FinanceMethod_descriptor();
  for (int i = 1; i < all.value_count(); ++i) names.push_back(all.value(i)->name());
  throw BadInput(fmt::format("{} is not a finance method{}; use {}", name, DidYouMean(name, names),
                             fmt::join(names, ", ")));
}

}  // namespace

v1::Knowledge KnowledgeOf(const std::string& book, const std::string& when) {
  v1::Knowledge knowledge;
  knowledge.set_book(book);
  uint64_t commit = 0;
  const char* end = when.data() + when.size();
  if (std::from_chars(when.data(), end, commit) == std::from_chars_result{end, {}}) {
    knowledge.set_commit(commit);
  } else if (!when.empty()) {
    knowledge.set_time(when);
  }
  return knowledge;
}

void AddEvents(const std::vector<std::string>& serialised,
               google::protobuf::RepeatedPtrField<v1::Event>& to) {
  for (const std::string& bytes : serialised) DecodeEvent(bytes, *to.Add());
}

v1::Filter FilterFrom(const QueryOptions& query) {
  v1::Filter filter;
  filter.set_account(query.account);
  filter.set_group(query.group);
  filter.set_portfolio(query.portfolio);
  filter.set_lot(query.lot);
  filter.set_pool(query.pool);
  filter.set_step(query.step);
  filter.set_policy(query.policy);
  filter.set_cohort(query.cohort);
  for (const std::string& text : query.labels) {
    const Setting label = Setting::From(text, "--label " + text);
    if (!filter.mutable_labels()->insert({label.name, label.value}).second)
      throw BadInput(
          "--label " + label.name +
          " is given twice, and nothing has two values of it; keep one, or split by it with --by");
  }
  return filter;
}

v1::Periods PeriodsOf(const QueryOptions& query) {
  v1::Periods::Length length = v1::Periods::LENGTH_UNSPECIFIED;
  if (!query.period.empty() &&
      !v1::Periods::Length_Parse("LENGTH_" + Constant(query.period), &length)) {
    throw BadInput(
        "--period " + query.period + " is unknown" +
        DidYouMean(query.period, std::vector<std::string>{"close", "month", "quarter", "year"}) +
        "; use close, month, quarter or year");
  }
  v1::Periods periods;
  periods.set_from(query.from);
  periods.set_as_of(query.as_of);
  periods.set_length(length);
  return periods;
}

v1::Layout LayoutNamed(const std::string& text) {
  const std::string name = Folded(text);
  if (name == "ifrs18" || name == "ifrs_18") return v1::LAYOUT_IFRS18;
  if (text.empty() || name == "default") return v1::LAYOUT_UNSPECIFIED;
  throw BadInput(fmt::format("--layout \"{:.60}\" is unknown; use default or ifrs18", text));
}

v1::Treatment TreatmentNamed(const std::string& text) {
  v1::Treatment treatment;
  if (Constant(text) == "POSTED") return treatment;
  std::istringstream parts(text);
  std::string part;
  std::getline(parts, part, '+');
  treatment.set_method(MethodNamed(part));
  while (std::getline(parts, part, '+')) {
    const std::string name = Constant(part);
    if (name == "DAY_ONE_OCI") {
      treatment.set_day_one_oci(true);
    } else if (name == "BLEND_WITH_CURRENT") {
      treatment.set_blend_with_current(true);
    } else if (name == "OFFSET_REALISED_GAINS") {
      treatment.set_offset_realised_gains(true);
    } else {
      throw BadInput(part +
                     " does not refine a method; use day_one_oci, blend_with_current or "
                     "offset_realised_gains");
    }
  }
  return treatment;
}

}  // namespace accrete

#include "services/queries/notes/notes.h"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "ledger/base/typed_text.h"
#include "projections/statements/manual_cash.h"
#include "projections/statements/policy_notes.h"
#include "services/queries/checks.h"
#include "services/queries/ifrs18.h"

namespace accrete {
namespace {

constexpr const char* kSensitivity = "sensitivity";
constexpr const char* kTies = "ties";

// clang-format off
constexpr std::array kNoteKeys = {
    "financial_position", "by_coverage", "by_component", "reinsurance_by_coverage",
    "reinsurance_by_component", "revenue", "new_business", "csm_release", "finance_result",
    "finance_analysis", "claims_development", "reinsurance_claims_development", "method_changes",
    "transition_equity", "by_approach", "reinsurance_by_approach", "transition_oci",
    "acquisition_asset", "underlying_items", "policies", "discount_curves", "concentrations",
    kSensitivity, "credit_risk", "maturity", "investments", "credit_losses", "measures", kTies};
// clang-format on

std::string Verdict(const v1::Statement& ties) {
  std::vector<std::string> differing;
  for (const v1::Statement::Line& line : ties.lines()) {
    for (int column = 3; column < line.amounts_size(); column += 4) {
      if (!Currency::IsZero(line.amounts(column))) differing.push_back(line.key());
    }
  }
  if (differing.empty())
    return "The notes tie to the statements, and the statements to one another";
  return fmt::format("Not everything ties; look for manual entries on those lines ({})",
                     Listed(differing));
}

bool LacksFacts(const v1::Statement& note) {
  return std::any_of(note.lines().begin(), note.lines().end(), [](const v1::Statement::Line& line) {
    return std::count(line.texts().begin(), line.texts().end(), kNotStated) > 0 ||
           (line.key().ends_with("not_stated") &&
            !std::all_of(line.amounts().begin(), line.amounts().end(), Currency::IsZero));
  });
}

GroupsPeriod::Reading ReadingFor(const std::vector<std::string>& keys) {
  const bool one_pass = keys.size() == 1 && keys[0] != kTies && keys[0] != "measures";
  return one_pass ? GroupsPeriod::Reading::kSeldom : GroupsPeriod::Reading::kOften;
}

// Of the year before. Nothing if the book has no figures by its end.
std::optional<StatementList> NotesBefore(const QueryContext& context, const Scope& scope,
                                         const v1::GetDisclosuresRequest& request, const Facts& now,
                                         Date from, Date last, std::vector<std::string> keys,
                                         TextList& remarks) {
  const Date end = YearBefore(last);
  if (end < Date(Date::kFirstYear, 1, 1)) return std::nullopt;
  const GroupsPeriod asked(
      scope, std::max(FirstDayOfYearBefore(from), Date(Date::kFirstYear, 1, 1)).ToString(),
      end.ToString(), request.filter(), "the disclosures", ReadingFor(keys));
  if (asked.empty()) return std::nullopt;
  // A shock of events belongs to its own day.
  if (std::any_of(request.shocks().begin(), request.shocks().end(),
                  [](const v1::Shock& shock) { return !shock.events().empty(); }))
    std::erase(keys, kSensitivity);
  Facts facts(scope, end);
  facts.PresentAs(now);
  const Viewpoint own;
  const NotePeriod period(context, scope, asked, facts, own, scope.currency());
  remarks.Add(asked.columns.from > end
                  ? fmt::format("The year before has only the balances at the transition, on {}",
                                end.ToString())
                  : fmt::format("The year before runs from {} to {}", asked.columns.from.ToString(),
                                end.ToString()));
  return NoteWriter(period, facts.InvestingIsMain(), request.shocks()).All(keys);
}

}  // namespace

std::vector<std::string> NoteKeys(const TextList& only, bool with_sensitivity) {
  std::vector<std::string> keys(kNoteKeys.begin(), kNoteKeys.end());
  for (const std::string& key : only) {
    if (std::ranges::count(keys, key) > 0) continue;
    throw BadInput(fmt::format("\"{:.60}\" is not a disclosure{}; use {}", key,
                               DidYouMean(key, keys), fmt::join(keys, ", ")));
  }
  std::erase_if(keys, [&](const std::string& key) {
    if (std::count(only.begin(), only.end(), key) > 0) return false;
    return key == kSensitivity ? !with_sensitivity : !only.empty();
  });
  return keys;
}

NoteWriter::NoteWriter(const NotePeriod& period, bool investing_is_main,
                       google::protobuf::RepeatedPtrField<v1::Shock> shocks)
    : period_(period), investing_is_main_(investing_is_main), shocks_(std::move(shocks)) {
  for (const Statement& note : DrawDisclosures(period.inputs()))
    drawn_[note.key] = Described(note, period.currency);
}

const v1::Statement& NoteWriter::Keyed(const std::string& key) {
  if (!drawn_.contains(key)) drawn_.emplace(key, Draw(key));
  return drawn_.at(key);
}

StatementList NoteWriter::All(const std::vector<std::string>& keys) {
  StatementList all;
  for (const std::string& key : keys) *all.Add() = Keyed(key);
  return all;
}

const Ifrs18& NoteWriter::ifrs18() {
  if (!ifrs18_) {
    const Date last = period_.through();
    const MovementsByKey manual = ManualCash(period_.scope.events.log(), period_.scope.known.number,
                                             period_.asked.filter, period_.from(), last, false);
    ifrs18_ = {
        KindsOf(period_.scope, period_.movements(), {}, last, period_.inputs().closing),
        Present(Movements(manual), {}, true, period_.from(), last, period_.viewpoint).movements,
        investing_is_main_};
  }
  return *ifrs18_;
}

v1::Statement NoteWriter::Draw(const std::string& key) {
  static const std::map<std::string_view, v1::Statement (*)(const NotePeriod&)> kPlain = {
      {"acquisition_asset", AcquisitionAsset},
      {"underlying_items", UnderlyingItems},
      {"policies", PoliciesApplied},
      {"discount_curves", DiscountCurves},
      {"concentrations", Concentrations},
      {"credit_risk", CreditRisk},
      {"maturity", Maturity},
      {"investments", Investments},
      {"credit_losses", CreditLosses}};
  if (key == kSensitivity) return Sensitivity(period_, shocks_, remarks_);
  if (key == kTies) return Ties(period_, ifrs18(), std::bind_front(&NoteWriter::Keyed, this));
  return key == "measures" ? Measures(period_, ifrs18(), remarks_) : kPlain.at(key)(period_);
}

std::vector<std::string> NoteWriter::Remarks() const {
  std::vector<std::string> remarks = NotesOnPolicies(period_.inputs());
  for (const std::vector<std::string>& more :
       {NotesOn(period_.scope, {.groups = period_.inputs().closing}, period_.asked.filter,
                period_.through()),
        period_.facts.Notes(), remarks_}) {
    std::ranges::copy_if(more, std::back_inserter(remarks), [&](const std::string& one) {
      return std::ranges::count(remarks, one) == 0;
    });
  }
  if (!period_.inputs().has_strays) return remarks;
  std::vector<std::string> astray;
  for (const GroupPosition& group : period_.groups()) {
    const auto& all = period_.inputs().closing;
    const auto own = std::ranges::lower_bound(
        all, group.of.group, {}, [](const Measurement& one) { return one.dimensions.group; });
    if (!group.IsNil() && own != all.end() && own->dimensions.group == group.of.group &&
        own->dimensions.portfolio != group.of.portfolio)
      astray.push_back(group.of.group.text());
  }
  if (!astray.empty()) {
    remarks.push_back(
        fmt::format("Manual entries name a group without its portfolio, and so do not net with it "
                    "on the balance sheet; propose them again with both ({})",
                    Listed(astray)));
  }
  return remarks;
}

void FinishNotes(bool named, StatementList& notes, TextList& remarks) {
  if (!named) notes.erase(std::remove_if(notes.begin(), notes.end(), IsBlank), notes.end());
  std::vector<std::string> lacking;
  for (const v1::Statement& note : notes) {
    if (note.key() == kTies) remarks.Add(Verdict(note));
    if (note.key() != kSensitivity && LacksFacts(note)) lacking.push_back(note.key());
  }
  if (lacking.empty()) return;
  remarks.Add(
      fmt::format("What only the insurer knows is not stated in some notes; send facts_stated ({})",
                  fmt::join(lacking, ", ")));
}

v1::GetDisclosuresResponse Answer(const QueryContext& context,
                                  const v1::GetDisclosuresRequest& request) {
  const std::vector<std::string> keys =
      NoteKeys(request.only(), request.with_sensitivity() || !request.shocks().empty());
  const Scope scope(context, request.knowledge());
  std::string from = request.from();
  if (request.comparative() && from.empty()) {
    v1::Periods periods;
    periods.set_as_of(request.as_of());
    if (const Columns columns = ChooseColumns(scope, periods); !columns.ends.empty())
      from = FirstDayOfYear(scope, columns.last()).ToString();
  }
  const GroupsPeriod asked(scope, from, request.as_of(), request.filter(), "the disclosures",
                           ReadingFor(keys));
  v1::GetDisclosuresResponse response;
  *response.mutable_basis() = scope.basis();
  if (!asked.inputs) return response;
  const Date last = asked.columns.last();
  const Facts facts(scope, last);
  const Viewpoint own;
  const NotePeriod period(context, scope, asked, facts, own, scope.currency());
  NoteWriter notes(period, facts.InvestingIsMain(), request.shocks());
  *response.mutable_statements() = notes.All(keys);
  TextList& remarks = *response.mutable_notes();
  remarks.Add(asked.Note());
  if (asked.empty()) {
    if (const auto note = UnknownNameIn(asked.filter, scope)) response.add_notes(*note);
  }
  if (request.comparative()) {
    if (auto before =
            NotesBefore(context, scope, request, facts, Date::Parse(from), last, keys, remarks)) {
      SetBeside(std::move(*before), scope.currency(), *response.mutable_statements());
    } else {
      remarks.Add("There are no figures for the year before");
    }
  }
  for (std::string& remark : notes.Remarks()) remarks.Add(std::move(remark));
  FinishNotes(!request.only().empty(), *response.mutable_statements(), remarks);
  if (!request.without_checks())
    TellOfChecks(context, scope, last, remarks, *response.mutable_findings());
  return response;
}

}  // namespace accrete

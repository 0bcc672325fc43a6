// Batches for the general ledger, and the reconciliation with it.
#include <fmt/format.h>

#include <algorithm>
#include <optional>

#include "projections/exports/gl_layouts.h"
#include "services/engine/approvals.h"
#include "services/engine/checks/open_checks.h"
#include "services/queries/checks.h"
#include "services/queries/mapping_notes.h"

namespace accrete {
namespace {

constexpr int kMaxTrialBalanceLines = 1'000'000;
constexpr int kOtherLinesShown = 5;

GlMapping Parse(const v1::GlMapping& stated) {
  std::vector<GlMapping::Rule> rules;
  for (const v1::GlMapping::Rule& rule : stated.rules()) {
    rules.push_back(
        {FilterOf(rule.match()),
         {rule.values().begin(), rule.values().end()},
         rule.place().empty() ? fmt::format("mapping.rules[{}]", rules.size()) : rule.place()});
  }
  return {{stated.segments().begin(), stated.segments().end()}, std::move(rules)};
}

std::string FileOf(const GlBatch& batch, const v1::GlLayout& layout) {
  const GlSettings settings{layout.ledger(), layout.source(), layout.category(),
                            layout.journal_name(), layout.date_format()};
  switch (layout.kind()) {
    case v1::GlLayout::KIND_UNSPECIFIED:
      return "";
    case v1::GlLayout::KIND_CSV:
      return AsPlainCsv(batch, settings);
    case v1::GlLayout::KIND_ORACLE:
      return AsOracleImport(batch, settings);
    case v1::GlLayout::KIND_DYNAMICS:
      return AsDynamicsImport(batch, settings);
    case v1::GlLayout::KIND_NETSUITE:
      return AsNetSuiteImport(batch, settings);
    default:
      throw BadInput("the layout is unknown; use csv, oracle, dynamics or netsuite");
  }
}

GlProgress SentBefore(const v1::GetGlBatchRequest& request) {
  if (request.has_since_commit() == request.since().empty())
    return request.has_since_commit() ? GlProgress(request.since_commit())
                                      : GlProgress::Parse(request.since());
  throw BadInput(request.has_since_commit()
                     ? "since cannot go with since_commit; keep one"
                     : "since_commit is missing; give the last commit that was sent, or 0");
}

// A line is compared only if its segments are written as the mapping writes them.
void NoteFormattedAccounts(const v1::ReconcileRequest& request, const GlMapping& mapping,
                           v1::ReconcileResponse& response) {
  constexpr int kMostZeros = 6;
  for (const v1::GlLine& line : response.first_other_lines()) {
    for (int i = 0; i < request.segments_size(); ++i) {
      const std::vector<size_t> index = {mapping.IndexOf(request.segments(i))};
      const std::string& written = line.values(i);
      if (written.empty() || mapping.LeadsTo(index, {written})) continue;
      std::string meant = Unformatted(written);
      for (int zeros = 0; zeros < kMostZeros && !mapping.LeadsTo(index, {meant}); ++zeros)
        meant.insert(0, "0");
      if (!mapping.LeadsTo(index, {meant})) continue;
      response.add_notes(
          fmt::format("the trial balance writes the {} {} as \"{}\", as a spreadsheet formats a "
                      "number, so such lines are not "
                      "compared. Format that column as text",
                      request.segments(i), meant, written));
      return;
    }
  }
}

struct BothSides {
  Money ours;
  std::optional<Money> theirs;
};

}  // namespace

v1::GetGlBatchResponse Answer(const QueryContext& context, const v1::GetGlBatchRequest& request) {
  if (!request.knowledge().with_events().empty())
    throw BadInput("what is only supposed cannot go to a general ledger; remove with_events");
  const GlProgress since = SentBefore(request);
  const Date as_of = DateRange("", request.as_of()).through;
  const Scope scope(context, request.knowledge());
  const Findings open = RunAllChecks(scope.events, scope.known.number,
                                     {.through = as_of, .may_name = context.may_read})
                            .open;
  if (ControlsAt(scope.events, scope.known.number).hold_exports) {
    if (const auto why = WhyHeldBack(scope.events, open))
      throw HeldBack("the batch cannot be exported: " + *why);
  }
  const GlBatch batch =
      DrawGlBatch(scope.view(), scope.book(), scope.known, Parse(request.mapping()),
                  {since, request.monthly(), request.with_old_balances(), as_of});
  v1::GetGlBatchResponse response;
  *response.mutable_basis() = scope.basis();
  response.set_batch(batch.name);
  response.set_next_since(batch.sent.ToString());
  for (const std::string& note : NotesOnMapping(request.mapping(), scope)) response.add_notes(note);
  TellOfFindings(scope, open, *response.mutable_notes(), *response.mutable_findings());
  response.set_file(FileOf(batch, request.layout()));
  for (const auto& [id, date, lines] : batch.journals) {
    v1::GetGlBatchResponse::Journal& journal = *response.add_journals();
    journal.set_id(id);
    journal.set_date(date.ToString());
    for (const auto& [account, amount] : lines) {
      v1::GlLine& line = *journal.add_lines();
      line.mutable_values()->Add(account.begin(), account.end());
      line.set_amount(scope.currency().Format(amount));
    }
  }
  return response;
}

v1::ReconcileResponse Answer(const QueryContext& context, const v1::ReconcileRequest& request) {
  if (request.as_of().empty()) throw BadInput("the trial balance needs its date; give as-of");
  if (std::ranges::count(request.segments(), "account") != 1 ||
      request.balances_size() > kMaxTrialBalanceLines) {
    throw BadInput(fmt::format("give the trial balance by account, in {} lines at most",
                               kMaxTrialBalanceLines));
  }
  const DateRange year(request.year_start(), request.as_of(), "year-start");
  const GlMapping mapping = Parse(request.mapping());
  std::vector<size_t> indexes;
  for (const std::string& segment : request.segments()) indexes.push_back(mapping.IndexOf(segment));
  const Scope scope(context, request.knowledge());
  const Currency& currency = scope.currency();

  std::map<GlAccount, BothSides> sides;
  for (const auto& [account, balance] :
       GlBalances(scope.movements(), mapping, year.from, year.through)) {
    GlAccount shown;
    for (const size_t index : indexes) shown.push_back(account[index]);
    sides[shown].ours += balance;
  }
  v1::ReconcileResponse response;
  for (const v1::GlLine& line : request.balances()) {
    const GlAccount account(line.values().begin(), line.values().end());
    try {
      if (account.size() != indexes.size()) throw BadInput("needs one value for each segment");
      const Money balance = currency.Parse(line.amount());
      if (sides.contains(account) || mapping.LeadsTo(indexes, account)) {
        sides[account].theirs = sides[account].theirs.value_or(Money()) + balance;
      } else {
        response.set_other_lines(response.other_lines() + 1);
        if (response.first_other_lines_size() < kOtherLinesShown)
          *response.add_first_other_lines() = line;
      }
    } catch (const BadInput& bad) {
      throw BadInput(fmt::format("the balance of {}: {}", fmt::join(account, " "), bad.what()));
    }
  }

  *response.mutable_basis() = scope.basis();
  for (const std::string& note : NotesOnMapping(request.mapping(), scope)) response.add_notes(note);
  NoteFormattedAccounts(request, mapping, response);
  response.set_agrees(true);
  for (const auto& [account, both] : sides) {
    const Money difference = both.theirs.value_or(Money()) - both.ours;
    if (both.ours.zero() && !both.theirs) continue;
    v1::ReconcileResponse::Item& item = *response.add_items();
    item.mutable_values()->Add(account.begin(), account.end());
    item.set_accrete(currency.Format(both.ours));
    if (both.theirs) item.set_general_ledger(currency.Format(*both.theirs));
    item.set_difference(currency.Format(difference));
    if (!difference.zero()) response.set_agrees(false);
  }
  return response;
}

}  // namespace accrete

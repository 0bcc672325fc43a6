// From an entry to its events and its working. The working is not stored: it is done again.
#include <fmt/core.h>

#include <algorithm>

#include "services/engine/approvals.h"
#include "services/engine/calculate.h"
#include "services/engine/feeds.h"
#include "services/engine/shared_expenses.h"
#include "services/engine/subject_runner.h"
#include "services/queries/scope.h"

namespace accrete {
namespace {

using Response = v1::ExplainEntryResponse;

Entry FindEntry(const Scope& scope, EntryRef ref) {
  std::optional<Entry> found;
  if (ref.commit <= scope.known.number) {
    scope.events.log().ScanEntries(ref, ref.commit, [&](EntryRef, const Entry& entry) {
      found = entry;
      return false;
    });
  }
  if (!found) {
    throw NotFound(fmt::format("book {} has no entry {}; take an id from the journal",
                               scope.book().text(), FormatEntryId(ref)));
  }
  return *found;
}

// Nothing for cash, whose entry needs no calculation.
std::optional<Subject> SubjectOf(const EntryHeader& header, const v1::Event& event,
                                 const Currency& currency) {
  const ParsedEvent parsed = ParseEvent(event, currency);
  if (parsed.AsHomeCash() != nullptr) return {};
  if (parsed.As<OldBalances>() != nullptr || parsed.As<Proposal>() != nullptr ||
      parsed.As<SharedExpense>() != nullptr)
    return parsed.traits().subject;
  if (!header.dimensions.lot.empty())
    return Subject{Subject::Kind::kLot, header.dimensions.lot.text()};
  return Subject{Subject::Kind::kGroup, header.dimensions.group.text()};
}

void ExplainShare(const KnownBook& known, const SharedExpense& expense, const EntryHeader& header,
                  Working& working) {
  double own = 0;
  double all = 0;
  for (const ExpenseShares::Share& share :
       SharesOf(known, expense, Date::Parse(known.events.Get(header.event).date())).shares) {
    all += share.driver;
    own = share.group == header.dimensions.group ? share.driver : own;
  }
  const Recorder note(&working, working.date);
  const bool in_money = expense.driver == SharedExpense::Driver::kPremiums ||
                        expense.driver == SharedExpense::Driver::kClaims;
  note.Amount("The whole expense", expense.amount.value());
  for (const auto& [label, value] :
       {std::pair("The group's driver", own), {"That of all its groups", all}})
    (note.*(in_money ? &Recorder::Amount : &Recorder::Number))(label, value);
}

// Returns what the header comes to in all, as known at `commit`.
std::vector<Posting> Rework(const EventSource& events, uint64_t commit, const Subject& subject,
                            const EntryHeader& header, Working& working) {
  const std::optional<BookTerms> terms = TermsAt(events, commit);
  if (!terms) return {};
  if (subject.kind == Subject::Kind::kSharedExpenses) {
    const KnownBook known(events, *terms, commit, std::nullopt);
    ExplainShare(known, known.Parse(header.event).Get<SharedExpense>(), header, working);
    return {};
  }
  std::vector<DatedRef> closes = ClosesAt(events.view(), events.book(), commit);
  std::erase_if(closes, [&](const DatedRef& close) {
    // A close on the day of recognition would add its own figures to those of the recognition.
    return close.date > header.date ||
           (close.date == header.date && header.step == steps::kRecognition);
  });
  const RunOptions options{.closes = closes,
                           .horizon = HorizonAt(events.view(), events.book(), commit),
                           .working = &working};
  Netting sum;
  for (const Entry& entry :
       SubjectRunner(events, *terms, commit).Run(subject, options).outcome().entries) {
    if (entry.header() == header) sum.Add(entry);
  }
  const std::vector<Entry> entries = sum.Remainder();
  return entries.empty() ? std::vector<Posting>() : entries.front().postings();
}

void Describe(const Working& working, const Step& step, double scale, Response& response) {
  for (const Working::Figure& from : working.figures) {
    if (!from.step.empty() && from.step != step.text()) continue;
    Response::Figure& figure = *response.add_figures();
    figure.set_label(from.label);
    if (from.unit == Working::Unit::kMinorUnits) figure.set_amount(from.value / scale);
    if (from.unit == Working::Unit::kNumber) figure.set_number(from.value);
    if (from.unit == Working::Unit::kText) figure.set_text(from.text);
  }
  for (const Working::Schedule& from : working.schedules) {
    if (from.rows.empty()) continue;
    Response::Schedule& schedule = *response.add_schedules();
    schedule.set_title(from.title);
    for (const std::string& curve : from.curves) schedule.add_curves(curve);
    for (const Working::Row& flow : from.rows) {
      Response::Schedule::Row& row = *schedule.add_rows();
      row.set_date(flow.date.ToString());
      row.set_kind(std::string(flow.kind));
      row.set_amount(flow.amount / scale);
      row.set_years(flow.years);
      for (const double factor : flow.factors) row.add_discount_factors(factor);
    }
  }
}

void NoteApproval(const Scope& scope, EventRef event, Response& response) {
  const std::optional<EventRef> approval = ApprovalOf(scope.events, event, scope.known.number);
  if (!approval) return;
  response.add_notes(fmt::format(
      "{} sent event {}, and {} approved it.", scope.events.SenderOf(event.commit),
      IdentityOf(scope.events.Get(event)).Quoted(), scope.events.SenderOf(approval->commit)));
}

}  // namespace

Response Answer(const QueryContext& context, const v1::ExplainEntryRequest& request) {
  const EntryRef ref = ParseEntryId(request.entry_id());
  const Scope scope(context, request.knowledge());
  const Entry entry = FindEntry(scope, ref);
  const EntryHeader& header = entry.header();
  const CommitHeader commit_header = scope.events.log().Header(ref.commit);

  Response response;
  *response.mutable_basis() = scope.basis();
  *response.mutable_entry() = JournalEntryOf(scope.events, commit_header, ref, entry);
  *response.mutable_posted_in() = SummaryOf(commit_header);
  if (const StepInfo* step = FindStep(header.step)) {
    response.set_rule(std::string(step->rule));
    response.set_source(std::string(step->source));
  }

  Working working{.date = header.date};
  *response.add_events() = scope.events.Get(header.event);
  if (entry.corrected_by()) working.events.push_back({ref.commit, *entry.corrected_by()});
  const bool can_rework = HasCurrentCaches(scope.view(), scope.book());
  if (const std::optional<Subject> subject =
          SubjectOf(header, response.events(0), commit_header.summary.currency);
      subject && can_rework) {
    const Currency& currency = commit_header.summary.currency;
    const std::vector<Posting> in_all = Rework(scope.events, ref.commit, *subject, header, working);
    const bool foreign = !working.currency.empty();
    Describe(working, header.step,
             (foreign ? Currency::FromCode(working.currency) : currency).scale(), response);
    if (foreign) response.add_notes("The working is in " + working.currency + ".");
    const bool corrects = (entry.corrected_by() || response.entry().rules_upgrade()) &&
                          subject->kind != Subject::Kind::kSharedExpenses;
    for (const Posting& posting : corrects ? in_all : std::vector<Posting>()) {
      v1::JournalEntry::Posting& line = *response.add_recalculated();
      line.set_account(posting.account.text());
      line.set_amount(currency.Format(posting.amount));
    }
    if (corrects && in_all.empty()) response.add_notes("The step now comes to nothing.");
  }
  if (!can_rework) {
    response.add_notes(
        fmt::format("It was posted under rules version {}. {} shows its working, and so does this "
                    "version after "
                    "`accrete upgrade` or `accrete rebuild`.",
                    commit_header.rules_version, ReleaseWithRules(commit_header.rules_version)));
  } else if (commit_header.rules_version != kRulesVersion) {
    response.add_notes(
        fmt::format("It was posted under rules version {}; the working is version {}'s.",
                    commit_header.rules_version, kRulesVersion));
  }
  std::ranges::sort(working.events);
  working.events.erase(std::unique(working.events.begin(), working.events.end()),
                       working.events.end());
  std::erase(working.events, header.event);
  for (const EventRef event : working.events) *response.add_events() = scope.events.Get(event);
  working.events.insert(working.events.begin(), header.event);
  for (const EventRef event : working.events) {
    *response.add_sent_in() = SummaryOf(scope.events.log().Header(event.commit));
    NoteApproval(scope, event, response);
  }
  return response;
}

}  // namespace accrete

#include "services/engine/checks/open_checks.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "services/engine/calculate.h"
#include "services/engine/checks/screening.h"
#include "services/engine/messages.h"
#include "services/engine/pending_now.h"
#include "services/engine/subject_runner.h"

namespace accrete {
namespace {

Findings LookAgain(const Inspection& in, std::span<const Suspects> all) {
  std::set<EventRef> events;
  std::map<Subject, DaySpan> subjects;
  std::set<uint64_t> commits;
  for (const Suspects& suspects : all) {
    events.insert(suspects.events.begin(), suspects.events.end());
    commits.insert(suspects.commits.begin(), suspects.commits.end());
    for (const auto& [subject, days] : suspects.subjects) Widen(subjects, subject, days);
  }
  Findings findings;
  for (const EventRef ref : events) {
    if (const std::optional<ParsedEvent> event = in.InForce(ref))
      RunChecks(&Check::of_event, findings, in, *event, ref);
  }
  for (const auto& [subject, days] : subjects)
    RunChecks(&Check::of_subject, findings, in, subject, days);
  for (const uint64_t commit : commits) RunChecks(&Check::of_commit, findings, in, commit);
  return findings;
}

void CheckBook(const Inspection& in, const std::function<bool(const Check&)>& wanted,
               Findings& findings) {
  for (const Check* check : AllChecks()) {
    if (wanted(*check)) RunCheck(*check, &Check::of_book, findings, in);
  }
}

// A book that is not open has all its events pending, and nothing else to check.
void CheckUnopened(const Inspection& in, const std::function<bool(const BookId&)>& may_name,
                   Findings& findings) {
  std::optional<DatedRef> first;
  ScanPendingAt(in.events, in.commit, [&](const Pending& pending) {
    if (!in.of_arrivals || pending.event.commit == in.commit) first = {pending.date, pending.event};
    return !first;
  });
  if (!first) return;
  std::vector<BookId> others = ListBooks(in.view());
  std::erase_if(others, [&](const BookId& other) { return !may_name(other); });
  if (auto slip = SlipInBookName(in.book(), others, *first)) findings.push_back(std::move(*slip));
}

bool Covers(const Inspection& in, const Dated<Acknowledgement>& given, const Finding& finding) {
  if (given.check != finding.check->name ||
      (!given.subject.empty() && given.subject != finding.subject))
    return false;
  const bool seen = !finding.event || finding.event->commit <= given.event.commit;
  if (!seen && finding.date > given.until) return false;
  if (given.event_id.empty())
    return finding.date <= std::max(given.date, given.until) || finding.check->timeless;
  const Identity named = finding.event ? IdentityOf(in.events.Get(*finding.event)) : Identity();
  return given.event_id == named.id || given.event_id == named.source + "/" + named.id;
}

CheckResults Acknowledge(const Inspection& in, Findings findings) {
  std::ranges::stable_sort(findings, {}, [](const Finding& finding) {
    return std::tuple(!finding.check->blocking, finding.date, finding.check->name, finding.event,
                      std::string_view(finding.subject));
  });
  std::vector<Dated<Acknowledgement>> given;
  if (!findings.empty()) {
    for (const auto& [date, ref] : in.Under({Subject::Kind::kAcknowledgements}))
      given.push_back({in.Parse(ref).Get<Acknowledgement>(), date, ref});
  }
  CheckResults results{in.period_end};
  for (Finding& finding : findings) {
    const auto found =
        std::ranges::find_if(given, [&](const auto& one) { return Covers(in, one, finding); });
    if (found != given.end()) finding.acknowledgement = found->event;
    (finding.acknowledgement ? results.acknowledged : results.open).push_back(std::move(finding));
  }
  return results;
}

std::optional<Date> LastClose(const Inspection& in, Date through) {
  const std::span<const Date> closes = in.ClosesThrough(through);
  if (closes.empty() || closes.back() == in.terms.transition_date) return std::nullopt;
  return closes.back();
}

// `ends` need not rise.
void SetPeriods(std::vector<Date> ends, Inspection& in) {
  constexpr ptrdiff_t kMostPeriods = 12;
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  in.period_ends.assign(ends.end() - std::min(std::ssize(ends), kMostPeriods), ends.end());
  if (!ends.empty()) in.period_end = ends.back();
}

std::vector<Date> PeriodsToJudge(const Inspection& in, const CheckQuery& query) {
  const std::optional<Date> last = query.ends_period ? query.through : LastClose(in, query.through);
  if (!last) return {};
  const std::optional<Date> settled =
      std::max(in.terms.transition_date,
               query.settled_through ? query.settled_through
                                     : in.events.log().Header(in.commit).summary.locked_through);
  std::vector<Date> ends = {*last};
  std::ranges::copy_if(in.ClosesBefore(*last), std::back_inserter(ends),
                       [&](Date close) { return close > settled; });
  return ends;
}

CheckResults Inspect(const EventSource& events, uint64_t commit, const BookTerms& terms,
                     const CheckQuery& query) {
  Inspection in(events, commit, terms);
  SetPeriods(PeriodsToJudge(in, query), in);
  Findings findings = LookAgain(in, SuspectsIn(in.view(), in.book(), 0, commit));
  CheckBook(in, query.wanted, findings);
  if (terms.currency.code().empty()) CheckUnopened(in, query.may_name, findings);
  std::erase_if(findings, [&](const Finding& finding) {
    return !query.wanted(*finding.check) ||
           (finding.date > query.through && !finding.check->timeless);
  });
  return Acknowledge(in, std::move(findings));
}

// An earlier event's finding is news only if this commit has brought it about.
void DropOldNews(const Inspection& in, std::span<const Suspects> suspects, Findings& findings) {
  const auto is_earlier = [&](const Finding& finding) { return finding.event->commit < in.commit; };
  if (std::ranges::none_of(findings, is_earlier)) return;
  const std::optional<BookTerms> terms = TermsAt(in.events, in.commit - 1);
  if (!terms) return;
  Suspects earlier = suspects.front();
  earlier.events.clear();
  earlier.commits.clear();
  std::set<std::pair<const Check*, EventRef>> known;
  for (const Finding& finding : LookAgain({in.events, in.commit - 1, *terms}, {&earlier, 1}))
    known.emplace(finding.check, *finding.event);
  std::erase_if(findings, [&](const Finding& f) { return known.contains({f.check, *f.event}); });
}

}  // namespace

CheckResults RunAllChecks(const EventSource& events, uint64_t commit, const CheckQuery& query) {
  const std::optional<BookTerms> terms = TermsAt(events, commit);
  if (!terms || HasCurrentCaches(events.view(), events.book()))
    return Inspect(events, commit, terms.value_or(BookTerms()), query);
  Overlay screened(&events.view());
  const EventSource through(screened, events.book());
  ScreenWholeLog(screened, through, commit, *terms);
  return Inspect(through, commit, *terms, query);
}

Findings OpenedBy(const EventSource& events, const CommitHeader& head,
                  std::span<const WireEvent> arrivals,
                  const std::function<bool(const BookId&)>& may_name) {
  const std::optional<BookTerms> terms = TermsAt(events, head.number);
  Inspection in(events, head.number, terms.value_or(BookTerms()));
  in.of_arrivals = true;
  Findings findings;
  if (!terms) {
    CheckUnopened(in, may_name, findings);
    return findings;
  }
  bool signs_off = false;
  std::vector<Date> period_ends;
  for (const WireEvent& event : arrivals) {
    const bool ends = event.Is(v1::Event::kPeriodClosed) || event.Is(v1::Event::kPeriodLocked);
    if (ends) period_ends.push_back(Date::Parse(event.date));
    signs_off = signs_off || ends || event.Is(v1::Event::kControlTotalsStated);
  }
  SetPeriods(std::move(period_ends), in);
  const std::vector<Suspects> suspects = SuspectsIn(in.view(), in.book(), head.number, head.number);
  findings = LookAgain(in, suspects);
  DropOldNews(in, suspects, findings);
  CheckBook(
      in,
      [&](const Check& check) {
        return check.told == Check::Told::kAlways ||
               (check.told == Check::Told::kAtSignOff && signs_off);
      },
      findings);
  return Acknowledge(in, std::move(findings)).open;
}

uint64_t BlockingIn(const Findings& findings) {
  return static_cast<uint64_t>(
      std::ranges::count_if(findings, [](const Finding& one) { return one.check->blocking; }));
}

std::optional<std::string> WhyHeldBack(const EventSource& events, const Findings& open) {
  const uint64_t blocking = BlockingIn(open);
  if (blocking == 0) return std::nullopt;
  return fmt::format(
      "the book's controls hold it back while blocking checks are open ({}); mend them, or send "
      "check_acknowledged. The first is {}",
      blocking, TextOf(FindingOf(events, open.front())));
}

const Check* FindCheck(std::string_view name) {
  const auto found = std::ranges::find(AllChecks(), name, &Check::name);
  return found != AllChecks().end() ? *found : nullptr;
}

v1::Finding FindingOf(const EventSource& events, const Finding& finding) {
  v1::Finding message;
  message.set_check(std::string(finding.check->name));
  message.set_severity(finding.check->blocking ? v1::Finding::BLOCKING : v1::Finding::WARNING);
  message.set_subject(finding.subject);
  message.set_date(finding.date.ToString());
  if (finding.event) *message.mutable_event() = LabelOf(events, *finding.event);
  message.set_message(finding.message);
  if (finding.acknowledgement) {
    message.set_acknowledged_by(events.SenderOf(finding.acknowledgement->commit));
    message.set_reason(events.Get(*finding.acknowledgement).check_acknowledged().reason());
  }
  return message;
}

std::string TextOf(const v1::Finding& finding) {
  const v1::EventLabel& event = finding.event();
  return fmt::format(
      "{}{}: {} [{}]", finding.subject(),
      finding.has_event() ? ", event " + Identity{event.source(), event.id()}.Quoted() : "",
      finding.message(), finding.check());
}

const v1::Finding* FindingBehind(const v1::Receipt& receipt, const std::string& warning) {
  const auto found = std::ranges::find(receipt.findings(), warning, TextOf);
  return found != receipt.findings().end() ? &*found : nullptr;
}

}  // namespace accrete

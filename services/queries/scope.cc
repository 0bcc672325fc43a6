#include "services/queries/scope.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <set>

#include "ledger/base/typed_text.h"
#include "ledger/log/commit_time.h"
#include "ledger/log/sha256.h"
#include "services/engine/calculate.h"
#include "services/engine/lock_history.h"
#include "services/engine/subject_runner.h"

namespace accrete {
namespace {

constexpr uint32_t kDefaultPageSize = 1'000;
constexpr uint32_t kMaxPageSize = 10'000;
constexpr size_t kPageBytes = size_t{2} << 20U;

Date DateOr(std::string_view field, const std::string& text, Date otherwise) {
  try {
    return text.empty() ? otherwise : Date::Parse(text);
  } catch (const BadInput& bad) {
    throw BadInput(fmt::format("{} {}", field, bad.what()));
  }
}

}  // namespace

CommitHeader Locate(const CommitLog& log, const v1::Knowledge& knowledge) {
  CommitHeader head = log.Head();
  if (const uint64_t asked = std::max(knowledge.commit(), knowledge.min_commit());
      asked > head.number) {
    throw NotFound(fmt::format("book {} has no commit {}; its latest is {}", log.book().text(),
                               asked, head.number));
  }
  if (knowledge.has_commit()) return log.Header(knowledge.commit());
  return knowledge.has_time() ? log.HeaderAt(ParseTime(knowledge.time())) : head;
}

std::optional<int64_t> TimeNamedIn(const v1::Knowledge& knowledge) {
  if (!knowledge.has_time()) return std::nullopt;
  return std::min(ParseTime(knowledge.time()), NowMicros());
}

std::optional<int64_t> TimeNamedIn(const v1::DiffRequest& request) {
  v1::Knowledge since;
  if (request.has_since_time()) since.set_time(request.since_time());
  return std::max(TimeNamedIn(since), TimeNamedIn(request.knowledge()));
}

BookId ChooseBook(const QueryContext& context, const std::string& name) {
  BookId book(name);
  if (!name.empty()) {
    CheckName("book", name);
    if (!context.may_read(book)) {
      throw Forbidden(fmt::format("you may not read book {}; ask for the READ right", name));
    }
    if (CommitLog(context.view, book).HeadNumber() > 0) return book;
  }
  std::vector<std::string> books;
  for (const BookId& other : ListBooks(context.view)) {
    if (context.may_read(other) && context.owns(other)) books.push_back(other.text());
  }
  // A mistyped name leaves such a book behind, once its events are reversed.
  const auto is_void = [&](const std::string& other) {
    const BookSummary summary = CommitLog(context.view, BookId(other)).Head().summary;
    return summary.currency.code().empty() && summary.pending_events == 0;
  };
  if (name.empty() && books.size() > 1 && !std::ranges::all_of(books, is_void))
    std::erase_if(books, is_void);
  return ChooseAmong(books, name);
}

BookId ChooseAmong(const std::vector<std::string>& books, const std::string& name) {
  if (books.empty()) throw NotFound("there is no book to read yet; ingest some events first");
  if (name.empty() && books.size() == 1) return BookId(books.front());
  const std::string choices = fmt::format("{:.500}", fmt::format("{}", fmt::join(books, ", ")));
  if (name.empty())
    throw BadInput("there are several books; as the book (--book), name one of: " + choices);
  throw NotFound(fmt::format("there is no book \"{}\"{}; name one of: {}", name,
                             DidYouMean(name, books), choices));
}

Scope::Scope(const QueryContext& context, const v1::Knowledge& knowledge)
    : events(context.view, ChooseBook(context, knowledge.book())),
      known(Locate(events.log(), knowledge)) {
  RequireReadableCaches(context.view, book());
}

BookTerms Scope::terms(Date day) const {
  const uint64_t commit = day <= known.summary.locked_through
                              ? LockHistory(events, known.number).CommitFor(day)
                              : known.number;
  return TermsAt(events, commit).value_or(BookTerms());
}

DateRange::DateRange(const std::string& first, const std::string& as_of, const char* first_name)
    : from(DateOr(first_name, first, Date::Min())), through(DateOr("as-of", as_of, Date::Max())) {
  if (from > through) {
    throw BadInput(fmt::format("{} {} is after as-of {}; swap them", first_name, first, as_of));
  }
}

Date DateRange::ValuationDate() const {
  if (through == Date::Max()) throw BadInput("a provisional valuation needs a date; give as-of");
  return through;
}

Filter FilterOf(const v1::Filter& filter) {
  for (const std::string* name : {&filter.group(), &filter.lot()}) {
    if (!name->empty()) CheckName("the filter", *name);
  }
  return {Account(filter.account()),
          {GroupId(filter.group()), PortfolioId(filter.portfolio()), LotId(filter.lot()),
           PoolId(filter.pool())},
          Step(filter.step())};
}

void AddWithParents(const std::string& account, std::set<std::string>& names) {
  for (size_t end = 0; end != std::string::npos;)
    names.insert(account.substr(0, end = account.find(':', end + 1)));
}

std::optional<std::string> UnknownNameIn(const Filter& filter, const Scope& scope) {
  const Dimensions& of = filter.dimensions;
  const std::array<std::string_view, 6> kinds = {"account",   "step", "group",
                                                 "portfolio", "lot",  "pool"};
  const std::array wanted = {filter.account.text(), filter.step.text(), of.group.text(),
                             of.portfolio.text(),   of.lot.text(),      of.pool.text()};
  std::array<std::set<std::string>, 6> seen;
  Movements(scope.events.view(), scope.book(), scope.known.number)
      .Scan({}, of != Dimensions(), [&](const BalanceKey& key, std::span<const Movement>) {
        AddWithParents(key.account.text(), seen[0]);
        seen[1].insert(key.step.text());
        seen[2].insert(key.dimensions.group.text());
        seen[3].insert(key.dimensions.portfolio.text());
        seen[4].insert(key.dimensions.lot.text());
        seen[5].insert(key.dimensions.pool.text());
      });
  for (size_t i = 0; i < wanted.size(); ++i) {
    if (wanted[i].empty() || seen[i].contains(wanted[i])) continue;
    seen[i].erase("");
    return fmt::format("No entry has the {} \"{}\"{}; check its spelling", kinds[i], wanted[i],
                       DidYouMean(wanted[i], std::vector(seen[i].begin(), seen[i].end())));
  }
  return std::nullopt;
}

Page::Page(uint32_t size, const std::string& token)
    : size_(size == 0 ? kDefaultPageSize : std::min(size, kMaxPageSize)) {
  if (token.empty()) return;
  const size_t at = token.find('@');
  try {
    start_ = ParseEntryId(token.substr(0, at));
    commit_ = ParseEntryId(token.substr(at + 1) + ".0").commit;
  } catch (const BadInput&) {
    throw BadInput(fmt::format("\"{:.60}\" is not a page token; pass it on as it came", token));
  }
}

v1::Knowledge Page::Pin(v1::Knowledge knowledge) const {
  if (commit_) knowledge.set_commit(*commit_);
  return knowledge;
}

void Page::Count(const google::protobuf::Message& item) {
  ++items_;
  bytes_ += item.ByteSizeLong();
}

bool Page::full() const { return items_ >= size_ || bytes_ >= kPageBytes; }

std::string Page::Token(uint64_t commit, EntryRef next) {
  return fmt::format("{}@{}", FormatEntryId(next), commit);
}

v1::CommitSummary SummaryOf(const CommitHeader& header) {
  v1::CommitSummary summary;
  summary.set_commit(header.number);
  summary.set_hash(Hex(header.hash));
  summary.set_time(FormatTime(header.time_micros));
  summary.set_sender(header.sender);
  summary.set_rules_version(header.rules_version);
  summary.set_rules_upgrade(header.kind == CommitHeader::Kind::kRulesUpgrade);
  summary.set_events(header.events.count);
  summary.set_entries(header.entries.count);
  if (const auto& lock = header.summary.locked_through)
    summary.set_locked_through(lock->ToString());
  return summary;
}

}  // namespace accrete

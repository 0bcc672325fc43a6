#include "services/queries/scope.h"

#include <fmt/format.h>

#include "ledger/log/sha256.h"
#include "services/engine/calculate.h"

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
    if (context.may_read(other)) books.push_back(other.text());
  }
  if (books.empty()) throw NotFound("there is no book to read yet; ingest some events first");
  if (name.empty() && books.size() == 1) return BookId(books.front());
  const std::string choices = fmt::format("{:.500}", fmt::format("{}", fmt::join(books, ", ")));
  if (name.empty()) throw BadInput("there are several books; name one of: " + choices);
  throw NotFound(fmt::format("there is no book \"{}\"; name one of: {}", name, choices));
}

Scope::Scope(const QueryContext& context, const v1::Knowledge& knowledge)
    : events(context.view, ChooseBook(context, knowledge.book())),
      known(Locate(events.log(), knowledge)) {
  RequireCurrentCaches(context.view, book());
}

DateRange::DateRange(const std::string& first, const std::string& as_of)
    : from(DateOr("from", first, Date::Min())), through(DateOr("as-of", as_of, Date::Max())) {
  if (from > through) {
    throw BadInput(fmt::format("from {} is after as-of {}; swap them", first, as_of));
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
  if (const auto& lock = header.standing.locked_through)
    summary.set_locked_through(lock->ToString());
  return summary;
}

}  // namespace accrete

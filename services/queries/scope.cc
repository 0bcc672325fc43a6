#include "services/queries/scope.h"

#include <fmt/format.h>

#include <algorithm>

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

std::unique_ptr<SupposedBook> Supposing(const QueryContext& context, const BookId& book,
                                        const CommitHeader& stored,
                                        const v1::Knowledge& knowledge) {
  if (knowledge.with_events().empty()) return nullptr;
  RequireFewEnough(knowledge.with_events_size(), knowledge.ByteSizeLong());
  auto supposed = std::make_unique<SupposedBook>(context.view, book, stored, context.progress);
  supposed->Send(knowledge.with_events());
  return supposed;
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
    : book_(ChooseBook(context, knowledge.book())),
      stored_(Locate(CommitLog(context.view, book_), knowledge)),
      supposed_(Supposing(context, book_, stored_, knowledge)),
      events(supposed_ ? supposed_->view() : context.view, book_),
      known(supposed_ ? supposed_->head() : stored_) {
  RequireReadableCaches(view(), book_);
}

v1::Basis Scope::basis() const {
  v1::Basis basis = BasisOf(book_, stored_);
  if (!supposed_) return basis;
  basis.set_currency(currency().code());
  basis.set_supposed_events(static_cast<uint32_t>(known.summary.events - stored_.summary.events));
  return basis;
}

uint64_t Scope::CommitFor(Date day) const {
  return day <= known.summary.locked_through ? LockHistory(events, known.number).CommitFor(day)
                                             : known.number;
}

BookTerms Scope::terms(Date day) const {
  return TermsAt(events, CommitFor(day)).value_or(BookTerms());
}

std::string Scope::PageToken(EntryRef next) const { return Page::Token(stored_.number, next); }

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

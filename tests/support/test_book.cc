#include "tests/support/test_book.h"

#include <fmt/format.h>

#include "services/engine/submit.h"
#include "tests/support/events.h"

namespace accrete {

int64_t Cents(const std::string& amount) { return Currency::ParseTotal(amount).minor(); }

v1::Receipt SendLines(Overlay& store, const TextLines& lines, const std::string& sender) {
  if (lines.empty()) return {};
  std::vector<v1::Event> events(lines.size());
  std::vector<const v1::Event*> pointers;
  JsonReader reader;
  for (size_t i = 0; i < lines.size(); ++i) {
    reader.Read(lines[i], events[i]);
    pointers.push_back(&events[i]);
  }
  return Submit(store, {.events = WireEvents(pointers).events(),
                        .sender = sender,
                        .time_micros = NowMicros()})
      .at(0);
}

BalanceMap BalancesOf(const v1::GetBalancesResponse& response) {
  BalanceMap balances;
  for (const v1::Balance& balance : response.balances()) {
    std::string key = balance.account();
    for (const std::string& part :
         {balance.group(), balance.portfolio(), balance.lot(), balance.pool(), balance.step()}) {
      if (!part.empty()) key += " " + part;
    }
    balances[key] += Cents(balance.balance());
  }
  return balances;
}

std::string Supposing(const TextLines& lines, const std::string& more) {
  return fmt::format(",'knowledge':{{'with_events':[{}]{}}}", fmt::join(lines, ","), more);
}

TextLines AsLines(const google::protobuf::RepeatedPtrField<v1::Event>& events) {
  TextLines lines;
  for (const v1::Event& event : events) lines.push_back(ToJson(event));
  return lines;
}

TextLines Through(TextLines lines, const std::string& day) {
  std::erase_if(lines,
                [&](const std::string& line) { return FromJson<v1::Event>(line).date() > day; });
  return lines;
}

std::string TestBook::RefusalOf(const TextLines& lines) {
  try {
    Send(lines);
    return "";
  } catch (const BadInput& bad) {
    return bad.what();
  }
}

void TestBook::Post(const std::string& date, const std::string& debit, const std::string& credit,
                    const std::string& amount, const std::string& more) {
  const std::string id = date + debit + credit;
  Send({ev::Event(id, date,
                  "'manual_entry_proposed':{'reason':'By hand.','lines':[{'account':'" + debit +
                      "','debit':'" + amount + "'},{'account':'" + credit + "','credit':'" +
                      amount + "'}]" + more + "}")});
  Send({ev::Event("approves " + id, date, "'manual_entry_approved':{'id':'" + id + "'}")}, "bob");
}

BalanceMap TestBook::Balances(const std::string& as_of, const std::string& more) const {
  return BalancesOf(Ask<v1::GetBalancesRequest>("{'as_of':'" + as_of + "'" + more + "}"));
}

double TestBook::Sum(const std::string& account, const std::string& as_of,
                     const std::string& more) const {
  int64_t cents = 0;
  for (const auto& [name, balance] : Balances(as_of, more)) {
    if (IsWithin(name, account)) cents += balance;
  }
  return static_cast<double>(cents) / 100;
}

v1::GroupMeasurement TestBook::Group(const std::string& as_of, const std::string& group) const {
  const auto response =
      Ask<v1::ListGroupsRequest>("{'as_of':'" + as_of + "','filter':{'group':'" + group + "'}}");
  return response.groups().empty() ? v1::GroupMeasurement() : response.groups(0);
}

std::vector<v1::JournalEntry> TestBook::Journal(const std::string& fields) const {
  auto request = FromJson<v1::ListEntriesRequest>("{" + fields + "}");
  std::vector<v1::JournalEntry> entries;
  do {
    const v1::ListEntriesResponse page = Answer({store_}, request);
    entries.insert(entries.end(), page.entries().begin(), page.entries().end());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return entries;
}

Disclosure TestBook::Disclose(const std::string& key, const std::string& fields) const {
  const auto response = Ask<v1::GetDisclosuresRequest>("{'only':['" + key + "']," + fields + "}");
  Disclosure lines;
  for (const v1::Statement::Line& line : response.statements(0).lines()) {
    for (const std::string& amount : line.amounts()) {
      if (!amount.empty()) lines[line.key()].push_back(Cents(amount));
    }
  }
  return lines;
}

Disclosure TestBook::BalanceSheet(const std::string& as_of, const std::string& more) const {
  const auto report =
      Ask<v1::GetReportRequest>("{'periods':{'as_of':'" + as_of + "'}" + more + "}");
  Disclosure lines;
  for (const v1::Statement::Line& line : report.statements(2).lines())
    lines[line.key()] = {Cents(*line.amounts().rbegin())};
  return lines;
}

std::map<std::string, double> TestBook::UnderIfrs18(const std::string& as_of) const {
  const auto report =
      Ask<v1::GetReportRequest>("{'layout':'LAYOUT_IFRS18','periods':{'as_of':'" + as_of + "'}}");
  std::map<std::string, double> lines;
  for (const v1::Statement& statement : report.statements()) {
    for (const v1::Statement::Line& line : statement.lines()) {
      if (!lines.emplace(line.key(), std::stod(*line.amounts().rbegin())).second)
        throw std::logic_error("two lines have the key " + line.key());
    }
  }
  return lines;
}

std::map<std::string, std::string> TestBook::Pending(const std::string& fields) const {
  std::map<std::string, std::string> reasons;
  const auto response = Ask<v1::ListPendingRequest>("{" + fields + "}");
  for (const v1::PendingEvent& pending : response.pending()) {
    reasons[pending.event().id()] += pending.reason();
  }
  return reasons;
}

BalanceMap TestBook::ByDay() const {
  BalanceMap sums;
  for (const v1::JournalEntry& entry : Journal()) {
    for (const auto& posting : entry.postings()) {
      sums[entry.date() + " " + entry.group() + entry.lot() + " " + entry.portfolio() +
           entry.pool() + " " + entry.step() + " " + posting.account()] += Cents(posting.amount());
    }
  }
  std::erase_if(sums, [](const auto& item) { return item.second == 0; });
  return sums;
}

TestBook At(double rate, const TextLines& events) {
  TestBook book({ev::Open(), ev::Rate("2021-01-01", rate)});
  book.Send(events);
  return book;
}

double Csm(const TestBook& book, const std::string& date) {
  return -book.Sum("liability:lrc:csm", date);
}

}  // namespace accrete

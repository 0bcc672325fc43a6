// diff and explain.
#include <fmt/core.h>

#include "ledger/currency.h"
#include "services/cli/commands/commands.h"
#include "services/cli/documents/plain_text.h"
#include "services/cli/paging.h"
#include "services/cli/requests.h"

namespace accrete::commands {
namespace {

using Explanation = v1::ExplainEntryResponse;

Sheet::Row CauseCells(const v1::DiffResponse::Cause& cause) {
  const v1::EventLabel& event = cause.event();
  if (cause.has_event()) {
    return {NameOf(event), event.kind(), event.date(), std::to_string(event.commit()),
            cause.change()};
  }
  return {"",
          cause.rules_upgrade() ? "rules upgrade"
                                : Counted(cause.other_entries(), "other entry", "other entries"),
          "", "", cause.change()};
}

Exit ExplainBalance(const Console& console, const QueryOptions& query) {
  Sheet table(console.out, query.format,
              {{"entry"},
               {"date"},
               {"step"},
               {"subject"},
               {"event"},
               {"account"},
               {"amount", Sheet::Kind::kAmount},
               {"running_total", Sheet::Kind::kAmount},
               {"remark"}});
  Money total;
  PrintPages(console, query, NewRequest<v1::ListEntriesRequest>(query), "entries", EntriesOf,
             &table, [&](const v1::JournalEntry& entry) {
               const Currency currency = Currency::FromCode(entry.currency());
               for (const auto& posting : entry.postings()) {
                 if (!IsWithin(posting.account(), query.account)) continue;
                 total += Currency::ParseTotal(posting.amount());
                 table.Add({entry.id(), entry.date(), entry.step(), entry.group() + entry.lot(),
                            NameOf(entry.event()), posting.account(), posting.amount(),
                            currency.Format(total), RemarkOn(entry)});
               }
             });
  return Exit::kDone;
}

// Prints the sections of an entry's explanation. As CSV they are blocks, to paste into a sheet.
class Sections {
 public:
  explicit Sections(const Console& console, const QueryOptions& query)
      : console_(console), format_(query.format) {}

  void Print(const Explanation& explanation) const {
    Summary(explanation);
    Postings("Posted", explanation.entry().postings());
    Postings("Recalculated in all", explanation.recalculated());
    Figures(explanation);
    for (const Explanation::Schedule& schedule : explanation.schedules()) Schedule(schedule);
    Sheet events = Start({{"Events"}});
    for (const v1::Event& event : explanation.events()) events.Add({ToJson(event)});
    events.Flush();
  }

 private:
  [[nodiscard]] Sheet Start(std::vector<Sheet::Column> columns) const {
    console_.out << '\n';
    return {console_.out, format_, std::move(columns)};
  }

  // CSV has every digit.
  [[nodiscard]] std::string Number(double value, int decimals) const {
    if (format_ == Format::kCsv) return fmt::format("{}", value);
    return fmt::format("{:.{}f}", value + 0.0, decimals);
  }

  void Summary(const Explanation& explanation) const {
    const v1::JournalEntry& entry = explanation.entry();
    const v1::CommitSummary& commit = explanation.posted_in();
    Sheet table(console_.out, format_, {{"Entry"}, {entry.id()}});
    const std::vector<Sheet::Row> rows = {{"Date", entry.date()},
                                          {"Step", entry.step()},
                                          {"Group", entry.group()},
                                          {"Lot", entry.lot()},
                                          {"Remark", RemarkOn(entry)},
                                          {"Rule", explanation.rule()},
                                          {"Source", explanation.source()},
                                          {"Commit", fmt::format("{}, by {} at {}", commit.commit(),
                                                                 commit.sender(), commit.time())}};
    for (const Sheet::Row& row : rows) {
      if (!row[1].empty()) table.Add(row);
    }
    table.Flush();
  }

  void Postings(
      const std::string& title,
      const google::protobuf::RepeatedPtrField<v1::JournalEntry::Posting>& postings) const {
    if (postings.empty()) return;
    Sheet table = Start({{title}, {"debit is positive", Sheet::Kind::kAmount}});
    for (const auto& posting : postings) table.Add({posting.account(), posting.amount()});
    table.Flush();
  }

  void Figures(const Explanation& explanation) const {
    if (explanation.figures().empty()) return;
    Sheet table = Start({{"Working"}, {"", Sheet::Kind::kNumber}});
    for (const Explanation::Figure& figure : explanation.figures()) {
      std::string value = figure.text();
      if (figure.has_amount()) value = Number(figure.amount(), 4);
      if (figure.has_number()) value = Number(figure.number(), 10);
      table.Add({figure.label(), value});
    }
    table.Flush();
  }

  void Schedule(const Explanation::Schedule& schedule) const {
    std::vector<Sheet::Column> columns = {{schedule.title()},
                                          {"kind"},
                                          {"amount", Sheet::Kind::kNumber},
                                          {"years", Sheet::Kind::kNumber}};
    for (const std::string& curve : schedule.curves())
      columns.push_back({"factor: " + curve, Sheet::Kind::kNumber});
    Sheet table = Start(std::move(columns));
    for (const Explanation::Schedule::Row& flow : schedule.rows()) {
      Sheet::Row row = {flow.date(), flow.kind(), Number(flow.amount(), 4),
                        Number(flow.years(), 6)};
      for (const double factor : flow.discount_factors()) row.push_back(Number(factor, 10));
      table.Add(std::move(row));
    }
    table.Flush();
  }

  const Console& console_;
  Format format_;
};

struct DiffCommand : Command {
  std::string since;
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("diff", "What changed between two states of knowledge, and why")
        .Example("--store books --since 1 --as-of 2021-12-31")
        .Narrowing("--since", since, "COMMIT|TIME", "The earlier state")
        .Required()
        .Query(query)
        .AsOf(query.as_of)
        .ByAnything(query);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    using enum Sheet::Kind;
    auto request = NewRequest<v1::DiffRequest>(query);
    const v1::Knowledge earlier = KnowledgeOf("", since);
    if (earlier.has_commit()) request.set_since_commit(earlier.commit());
    if (earlier.has_time()) request.set_since_time(earlier.time());
    const v1::DiffResponse response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    const bool readable = query.format == Format::kTable;
    if (readable)
      console.out << fmt::format("Changes since commit {}. ", response.since().commit());
    PrintBasis(console, query, response.basis());
    Sheet table(console.out, query.format,
                {{"account"},
                 {"before", kAmount},
                 {"after", kAmount},
                 {"change", kAmount},
                 {"event"},
                 {"kind"},
                 {"date"},
                 {"commit", kNumber},
                 {"share", kAmount}});
    for (const v1::DiffResponse::Change& change : response.changes()) {
      Sheet::Row start = {change.account(), change.before(), change.after(), change.change()};
      for (const v1::DiffResponse::Cause& cause : change.causes()) {
        Sheet::Row row = start;
        std::ranges::move(CauseCells(cause), std::back_inserter(row));
        table.Add(std::move(row));
        if (readable) start.assign(start.size(), "");
      }
    }
    table.Flush();
    return Exit::kDone;
  }
};

struct ExplainCommand : Command {
  std::string entry;
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("explain", "The working behind an entry, or the entries behind a balance")
        .Example("--store books 1.4")
        .Example("--store books --account liability:lrc:csm")
        .Value("ENTRY,--entry", entry, "ID", "An entry's id, such as 3.17")
        .Query(query)
        .AsOf(query.as_of)
        .From(query.from)
        .ByAnything(query)
        .Policy(query.policy);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    if (entry.empty() == query.account.empty()) {
      throw BadInput("give either an entry's id, or --account for the entries behind a balance");
    }
    if (entry.empty()) return ExplainBalance(console, query);
    auto request = NewRequest<v1::ExplainEntryRequest>(query);
    request.set_entry_id(entry);
    const Explanation response = query.connection.Open(console.progress)->Ask(request);
    if (PrintedJson(console, query.format, response)) return Exit::kDone;
    PrintBasis(console, query, response.basis());
    Sections(console, query).Print(response);
    PrintNotes(console, query.format, response.notes());
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Diff() { return std::make_unique<DiffCommand>(); }
std::unique_ptr<Command> Explain() { return std::make_unique<ExplainCommand>(); }

}  // namespace accrete::commands

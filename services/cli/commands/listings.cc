// journal, pending, commits and events.
#include <fmt/format.h>

#include <algorithm>

#include "services/cli/commands/commands.h"
#include "services/cli/documents/plain_text.h"
#include "services/cli/paging.h"
#include "services/cli/requests.h"
#include "services/events/content.h"

namespace accrete::commands {
namespace {

void AddReadable(Sheet& table, const v1::JournalEntry& entry) {
  Sheet::Row start = {entry.id(), entry.date(), entry.step(), entry.group() + entry.lot(),
                      NameOf(entry.event())};
  std::string remark = RemarkOn(entry);
  std::string policy = entry.policy();
  for (const auto& posting : entry.postings()) {
    const bool credit = posting.amount().starts_with('-');
    Sheet::Row row = std::exchange(start, Sheet::Row(start.size()));
    row.insert(row.end(), {posting.account(), credit ? "" : posting.amount(),
                           credit ? posting.amount().substr(1) : "", std::exchange(remark, ""),
                           std::exchange(policy, "")});
    table.Add(std::move(row));
  }
}

void AddCsv(Sheet& table, const v1::JournalEntry& entry) {
  for (const auto& posting : entry.postings()) {
    table.Add({entry.id(), std::to_string(entry.commit()), entry.date(), entry.step(),
               entry.group(), entry.portfolio(), entry.lot(), entry.pool(), entry.event().source(),
               entry.event().id(), posting.account(), posting.amount(), entry.currency(),
               entry.rules_upgrade() ? "rules upgrade" : NameOf(entry.corrected_by()),
               entry.deferred_from(), entry.memo(), entry.policy()});
  }
}

struct JournalCommand : Command {
  QueryOptions query;
  std::string event;
  std::string source;

  void Declare(Flags& flags) override {
    flags.Name("journal", "The entries, in the order in which they were written")
        .Example("--store books --from 2021-01-01 --format beancount")
        .Query(query, {{"hledger", Format::kHledger}, {"beancount", Format::kBeancount}})
        .AsOf(query.as_of)
        .From(query.from)
        .ByAnything(query)
        .Policy(query.policy)
        .Narrowing("--event", event, "ID", "Only what this event posted or corrected")
        .Narrowing("--source", source, "NAME", "Of that event");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::ListEntriesRequest>(query);
    request.set_event_id(event);
    request.set_event_source(source);
    const Format format = query.format;
    const auto print = [&](auto journal) {
      PrintPages(console, query, request, "entries", EntriesOf, nullptr,
                 [&](const v1::JournalEntry& entry) { console.out << journal(entry); });
      return Exit::kDone;
    };
    if (format == Format::kHledger) return print(HledgerJournal());
    if (format == Format::kBeancount) return print(BeancountJournal());
    const bool csv = format == Format::kCsv;
    using Columns = std::vector<Sheet::Column>;
    Sheet table(console.out, format,
                csv ? Columns{{"entry"},
                              {"commit"},
                              {"date"},
                              {"step"},
                              {"group"},
                              {"portfolio"},
                              {"lot"},
                              {"pool"},
                              {"source"},
                              {"event"},
                              {"account"},
                              {"amount"},
                              {"currency"},
                              {"corrected_by"},
                              {"deferred_from"},
                              {"memo"},
                              {"policy"}}
                    : Columns{{"entry"},
                              {"date"},
                              {"step"},
                              {"group or lot"},
                              {"event"},
                              {"account"},
                              {"debit", Sheet::Kind::kAmount},
                              {"credit", Sheet::Kind::kAmount},
                              {""},
                              {"policy"}});
    PrintPages(console, query, request, "entries", EntriesOf, &table,
               [&](const v1::JournalEntry& entry) { (csv ? AddCsv : AddReadable)(table, entry); });
    return Exit::kDone;
  }
};

struct PendingCommand : Command {
  QueryOptions query;

  void Declare(Flags& flags) override {
    flags.Name("pending", "The events that cannot apply yet, with the reasons")
        .Example("--store books")
        .Query(query)
        .AsOf(query.as_of)
        .ByName(query);
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    Sheet table(console.out, query.format,
                {{"source"},
                 {"event"},
                 {"kind"},
                 {"date"},
                 {"commit", Sheet::Kind::kNumber},
                 {"subject"},
                 {"reason"}});
    PrintPages(
        console, query, NewRequest<v1::ListPendingRequest>(query), "pending",
        [](const v1::ListPendingResponse& page) -> const auto& { return page.pending(); }, &table,
        [&](const v1::PendingEvent& pending) {
          const v1::EventLabel& event = pending.event();
          table.Add({event.source(), event.id(), event.kind(), event.date(),
                     std::to_string(event.commit()), pending.subject(), pending.reason()});
        });
    return Exit::kDone;
  }
};

struct CommitsCommand : Command {
  QueryOptions query;
  uint64_t since = 0;

  void Declare(Flags& flags) override {
    flags.Name("commits", "Who committed what, and when")
        .Example("--store books")
        .Query(query)
        .Value("--since", since, "COMMIT", "Only those after this one");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    using enum Sheet::Kind;
    Sheet table(console.out, query.format,
                {{"commit", kNumber},
                 {"time"},
                 {"sender"},
                 {"kind"},
                 {"rules", kNumber},
                 {"events", kNumber},
                 {"entries", kNumber},
                 {"locked_through"},
                 {"hash"}});
    auto request = NewRequest<v1::ListCommitsRequest>(query);
    request.set_since_commit(since);
    PrintPages(
        console, query, request, "commits",
        [](const v1::ListCommitsResponse& page) -> const auto& { return page.commits(); }, &table,
        [&](const v1::CommitSummary& commit) {
          table.Add({std::to_string(commit.commit()), commit.time(), commit.sender(),
                     commit.rules_upgrade() ? "upgrade" : "events",
                     std::to_string(commit.rules_version()), std::to_string(commit.events()),
                     std::to_string(commit.entries()), commit.locked_through(), commit.hash()});
        });
    return Exit::kDone;
  }
};

struct EventsCommand : Command {
  QueryOptions query;
  std::string id;
  std::string source;

  void Declare(Flags& flags) override {
    flags.Name("events", "The events as they were received")
        .Example("--store books --format jsonl")
        .Query(query, {{"jsonl", Format::kJsonLines}})
        .AsOf(query.as_of)
        .From(query.from)
        .ByName(query)
        .Policy(query.policy)
        .Narrowing("--id", id, "ID", "Only this event, of --source")
        .Narrowing("--source", source, "NAME", "Only this source");
  }

  [[nodiscard]] Exit Run(const Console& console) const override {
    auto request = NewRequest<v1::ListEventsRequest>(query);
    request.set_id(id);
    request.set_source(source);
    const bool lines = query.format == Format::kJsonLines;
    Sheet table(
        console.out, query.format,
        {{"commit", Sheet::Kind::kNumber}, {"source"}, {"event"}, {"date"}, {"kind"}, {"content"}});
    PrintPages(
        console, query, request, "events",
        [](const v1::ListEventsResponse& page) -> const auto& { return page.events(); },
        lines ? nullptr : &table,
        [&](const v1::ListEventsResponse::Item& item) {
          const v1::Event& event = item.event();
          if (lines) {
            console.out << ToJson(event) << '\n';
            return;
          }
          const auto* payload = v1::Event::descriptor()->FindFieldByNumber(event.payload_case());
          if (payload == nullptr)
            throw Failure("the server has newer kinds of event; use a newer accrete");
          table.Add({std::to_string(item.commit()), event.source(), event.id(), event.date(),
                     KindOf(event),
                     ToJson(v1::Event::GetReflection()->GetMessage(event, payload))});
        });
    return Exit::kDone;
  }
};

}  // namespace

std::unique_ptr<Command> Journal() { return std::make_unique<JournalCommand>(); }
std::unique_ptr<Command> Pending() { return std::make_unique<PendingCommand>(); }
std::unique_ptr<Command> Commits() { return std::make_unique<CommitsCommand>(); }
std::unique_ptr<Command> Events() { return std::make_unique<EventsCommand>(); }

}  // namespace accrete::commands

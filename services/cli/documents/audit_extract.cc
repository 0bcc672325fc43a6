#include "services/cli/documents/audit_extract.h"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <set>
#include <utility>

#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "ledger/currency.h"
#include "ledger/log/sha256.h"
#include "projections/exports/csv.h"
#include "services/cli/documents/plain_text.h"
#include "services/events/content.h"
#include "services/events/json.h"
#include "services/support/output_file.h"

namespace accrete {
namespace {

using ExtractRow = std::vector<std::string>;

// "2021-12-31" is "20211231", and a time loses its colons.
std::string Digits(std::string text) {
  std::erase_if(text, [](char c) { return c == '-' || c == ':'; });
  return text;
}

// Writes a table, and lists it in the manifest.
class ExtractTable {
 public:
  ExtractTable(const std::filesystem::path& directory, const std::string& name,
               const ExtractRow& headings)
      : out_(directory / name, std::ios::binary) {
    file_.set_name(name);
    Add(headings);
    file_.set_rows(0);
  }

  void Add(const ExtractRow& row) {
    const std::string line = CsvLine(row);
    out_ << line;
    hash_.Add(line);
    file_.set_rows(file_.rows() + 1);
  }
  void Close(v1::ExtractManifest& manifest) {
    out_.close();
    if (!out_) throw Failure("cannot write " + file_.name() + "; check the disk");
    file_.set_sha256(Hex(hash_.Finish()));
    *manifest.add_files() = file_;
  }

 private:
  std::ofstream out_;
  Sha256 hash_;
  v1::ExtractManifest::File file_;
};

std::string TypeOf(std::string_view account) {
  if (IsWithin(account, chart::kAssets)) return "Assets";
  if (IsWithin(account, chart::kLiabilities)) return "Liabilities";
  if (!IsWithin(account, chart::kProfitOrLoss)) return "Equity";
  return IsWithin(account, chart::kRevenue) || IsWithin(account, chart::kInvestmentIncome)
             ? "Revenue"
             : "Expenses";
}

// The first item of the statements that has the account, whatever its portfolio's side.
std::string CaptionOf(const std::string& account, const v1::GetReportResponse& report) {
  const auto has_it = [&](const auto& parents) {
    return std::any_of(parents.begin(), parents.end(),
                       [&](const std::string& parent) { return IsWithin(account, parent); });
  };
  for (const v1::Statement& statement : report.statements()) {
    for (const v1::Statement::Line& line : statement.lines()) {
      if (line.role() != v1::Statement::Line::ROLE_ITEM) continue;
      if (has_it(line.issued_accounts())) return "Insurance contracts";
      if (has_it(line.held_accounts())) return "Reinsurance contracts";
      if (has_it(line.accounts()) && !has_it(line.except_accounts())) return line.label();
    }
  }
  return "";
}

class Extractor {
 public:
  Extractor(Backend& backend, const ExtractScope& scope, const std::filesystem::path& directory,
            const Progress& progress)
      : backend_(backend),
        scope_(scope),
        directory_(directory),
        progress_(progress),
        currency_(Currency::FromCode(scope.basis.currency())) {}

  v1::ExtractManifest Write() {
    *manifest_.mutable_basis() = scope_.basis;
    manifest_.set_from(scope_.from);
    manifest_.set_as_of(scope_.as_of);
    manifest_.set_checkpoint(scope_.checkpoint);
    Paged(Request<v1::ListCommitsRequest>(), [&](const v1::ListCommitsResponse& page) {
      for (const v1::CommitSummary& commit : page.commits()) commits_[commit.commit()] = commit;
    });
    WriteJournal();
    WriteTrialBalance();
    WriteChart();
    WriteSources();
    WriteEvents();
    WriteCommitsAndSenders();
    WriteManifest();
    return manifest_;
  }

 private:
  struct AccountSums {
    Money opening;
    Money journal;
    Money closing;
  };

  template <typename Asked>
  [[nodiscard]] Asked Request() const {
    Asked request;
    request.mutable_knowledge()->set_book(scope_.basis.book());
    request.mutable_knowledge()->set_commit(scope_.basis.commit());
    if constexpr (requires { request.as_of(); }) request.set_as_of(scope_.as_of);
    if constexpr (requires { request.from(); }) request.set_from(scope_.from);
    return request;
  }
  void Paged(auto request, auto take) {
    request.set_page_size(10'000);
    do {
      const auto page = backend_.Ask(request);
      take(page);
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty());
  }
  [[nodiscard]] ExtractTable Open(const std::string& name, const ExtractRow& headings) const {
    return {directory_, name + ".csv", headings};
  }
  // It is then listed among the commits, and its sender among the users.
  const v1::CommitSummary& Cite(uint64_t commit) {
    cited_.insert(commit);
    return commits_.at(commit);
  }
  void Cite(const v1::EventLabel& event) {
    if (!event.id().empty() && (event.date() < scope_.from || event.date() > scope_.as_of))
      outside_.insert({event.commit(), event.source(), event.id()});
  }
  // A financial year has the number of the calendar year in which it ends.
  [[nodiscard]] ExtractRow PeriodOf(const std::string& day) const {
    const Date date = Date::Parse(day);
    const Date last = scope_.financial_years.LastDayOf(scope_.financial_years.YearOf(date));
    return {std::to_string(last.civil().year),
            fmt::format("M{:02}", 12 - MonthsBetween(date, last))};
  }

  void AddEntry(const v1::JournalEntry& entry, ExtractTable& table, Money& debits) {
    // A manual entry is posted by the commit that approves it.
    const bool approved =
        entry.step() == steps::kManual.name && entry.commit() != entry.event().commit() &&
        (!entry.has_corrected_by() || entry.corrected_by().kind() == "manual_entry_approved");
    const v1::CommitSummary& posted = Cite(entry.commit());
    const v1::CommitSummary& entered = approved ? Cite(entry.event().commit()) : posted;
    const ExtractRow period = PeriodOf(entry.date());
    Cite(entry.event());
    Cite(entry.corrected_by());
    sources_.insert(entry.step());
    for (int number = 1; const v1::JournalEntry::Posting& posting : entry.postings()) {
      const Money amount = Currency::ParseTotal(posting.amount());
      const bool debit = amount > Money();
      accounts_[posting.account()].journal += amount;
      if (debit) debits += amount;
      table.Add({entry.id(),
                 std::to_string(number++),
                 entry.memo(),
                 RemarkOn(entry),
                 entry.step(),
                 entry.book(),
                 Digits(entry.date()),
                 period[0],
                 period[1],
                 posting.account(),
                 currency_.Format(debit ? amount : -amount),
                 debit ? "D" : "C",
                 currency_.code(),
                 entered.sender(),
                 Digits(entered.time().substr(0, 10)),
                 Digits(entered.time().substr(11, 5)),
                 approved ? posted.sender() : "",
                 approved ? Digits(posted.time().substr(0, 10)) : "",
                 entry.group(),
                 entry.portfolio(),
                 entry.lot(),
                 entry.pool(),
                 entry.policy(),
                 std::to_string(entry.commit()),
                 entry.event().source(),
                 entry.event().id(),
                 entry.corrected_by().source(),
                 entry.corrected_by().id()});
    }
  }

  void WriteJournal() {
    ExtractTable table =
        Open(fmt::format("GL_Detail_{}_{}", Digits(scope_.from), Digits(scope_.as_of)),
             {"Journal_ID",
              "Journal_ID_Line_Number",
              "JE_Header_Description",
              "JE_Line_Description",
              "Source",
              "Business_Unit_Code",
              "Effective_Date",
              "Fiscal_Year",
              "Period",
              "GL_Account_Number",
              "Amount",
              "Amount_Credit_Debit_Indicator",
              "Amount_Currency",
              "Entered_By",
              "Entered_Date",
              "Entered_Time",
              "Approved_By",
              "Approved_Date",
              "Segment01",
              "Segment02",
              "Segment03",
              "Segment04",
              "Segment05",
              "Commit",
              "Event_Source",
              "Event_ID",
              "Corrected_By_Source",
              "Corrected_By_ID"});
    Money debits;
    Paged(Request<v1::ListEntriesRequest>(), [&](const v1::ListEntriesResponse& page) {
      for (const v1::JournalEntry& entry : page.entries()) AddEntry(entry, table, debits);
      manifest_.set_entries(manifest_.entries() + static_cast<uint64_t>(page.entries_size()));
      progress_("writing the journal", manifest_.entries(), 0);
    });
    manifest_.set_debits(currency_.Format(debits));
    table.Close(manifest_);
  }

  void WriteTrialBalance() {
    const auto take = [&](const std::string& day, Money AccountSums::*sum) {
      auto request = Request<v1::GetBalancesRequest>();
      request.clear_from();
      request.set_as_of(day);
      const v1::GetBalancesResponse found = backend_.Ask(request);
      for (const v1::Balance& row : found.balances())
        accounts_[row.account()].*sum = Currency::ParseTotal(row.balance());
    };
    if (scope_.from > "1900-01-01")
      take(Date::Parse(scope_.from).PlusDays(-1).ToString(), &AccountSums::opening);
    take(scope_.as_of, &AccountSums::closing);
    ExtractTable table =
        Open("Trial_Balance_" + Digits(scope_.as_of),
             {"GL_Account_Number", "Business_Unit_Code", "Balance_As_Of_Date", "Fiscal_Year",
              "Period", "Amount_Beginning", "Amount_Ending", "Amount_Currency"});
    const ExtractRow period = PeriodOf(scope_.as_of);
    for (const auto& [account, sums] : accounts_) {
      if (sums.opening + sums.journal != sums.closing)
        throw Failure(fmt::format(
            "the journal of {} does not come to its balance; run `accrete verify`", account));
      table.Add({account, scope_.basis.book(), Digits(scope_.as_of), period[0], period[1],
                 currency_.Format(sums.opening), currency_.Format(sums.closing), currency_.code()});
    }
    table.Close(manifest_);
  }

  void WriteChart() {
    ExtractTable table =
        Open("Chart_Of_Accounts", {"GL_Account_Number", "GL_Account_Name", "Account_Type",
                                   "Account_Subtype", "FS_Caption", "GL_Account_Description"});
    for (const auto& [account, sums] : accounts_) {
      const std::optional<std::string> issued = chart::IssuedAccount(account);
      const auto known = std::ranges::find(chart::AllAccounts(), issued.value_or(account),
                                           &chart::AccountInfo::path);
      const std::string_view holds = known != chart::AllAccounts().end() ? known->holds : "";
      table.Add(
          {account, chart::NameOf(account), TypeOf(account),
           chart::NameOf(account.substr(0, account.find(':', account.find(':') + 1))),
           CaptionOf(account, scope_.report),
           fmt::format(
               "{}{}",
               issued && !holds.empty() ? "Reinsurance held, as contracts issued have it: " : "",
               holds)});
    }
    table.Close(manifest_);
  }

  void WriteSources() {
    ExtractTable table = Open(
        "Source_Listing", {"Source", "Source_Description", "System_Manual_Identifier", "Standard"});
    for (const std::string& name : sources_) {
      const StepInfo* found = FindStep(Step(name));
      const StepInfo step = found != nullptr ? *found : StepInfo();
      table.Add({name, std::string(step.rule), found == &steps::kManual ? "M" : "S",
                 std::string(step.source)});
    }
    table.Close(manifest_);
  }

  // Those of the period, and then those of other days that its entries name, or that are pending.
  void WriteEvents() {
    std::map<std::pair<std::string, std::string>, std::string> pending;
    Paged(Request<v1::ListPendingRequest>(), [&](const v1::ListPendingResponse& page) {
      for (const v1::PendingEvent& item : page.pending()) {
        pending.try_emplace({item.event().source(), item.event().id()}, item.reason());
        Cite(item.event());
      }
    });
    ExtractTable table = Open("Events", {"Event_Source", "Event_ID", "Kind", "Effective_Date",
                                         "Commit", "Entered_By", "Pending_Reason", "Content"});
    manifest_.set_pending_events(pending.size());
    uint64_t written = 0;
    const auto add = [&](const v1::ListEventsResponse& page) {
      for (const v1::ListEventsResponse::Item& item : page.events()) {
        const v1::Event& event = item.event();
        const auto waits = pending.find({event.source(), event.id()});
        table.Add({event.source(), event.id(), KindOf(event), Digits(event.date()),
                   std::to_string(item.commit()), Cite(item.commit()).sender(),
                   waits != pending.end() ? waits->second : "", ToJson(event)});
      }
      progress_("writing the events", written += static_cast<uint64_t>(page.events_size()), 0);
    };
    auto request = Request<v1::ListEventsRequest>();
    Paged(request, add);
    request.clear_from();
    request.clear_as_of();
    for (const auto& [commit, source, id] : outside_) {
      request.set_source(source);
      request.set_id(id);
      add(backend_.Ask(request));
    }
    table.Close(manifest_);
  }

  void WriteCommitsAndSenders() {
    ExtractTable table = Open(
        "Commits", {"Commit", "Hash", "Time", "Entered_By", "Rules_Version", "Locked_Through"});
    std::map<std::string, std::vector<const v1::CommitSummary*>> senders;
    Cite(scope_.basis.commit());
    for (const uint64_t number : cited_) {
      const v1::CommitSummary& commit = commits_.at(number);
      senders[commit.sender()].push_back(&commit);
      table.Add({std::to_string(number), commit.hash(), commit.time(), commit.sender(),
                 std::to_string(commit.rules_version()), Digits(commit.locked_through())});
    }
    table.Close(manifest_);
    ExtractTable users =
        Open("User_Listing", {"User_ID", "Commits", "First_Commit_Time", "Last_Commit_Time"});
    for (const auto& [sender, sent] : senders)
      users.Add({sender, std::to_string(sent.size()), sent.front()->time(), sent.back()->time()});
    users.Close(manifest_);
  }

  void WriteManifest() {
    std::string sums;
    const auto list = [&](const std::string& hash, const std::string& name) {
      sums += fmt::format("{}  {}\n", hash, name);
    };
    const auto write = [&](const std::string& name, const std::string& text) {
      ReplaceFile(directory_ / name, text);
      return Hex(Sha256().Add(text).Finish());
    };
    if (!scope_.checkpoint.empty()) {
      v1::ExtractManifest::File& file = *manifest_.add_files();
      file.set_name("commit.checkpoint");
      file.set_sha256(write(file.name(), scope_.checkpoint));
    }
    for (const v1::ExtractManifest::File& file : manifest_.files())
      list(file.sha256(), file.name());
    list(write("manifest.json", ToJson(manifest_, JsonStyle::kDocument)), "manifest.json");
    write("SHA256SUMS", sums);
  }

  Backend& backend_;
  const ExtractScope& scope_;
  const std::filesystem::path& directory_;
  const Progress& progress_;
  Currency currency_;
  v1::ExtractManifest manifest_;
  std::map<uint64_t, v1::CommitSummary> commits_;
  std::set<uint64_t> cited_;
  std::map<std::string, AccountSums> accounts_;
  std::set<std::string> sources_;
  // The commit, the source and the id of each.
  std::set<std::tuple<uint64_t, std::string, std::string>> outside_;
};

}  // namespace

ExtractScope::ExtractScope(Backend& backend, v1::GetReportRequest request)
    : from(request.periods().from()) {
  request.mutable_periods()->set_length(v1::Periods::LENGTH_YEAR);
  request.set_without_checks(true);
  report = backend.Ask(request);
  basis = report.basis();
  if (report.statements().empty() || basis.currency().empty())
    throw BadInput("the book has no entries to extract; ingest some events first");
  as_of = *report.statements(0).columns().rbegin();
  financial_years = {Date::Parse(report.year_start()).civil().month};
  if (from.empty()) from = std::max<std::string>(report.year_start(), "1900-01-01");
}

v1::ExtractManifest WriteAuditExtract(Backend& backend, const ExtractScope& scope,
                                      const std::filesystem::path& directory,
                                      const Progress& progress) {
  return Extractor(backend, scope, directory, progress).Write();
}

}  // namespace accrete

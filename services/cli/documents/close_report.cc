#include "services/cli/documents/close_report.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <map>
#include <utility>

#include "ledger/base/parallel.h"
#include "ledger/chart/accounts.h"
#include "ledger/chart/steps.h"
#include "projections/statements/statements.h"
#include "services/cli/documents/plain_text.h"
#include "services/events/json.h"
#include "services/support/embedded.h"

namespace accrete {
namespace {

constexpr int kMostBars = 40;
// Groups times closes.
constexpr int kMostMeasurementsCompared = 1000;
constexpr size_t kMostEntries = 150'000;
constexpr size_t kMostCashEntries = 10'000;

std::string Quoted(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    const bool plain = static_cast<unsigned char>(c) >= ' ' && c != '"' && c != '\\';
    quoted += plain ? std::string(1, c) : fmt::format("\\u{:04x}", c);
  }
  return quoted + '"';
}

std::string List(const std::vector<std::string>& items) {
  return fmt::format("[{}]", fmt::join(items, ","));
}

// The period's profit and OCI, or all balances, by subject. Each root has an answer of its own, to
// keep them small.
std::vector<v1::GetBalancesResponse> BalancesBySubject(Backend& backend,
                                                       const CloseFigures& figures,
                                                       bool of_period) {
  using Request = v1::GetBalancesRequest;
  constexpr std::array kRoots = {chart::kProfitOrLoss, chart::kOci, chart::kAssets,
                                 chart::kLiabilities, chart::kEquity};
  std::vector<v1::GetBalancesResponse> responses(of_period ? 2 : kRoots.size());
  InParallel(responses.size(), [&](size_t root) {
    auto request = figures.About<Request>();
    if (!of_period) request.clear_from();
    for (const auto by : {Request::DIMENSION_GROUP, Request::DIMENSION_LOT,
                          Request::DIMENSION_PORTFOLIO, Request::DIMENSION_POOL})
      request.add_by(by);
    if (of_period) request.add_by(Request::DIMENSION_STEP);
    request.mutable_filter()->set_account(std::string(kRoots.at(root)));
    responses[root] = backend.Ask(request);
  });
  return responses;
}

// The detail behind the statements. Names repeat so often that rows refer to them by number.
class Detail {
 public:
  Detail(Backend& backend, const CloseFigures& figures) : backend_(backend), figures_(figures) {}

  // Rows of account, group, lot, portfolio or pool, amount and step.
  std::string Balances(const std::vector<v1::GetBalancesResponse>& responses) {
    std::vector<std::string> rows;
    for (const v1::GetBalancesResponse& response : responses) {
      for (const v1::Balance& row : response.balances()) {
        if (Restates(Step(row.step()))) continue;
        rows.push_back(fmt::format("[{},{},{},{},\"{}\",{}]", Number(row.account()),
                                   Number(row.group()), Number(row.lot()),
                                   Number(row.lot().empty() ? row.portfolio() : row.pool()),
                                   row.balance(), Number(row.step())));
      }
    }
    return List(rows);
  }

  // Rows of id, date, step, group, lot, event, remark, whether it restates, and postings. Policy
  // cash is capped apart, since it would crowd out the rest.
  std::string Entries() {
    std::vector<std::string> rows;
    auto measurements = figures_.About<v1::ListEntriesRequest>();
    for (const std::string_view step :
         {steps::kPremium.name, steps::kBenefit.name, steps::kExpense.name}) {
      measurements.add_except_steps(std::string(step));
      auto cash = figures_.About<v1::ListEntriesRequest>();
      cash.mutable_filter()->set_step(std::string(step));
      AddEntries(cash, kMostCashEntries, rows);
    }
    AddEntries(measurements, kMostEntries, rows);
    return List(rows);
  }

  [[nodiscard]] std::string Names() const { return List(names_); }

 private:
  size_t Number(const std::string& name) {
    const auto [found, added] = numbers_.try_emplace(name, names_.size());
    if (added) names_.push_back(Quoted(name));
    return found->second;
  }

  void AddEntries(v1::ListEntriesRequest request, size_t most, std::vector<std::string>& rows) {
    const size_t limit = rows.size() + most;
    request.set_page_size(10'000);
    do {
      const v1::ListEntriesResponse page = backend_.Ask(request);
      for (const v1::JournalEntry& entry : page.entries()) {
        std::string row = fmt::format(
            "[\"{}\",{},{},{},{},{},{},{}", entry.id(), Number(entry.date()), Number(entry.step()),
            Number(entry.group()), Number(entry.lot()), Number(NameOf(entry.event())),
            Number(RemarkOn(entry)), Restates(Step(entry.step())) ? 1 : 0);
        for (const auto& posting : entry.postings())
          row += fmt::format(",{},\"{}\"", Number(posting.account()), posting.amount());
        rows.push_back(row + "]");
      }
      request.set_page_token(page.next_page_token());
    } while (!request.page_token().empty() && rows.size() < limit);
  }

  Backend& backend_;
  const CloseFigures& figures_;
  std::map<std::string, size_t> numbers_;
  std::vector<std::string> names_;
};

// The report from close to close, or in the shortest periods that make few enough bars.
// It counts the `closes` on its way.
v1::GetReportResponse Series(Backend& backend, const CloseFigures& figures, int& closes) {
  auto request = figures.About<v1::GetReportRequest>();
  for (const auto length : {v1::Periods::LENGTH_CLOSE, v1::Periods::LENGTH_QUARTER}) {
    request.mutable_periods()->set_length(length);
    try {
      v1::GetReportResponse series = backend.Ask(request);
      const int bars = series.statements(0).columns_size();
      if (length == v1::Periods::LENGTH_CLOSE) closes = bars;
      if (bars <= kMostBars) return series;
    } catch (const BadInput&) {
      closes = kMostMeasurementsCompared;  // It has too many columns even for a report.
    }
  }
  request.mutable_periods()->set_length(v1::Periods::LENGTH_YEAR);
  return backend.Ask(request);
}

std::string OciAtEach(Backend& backend, const CloseFigures& figures, const v1::Statement& series) {
  auto request = figures.About<v1::GetBalancesRequest>();
  request.clear_from();
  request.mutable_filter()->set_account(std::string(chart::kOci));
  std::vector<std::string> responses;
  for (const std::string& date : series.columns()) {
    request.set_as_of(date);
    responses.push_back(ToJson(backend.Ask(request)));
  }
  return List(responses);
}

std::string RowsOf(const Listing& listing) {
  std::vector<std::string> rows;
  for (std::vector<std::string> cells : listing.rows) {
    std::ranges::transform(cells, cells.begin(), Quoted);
    rows.push_back(List(cells));
  }
  return List(rows);
}

std::string Comparison(Backend& backend, const CloseFigures& figures,
                       const std::vector<v1::Treatment>& treatments) {
  if (treatments.size() < 2) return "null";
  auto request = figures.About<v1::CompareRequest>();
  request.mutable_periods()->set_from(figures.from);
  request.mutable_periods()->set_length(v1::Periods::LENGTH_YEAR);
  request.mutable_treatments()->Add(treatments.begin(), treatments.end());
  return ToJson(backend.Ask(request));
}

}  // namespace

ClosePage CloseReport(Backend& backend, const CloseFigures& figures,
                      const MethodsToCompare& methods, const PageOptions& options) {
  const bool under_ifrs18 = options.layout ? options.layout == v1::LAYOUT_IFRS18
                                           : figures.report.year_start() >= "2027-01-01";
  std::vector<std::pair<std::string_view, std::string>> parts;
  bool left_out = false;
  Detail detail(backend, figures);
  std::string entries;
  std::vector<v1::GetBalancesResponse> movements;
  std::vector<v1::GetBalancesResponse> balances;
  const auto ask_for_series = [&] {
    int closes = 0;
    const v1::GetReportResponse series = Series(backend, figures, closes);
    left_out = !methods.asked_for &&
               int64_t{closes} * figures.groups.groups_size() > kMostMeasurementsCompared;
    parts = {{"series", ToJson(series)},
             {"oci", OciAtEach(backend, figures, series.statements(0))},
             {"comparison", left_out ? "null" : Comparison(backend, figures, methods.treatments)}};
  };
  Together([&] { entries = detail.Entries(); },
           [&] {
             ask_for_series();
             movements = BalancesBySubject(backend, figures, true);
             balances = BalancesBySubject(backend, figures, false);
           });
  parts.emplace_back("entries", std::move(entries));
  parts.emplace_back("movements", detail.Balances(movements));
  parts.emplace_back("balances", detail.Balances(balances));
  // The names come after those, when they are complete.
  parts.emplace_back("names", detail.Names());
  parts.insert(parts.end(), {{"from", Quoted(figures.from)},
                             {"asOf", Quoted(figures.as_of)},
                             {"selection", Quoted(figures.Selection())},
                             {"units", Quoted(options.units)},
                             {"underIfrs18", under_ifrs18 ? "true" : "false"},
                             {"report", ToJson(figures.report)},
                             {"ifrs18", ToJson(figures.ifrs18)},
                             {"analysis", ToJson(figures.analysis)},
                             {"holdings", ToJson(figures.holdings)},
                             {"trialBalance", RowsOf(figures.trial_balance)},
                             {"disclosures", ToJson(figures.disclosures)},
                             {"groups", ToJson(figures.groups)},
                             {"checks", ToJson(figures.checks)},
                             {"whyNoComparison",
                              Quoted(left_out ? kMethodsLeftOut : "No methods were compared.")}});
  std::string data;
  for (const auto& [name, json] : parts) {
    data += fmt::format("{}\"{}\":", data.empty() ? '{' : ',', name);
    // No text can then end the element that holds it.
    for (const char c : json)
      data += c == '<' ? std::string_view("\\u003c") : std::string_view(&c, 1);
  }

  std::string script = "\"use strict\";\n";
  for (const char* file : {"shared.js", "figures.js", "words.js", "tables.js", "charts.js",
                           "drill.js", "summary.js", "statements.js", "listings.js", "page.js"})
    script += EmbeddedFile(file);
  std::string page(EmbeddedFile("page.html"));
  const auto fill = [&](std::string_view mark, std::string_view text) {
    page.replace(page.find(mark), mark.size(), text);
  };
  fill("/*STYLE*/", std::string(EmbeddedFile("shared.css")).append(EmbeddedFile("page.css")));
  fill("/*SCRIPT*/", script);
  fill("/*DATA*/", data + "}");
  return {std::move(page), left_out};
}

}  // namespace accrete

#include "projections/exports/gl_layouts.h"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

#include "projections/exports/csv.h"

namespace accrete {
namespace {

using CsvRow = std::vector<std::string>;

std::string Or(const std::string& given, const char* otherwise) {
  return given.empty() ? otherwise : given;
}

std::string Written(Date date, std::string format) {
  const std::string iso = date.ToString();
  for (const auto& [field, at] :
       {std::pair<std::string_view, size_t>{"YYYY", 0}, {"MM", 5}, {"DD", 8}}) {
    const size_t found = format.find(field);
    if (found == std::string::npos)
      throw BadInput(fmt::format("the date format lacks {}; write it as in DD/MM/YYYY", field));
    format.replace(found, field.size(), iso, at, field.size());
  }
  return format;
}

// The side that is not used is blank.
std::string Debit(const GlBatch& batch, Money amount) {
  return amount > Money() ? batch.last.summary.currency.Format(amount) : "";
}
std::string Credit(const GlBatch& batch, Money amount) { return Debit(batch, -amount); }

const std::string& CurrencyOf(const GlBatch& batch) { return batch.last.summary.currency.code(); }

CsvRow Joined(CsvRow row, const CsvRow& more) {
  row.insert(row.end(), more.begin(), more.end());
  return row;
}

// "cost_centre" is "Cost Centre".
std::string Titled(std::string name) {
  std::ranges::replace(name, '_', ' ');
  for (size_t i = 0; i < name.size(); ++i) {
    if (i == 0 || name[i - 1] == ' ')
      name[i] = static_cast<char>(std::toupper(static_cast<unsigned char>(name[i])));
  }
  return name;
}

}  // namespace

std::string AsPlainCsv(const GlBatch& batch, const GlSettings& settings) {
  CsvRow header = {"batch", "journal", "date"};
  for (const std::string& segment : batch.segments) header.push_back("gl_" + segment);
  std::string file = CsvLine(Joined(header, {"currency", "debit", "credit"}));
  for (const auto& [id, date, lines] : batch.journals) {
    const CsvRow start = {batch.name, id, Written(date, Or(settings.date_format, "YYYY-MM-DD"))};
    for (const auto& [account, amount] : lines) {
      file += CsvLine(Joined(Joined(start, account),
                             {CurrencyOf(batch), Debit(batch, amount), Credit(batch, amount)}));
    }
  }
  return file;
}

// The columns go by position, from 1, and there is no header.
std::string AsOracleImport(const GlBatch& batch, const GlSettings& settings) {
  constexpr size_t kLongestName = 25;
  constexpr int64_t kMicrosInADay = 86'400'000'000;
  if (settings.ledger.empty())
    throw BadInput("Oracle needs the ledger's id or name; give --gl-ledger");
  const auto require_short = [&](const std::string& text) {
    if (text.size() <= kLongestName) return;
    throw BadInput(
        fmt::format("\"{}\" is too long for Oracle; keep it to {} characters", text, kLongestName));
  };
  CsvRow row(95);
  const auto column = [&](size_t number) -> std::string& { return row[number - 1]; };
  const bool by_id = settings.ledger.find_first_not_of("0123456789") == std::string::npos;
  column(1) = "NEW";
  column(by_id ? 2 : 92) = settings.ledger;
  require_short(column(4) = Or(settings.source, "Accrete"));
  require_short(column(5) = Or(settings.category, "Insurance"));
  column(6) = CurrencyOf(batch);
  column(7) = Written(Date::FromDays(static_cast<int32_t>(batch.last.time_micros / kMicrosInADay)),
                      "YYYY/MM/DD");
  column(8) = "A";
  column(43) = column(52) = batch.name;
  column(67) = std::to_string(batch.last.time_micros);
  std::string file;
  for (const auto& [id, date, lines] : batch.journals) {
    column(3) = Written(date, "YYYY/MM/DD");
    column(46) = id;
    for (const auto& [account, amount] : lines) {
      for (size_t i = 0; i < account.size(); ++i) require_short(column(9 + i) = account[i]);
      column(39) = Debit(batch, amount);
      column(40) = Credit(batch, amount);
      file += CsvLine(row);
    }
  }
  return file;
}

std::string AsDynamicsImport(const GlBatch& batch, const GlSettings& settings) {
  std::string file =
      "JOURNALNAME,DESCRIPTION,JOURNALBATCHNUMBER,ACCOUNTTYPE,ACCOUNTDISPLAYVALUE,LINENUMBER,"
      "TRANSDATE,VOUCHER,CURRENCYCODE,DEBITAMOUNT,CREDITAMOUNT\n";
  size_t line = 0;
  for (const auto& [id, date, lines] : batch.journals) {
    for (const auto& [account, amount] : lines) {
      // A hyphen separates the segments, so one within a value is escaped.
      std::string display;
      for (const std::string& value : account) {
        for (const char c : value) (display += c == '-' || c == '\\' ? "\\" : "") += c;
        display += '-';
      }
      display.pop_back();
      file += CsvLine(CsvRow{Or(settings.journal_name, "GenJrn"), batch.name,
                             id.substr(0, id.find('-')), "Ledger", display, std::to_string(++line),
                             Written(date, Or(settings.date_format, "YYYY-MM-DD")), id,
                             CurrencyOf(batch), Debit(batch, amount), Credit(batch, amount)});
    }
  }
  return file;
}

// An amount has ten digits before the point at most, so a larger one takes several lines.
std::string AsNetSuiteImport(const GlBatch& batch, const GlSettings& settings) {
  const Currency& currency = batch.last.summary.currency;
  if (currency.decimals() > 2) {
    throw BadInput(fmt::format("NetSuite takes 2 decimals, and {} has {}; use another layout",
                               currency.code(), currency.decimals()));
  }
  const Money most = currency.Parse("9999999999");
  CsvRow header = {"External ID", "Date"};
  for (const std::string& segment : batch.segments) header.push_back(Titled(segment));
  std::string file = CsvLine(Joined(header, {"Currency", "Debit", "Credit", "Memo"}));
  for (const auto& [id, date, lines] : batch.journals) {
    const CsvRow start = {id, Written(date, Or(settings.date_format, "MM/DD/YYYY"))};
    for (const auto& [account, amount] : lines) {
      for (Money left = amount; !left.zero();) {
        const Money part = std::clamp(left, -most, most);
        file += CsvLine(Joined(Joined(start, account), {currency.code(), Debit(batch, part),
                                                        Credit(batch, part), batch.name}));
        left -= part;
      }
    }
  }
  return file;
}

}  // namespace accrete

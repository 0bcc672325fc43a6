// Profit and equity under shocks, for the contracts beside reinsurance and investments
// (IFRS 17.128).
#include <cctype>

#include "services/queries/notes/note_period.h"
#include "services/queries/outlook/sensitivities.h"

namespace accrete {
namespace {

// "rates+100bp" is "Rates +100bp".
std::string ShockInWords(std::string name) {
  const size_t sign = name.find_last_of("+-");
  if (sign == std::string::npos || sign == 0 ||
      std::isdigit(static_cast<unsigned char>(name[sign + 1])) == 0)
    return name;
  name[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(name[0])));
  return name.insert(sign, " ");
}

}  // namespace

v1::Statement Sensitivity(const NotePeriod& period,
                          const google::protobuf::RepeatedPtrField<v1::Shock>& shocks,
                          std::vector<std::string>& notes) {
  using Change = v1::GetSensitivitiesResponse::Change;
  NoteTable table = period.Begin("sensitivity", "Sensitivity of profit and equity (IFRS 17.128)",
                                 {"Contracts issued", "Reinsurance held", "Investments", "Total"});
  if (period.groups().empty() && period.HoldingsOn(period.through()).empty()) return table.Done();
  auto request = period.About<v1::GetSensitivitiesRequest>(period.through());
  *request.mutable_shocks() = shocks;
  const v1::GetSensitivitiesResponse found =
      SensitivitiesOf(period.inner, request, period.asked.filter.left_out);
  for (const auto& [key, heading, of] :
       {std::tuple("profit:", "Profit before tax", &Change::profit),
        {"equity:", "Equity before tax", &Change::equity},
        {"csm:", "CSM", &Change::csm}}) {
    table.Section(heading);
    for (const v1::GetSensitivitiesResponse::Row& row : found.rows()) {
      NoteTable::Cells cells;
      for (const Change* part :
           {&row.contracts(), &row.reinsurance(), &row.investments(), &row.total()}) {
        const std::string& amount = (part->*of)();
        cells.push_back(amount.empty() ? NoteTable::Cell(kNotStated)
                                       : period.Shown(Currency::ParseTotal(amount).value()));
      }
      table.Item(key + row.shock(), ShockInWords(row.shock()), cells);
    }
  }
  notes.insert(notes.end(), found.notes().begin(), found.notes().end());
  return table.Done();
}

}  // namespace accrete

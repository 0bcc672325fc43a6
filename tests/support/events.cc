#include "tests/support/events.h"

#include <fmt/core.h>

#include <algorithm>

namespace accrete::ev {

std::string Event(const std::string& id, const std::string& date, const std::string& payload) {
  std::string line = fmt::format("{{'id':'{}','book':'demo','date':'{}',{}}}", id, date, payload);
  std::ranges::replace(line, '\'', '"');
  return line;
}

std::string Open(const std::string& currency) {
  return Event("open-" + currency, "2021-01-01", "'book_opened':{'currency':'" + currency + "'}");
}

std::string Rate(const std::string& date, double rate) {
  return Event(
      "curve-" + date, date,
      fmt::format("'curve_published':{{'curve':'market','points':[{{'years':1,'rate':{}}}]}}",
                  rate));
}

std::string Close(const std::string& date) {
  return Event("close-" + date, date, "'period_closed':{}");
}

std::string Lock(const std::string& id, const std::string& date) {
  return Event(id, date, "'period_locked':{}");
}

std::string Reverse(const std::string& id, const std::string& target) {
  return Event(id, "2021-01-01", "'event_reversed':{'id':'" + target + "'}");
}

std::string Premium(const std::string& id, const std::string& date, const std::string& amount,
                    const std::string& group) {
  return Event(id, date, "'premium_received':{'group':'" + group + "','amount':'" + amount + "'}");
}

std::string Flows(const std::string& kind, const std::string& start, const std::string& amounts) {
  return "{'kind':'" + kind + "','start':'" + start + "','step_months':12,'amounts':[" + amounts +
         "]}";
}

std::string On(const std::string& date, const std::string& kind, const std::string& fields) {
  return Event(kind + date, date, "'" + kind + "':{'group':'g'," + fields + "}");
}

std::string Of(const std::string& group, const std::string& date, const std::string& kind,
               const std::string& fields) {
  return Event(group + kind + date, date,
               "'" + kind + "':{'group':'" + group + "'," + fields + "}");
}

std::string OfLot(const std::string& date, const std::string& kind, const std::string& fields) {
  return Event(kind + date, date, "'" + kind + "':{'lot':'b'," + fields + "}");
}

std::string Dollar(const std::string& date, double rate, const std::string& more) {
  return Event(
      "dollar-" + date, date,
      fmt::format("'exchange_rate_published':{{'currency':'USD','rate':{}{}}}", rate, more));
}

std::string InDollars(const std::string& event) {
  return R"({"currency":"USD",)" + event.substr(1);
}

std::string Group(const std::string& fields, const std::string& method) {
  return Event("g", "2021-01-01",
               "'group_recognised':{'group':'g','portfolio':'life','curve':'market','policy':{'"
               "finance_method':'" +
                   method + "'}," + fields + "}");
}

std::string Savings(const std::string& method) {
  return Group(
      "'coverage_end':'2024-01-01','estimates':[{'kind':'PREMIUM','start':'2021-01-01','amounts':["
      "1000]}],"
      "'account':{'rates':[{'from':'2021-01-01','until':'2024-01-01','rate':0.04}]}",
      method);
}

std::string Bond(const std::string& classification, const std::string& cost,
                 const std::string& bond) {
  return Event(
      "b", "2021-01-01",
      fmt::format("'asset_bought':{{'pool':'p','lot':'b','classification':'{}','cost':'{}',"
                  "'bond':{{'curve':'market',{}}}}}",
                  classification, cost, bond));
}

}  // namespace accrete::ev

// Events of the book "demo" as lines of JSON. Single quotes stand for double ones.
#pragma once

#include <string>

namespace accrete::ev {

// `payload` is as in "'period_closed':{}".
std::string Event(const std::string& id, const std::string& date, const std::string& payload);

std::string Open(const std::string& currency = "EUR");
// The flat curve "market", with the id "curve-DATE".
std::string Rate(const std::string& date, double rate);
// With the id "close-DATE".
std::string Close(const std::string& date);
std::string Lock(const std::string& id, const std::string& date);
std::string Reverse(const std::string& id, const std::string& target);
std::string Premium(const std::string& id, const std::string& date, const std::string& amount,
                    const std::string& group = "g");

// A yearly series.
std::string Flows(const std::string& kind, const std::string& start, const std::string& amounts);
// An event of group "g", whose id is its kind and date.
std::string On(const std::string& date, const std::string& kind, const std::string& fields);

// The same for any group, and for lot "b".
std::string Of(const std::string& group, const std::string& date, const std::string& kind,
               const std::string& fields);
std::string OfLot(const std::string& date, const std::string& kind, const std::string& fields);
// The rate of the dollar. `more` is further fields, each after a comma.
std::string Dollar(const std::string& date, double rate, const std::string& more = "");
// The event, with its amounts in dollars.
std::string InDollars(const std::string& event);

// Group "g" on "market" from 1 January 2021, with the id "g". `fields` are the rest of its terms.
std::string Group(const std::string& fields, const std::string& method = "CURRENT");
// That group, expecting 1,000 at once and crediting 4% until 1 January 2024.
std::string Savings(const std::string& method = "CURRENT");
// Lot "b" of pool "p", bought on 1 January 2021, with the id "b". `bond` lacks only its curve.
std::string Bond(const std::string& classification, const std::string& cost,
                 const std::string& bond);

}  // namespace accrete::ev

// A right book with habits, in which to make mistakes. It has the term group "g", the bond "b" of
// 1,000,000, and the dollar bond "usd", and is closed each month from January 2021.
#pragma once

#include <string>
#include <vector>

#include "tests/support/test_book.h"

namespace accrete {

inline constexpr const char* kMarch = "2021-03-31";
inline constexpr const char* kApril = "2021-04-30";
inline constexpr const char* kMay = "2021-05-31";

// A month's curve, dollar rate and price, and then its premium and claim.
TextLines MarketOf(const std::string& month_end);
TextLines CashInMonth(const std::string& month_end);
TextLines MonthOfFeeds(const std::string& month_end);
// Closed to the end of March. The second has April's feeds too.
TextLines ToMarch();
TextLines IntoApril();

TextLines Then(TextLines first, const TextLines& second);

// Each finding as "check subject".
using Found = std::vector<std::string>;
Found FoundIn(const google::protobuf::RepeatedPtrField<v1::Finding>& findings);
// `fields` are those of the request.
Found OpenIn(const TestBook& book, const std::string& fields = "");

}  // namespace accrete

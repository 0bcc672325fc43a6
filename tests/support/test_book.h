// A ledger in memory, on the real write path and the real queries.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "accrete/v1/append.pb.h"
#include "services/events/json.h"
#include "services/queries/backend.h"
#include "tests/support/places.h"

namespace accrete {

// In minor units.
using BalanceMap = std::map<std::string, int64_t>;

// The amounts of each line, by its key. Empty cells are left out.
using Disclosure = std::map<std::string, std::vector<int64_t>>;

int64_t Cents(const std::string& amount);

// A message from JSON, in which single quotes stand for double ones.
template <typename Message>
Message FromJson(std::string json) {
  for (char& c : json) c = c == '\'' ? '"' : c;
  Message message;
  JsonReader().Read(json, message);
  return message;
}

// Commits the lines to `store` as one batch, and returns the first book's receipt.
v1::Receipt SendLines(Overlay& store, const TextLines& lines, const std::string& sender = "alice");

BalanceMap BalancesOf(const v1::GetBalancesResponse& response);

// As a field of a request, after a comma. `more` is further fields of its knowledge, each after
// one.
std::string Supposing(const TextLines& lines, const std::string& more = "");
TextLines AsLines(const google::protobuf::RepeatedPtrField<v1::Event>& events);
// Those dated up to a day.
TextLines Through(TextLines lines, const std::string& day);

class InMemory final : public Backend {
 public:
  explicit InMemory(const View& view) : view_(view) {}

#define ACCRETE_ASK_IN_MEMORY(Name)                                   \
  v1::Name##Response Ask(const v1::Name##Request& request) override { \
    return Answer({view_}, request);                                  \
  }
  ACCRETE_QUERIES(ACCRETE_ASK_IN_MEMORY)

 private:
  const View& view_;
};

class TestBook {
 public:
  TestBook() = default;
  explicit TestBook(const TextLines& lines) { Send(lines); }

  v1::Receipt Send(const TextLines& lines, const std::string& sender = "alice") {
    return SendLines(store_, lines, sender);
  }
  // A manual entry of two lines, with its approval. `more` is further fields, each after a comma.
  void Post(const std::string& date, const std::string& debit, const std::string& credit,
            const std::string& amount, const std::string& more = "");
  // Why the lines are refused, or "" if they are stored.
  std::string RefusalOf(const TextLines& lines);

  template <typename Request>
  [[nodiscard]] auto Ask(const std::string& json) const {
    return Answer({store_}, FromJson<Request>(json));
  }

  // `more` is further fields of the request, each after a comma.
  [[nodiscard]] BalanceMap Balances(const std::string& as_of, const std::string& more = "") const;
  // An account with those below it, in major units of a currency that has cents.
  [[nodiscard]] double Sum(const std::string& account, const std::string& as_of,
                           const std::string& more = "") const;
  [[nodiscard]] v1::GroupMeasurement Group(const std::string& as_of,
                                           const std::string& group = "") const;
  [[nodiscard]] std::vector<v1::JournalEntry> Journal(const std::string& fields = "") const;
  [[nodiscard]] Disclosure Disclose(const std::string& key, const std::string& fields) const;
  // Of the report, on one day.
  [[nodiscard]] Disclosure BalanceSheet(const std::string& as_of,
                                        const std::string& more = "") const;
  // Every line of its last column, in major units.
  [[nodiscard]] std::map<std::string, double> UnderIfrs18(const std::string& as_of) const;
  // The reasons, by event id.
  [[nodiscard]] std::map<std::string, std::string> Pending(const std::string& fields = "") const;

  // Of the journal: each day's movements by account, subject and step.
  [[nodiscard]] BalanceMap ByDay() const;
  // Why the request is refused, or "" if it is answered.
  template <typename Request>
  [[nodiscard]] std::string RefusalOf(const std::string& json) const {
    try {
      static_cast<void>(Ask<Request>(json));
      return "";
    } catch (const BadInput& bad) {
      return bad.what();
    }
  }

  [[nodiscard]] Overlay& store() { return store_; }

 private:
  Overlay store_;
};

// The ends of the first years of a test's book.
inline constexpr const char* kYear1 = "2021-12-31";
inline constexpr const char* kYear2 = "2022-12-31";
inline constexpr const char* kYear3 = "2023-12-31";

// The tolerance of a figure that is rounded to cents.
inline constexpr double kCent = 0.0101;

// A book in euros, whose curve "market" is flat from 1 January 2021.
TestBook At(double rate, const TextLines& events);
double Csm(const TestBook& book, const std::string& date);

}  // namespace accrete

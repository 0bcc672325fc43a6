// A test with a directory of its own, and a store in it.
#pragma once

#include <gtest/gtest.h>

#include "tests/support/events.h"
#include "tests/support/places.h"
#include "tests/support/program/process.h"

namespace accrete {

class WithStore : public testing::Test {
 protected:
  [[nodiscard]] std::string Path(const std::string& name) const { return scratch.path() / name; }
  [[nodiscard]] std::string File(const TextLines& lines) const {
    return WriteLines(Path("in.jsonl"), lines);
  }
  [[nodiscard]] Result Ingest(const TextLines& lines, const Words& more = {}) const {
    return Cli(Words{"ingest", "--store", store, File(lines)} + more);
  }
  void Load(const TextLines& lines) const { EXPECT_EQ(Ingest(lines).status, 0); }
  // The output of a command on the store.
  [[nodiscard]] std::string Ask(const Words& words) const {
    return Output(words + Words{"--store", store});
  }

  // A savings group through its first year.
  static TextLines Year() {
    return {ev::Open(), ev::Rate("2021-01-01", 0.05), ev::Savings(),
            ev::Premium("p", "2021-01-01", "1000"), ev::Close("2021-12-31")};
  }

  ScratchDirectory scratch;
  std::string store = Path("store");
};

// The same events for another book.
inline TextLines InBook(const std::string& book, TextLines lines) {
  for (std::string& line : lines) line.replace(line.find("\"demo\""), 6, '"' + book + '"');
  return lines;
}

}  // namespace accrete

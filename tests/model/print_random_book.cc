// Prints a random book as JSON Lines, for the model to be held against.
#include <iostream>
#include <string>

#include "tests/support/random_book.h"
#include "tests/support/random_fund.h"
#include "tests/support/random_insurer.h"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const std::string kind = words.size() == 2 ? words[1] : "";
  if (words.size() != 1 && kind != "every-model" && kind != "fund" && kind != "insurer") {
    std::cerr << "usage: print_random_book SEED [every-model | fund | insurer]\n";
    return 2;
  }
  const int seed = std::stoi(words[0]);
  accrete::TextLines lines;
  if (kind == "fund") {
    lines = accrete::RandomFund({.seed = seed, .months_between_closes = seed % 3 == 0 ? 3 : 12});
  } else if (kind == "insurer") {
    lines = accrete::RandomInsurer({.seed = seed});
  } else {
    lines = accrete::RandomBook({.seed = seed, .with_every_model = !kind.empty()});
  }
  for (const std::string& line : lines) std::cout << line << '\n';
  return 0;
}

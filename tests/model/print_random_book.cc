// Prints a random book as JSON Lines, for the model to be held against.
#include <iostream>
#include <string>

#include "tests/support/random_book.h"
#include "tests/support/random_fund.h"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const std::string kind = words.size() == 2 ? words[1] : "";
  if (words.size() != 1 && kind != "every-model" && kind != "fund") {
    std::cerr << "usage: print_random_book SEED [every-model | fund]\n";
    return 2;
  }
  const int seed = std::stoi(words[0]);
  for (const std::string& line :
       kind == "fund"
           ? accrete::RandomFund({.seed = seed, .months_between_closes = seed % 3 == 0 ? 3 : 12})
           : accrete::RandomBook({.seed = seed, .with_every_model = !kind.empty()}))
    std::cout << line << '\n';
  return 0;
}

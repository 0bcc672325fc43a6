// Prints a random book as JSON Lines, for the model to be held against.
#include <iostream>
#include <string>

#include "tests/support/random_book.h"

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv + 1, argv + argc);
  const bool every_model = words.size() == 2 && words[1] == "every-model";
  if (words.size() != 1 && !every_model) {
    std::cerr << "usage: print_random_book SEED [every-model]\n";
    return 2;
  }
  for (const std::string& line :
       accrete::RandomBook({.seed = std::stoi(words[0]), .with_every_model = every_model}))
    std::cout << line << '\n';
  return 0;
}

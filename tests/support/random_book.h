// Seeded books, from 2021 until everything has run off in 2027.
#pragma once

#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "tests/support/places.h"

namespace accrete {

inline constexpr const char* kAfterRunOff = "2027-12-31";

// The standard fixes the engine but not its distributions, so these are our own.
class Dice {
 public:
  explicit Dice(int seed) : engine_(static_cast<uint64_t>(seed)) {}

  // Both ends are included.
  int Between(int least, int most) {
    return least + static_cast<int>(engine_() % static_cast<uint64_t>(most - least + 1));
  }
  double Real(double least, double most) {
    return least + (most - least) * Between(0, 10'000) / 1e4;
  }
  bool OneIn(int chances) { return Between(1, chances) == 1; }
  template <typename T>
  T Pick(const std::vector<T>& items) {
    return items[static_cast<size_t>(Between(0, static_cast<int>(items.size()) - 1))];
  }

 private:
  std::mt19937_64 engine_;
};

struct BookRecipe {
  int seed = 0;
  // Every group's finance method. Empty: one at random for each.
  std::string method;
  // Adds reversals, and events that never apply.
  bool with_mistakes = false;
  // Adds the other models, holdings and accounts, reinsurance, tranches, claims, changes of method
  // and a foreign currency.
  bool with_every_model = false;
  // Some groups blend with the current rate.
  bool with_refinements = true;
};

const std::vector<std::string>& MethodNames();

// No two events of one kind share a subject and a day, so their order of arrival must not matter.
TextLines RandomBook(const BookRecipe& recipe);

// Appends that part of a book.
void AddEveryModel(Dice& dice, TextLines& lines);

// By the seed, a book of every model, a long-tail insurer or a fund.
TextLines AnyRandomBook(int seed);

// The same events shuffled, with some repeated, and cut into batches.
std::vector<TextLines> Scramble(TextLines lines, Dice& dice);

}  // namespace accrete

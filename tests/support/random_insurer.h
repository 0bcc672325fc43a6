// Seeded books of long-tail business under every model, with treaties and traded lots. Money comes
// back, comes late and falls on the edges of periods. All has run off by kAfterRunOff.
#pragma once

#include "tests/support/random_book.h"

namespace accrete {

struct InsurerRecipe {
  int seed = 0;
  // Every curve is flat at zero.
  bool without_interest = false;
  // Adds a group, a treaty and lots in dollars.
  bool with_currencies = false;
  // Leaves out the closes that end no financial year.
  bool yearly = false;
};

// Each group "whole-X" has a treaty "whole-X-ceded" that takes all of it at no margin. The order of
// arrival must not matter.
TextLines RandomInsurer(const InsurerRecipe& recipe);

}  // namespace accrete

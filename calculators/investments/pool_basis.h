// How the lots of a pool are valued for its return.
#pragma once

namespace accrete {

enum class PoolBasis {
  // As the next, but with FVPL bonds at their effective rate too, and a bond's gain on sale spread.
  kAmortisedCost,
  // As profit or loss has it.
  kBookValue,
  kFairValue,
};

}  // namespace accrete

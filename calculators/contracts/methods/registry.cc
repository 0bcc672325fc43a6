#include <array>

#include "calculators/contracts/methods/method.h"

namespace accrete {

// Each is defined in the file of its name.
#define ACCRETE_FINANCE_METHODS(METHOD) \
  METHOD(kCurrent)                      \
  METHOD(kLockedIn)                     \
  METHOD(kResetOnRateChange)            \
  METHOD(kResetOnExpectation)           \
  METHOD(kLevelYield)                   \
  METHOD(kProjectedCrediting)           \
  METHOD(kBookYield)                    \
  METHOD(kSplit)                        \
  METHOD(kCurrentPeriodBookYield)       \
  METHOD(kMirroring)                    \
  METHOD(kMirroringFasb)

#define ACCRETE_DECLARE(name) extern const FinanceMethod name;
#define ACCRETE_ADDRESS(name) &(name),

ACCRETE_FINANCE_METHODS(ACCRETE_DECLARE)

std::span<const FinanceMethod* const> FinanceMethods() {
  static constexpr std::array kMethods = {ACCRETE_FINANCE_METHODS(ACCRETE_ADDRESS)};
  return kMethods;
}

const FinanceMethod* FindFinanceMethod(std::string_view name) {
  for (const FinanceMethod* method : FinanceMethods()) {
    if (method->name == name) return method;
  }
  return nullptr;
}

}  // namespace accrete

// The only exp and log that calculators use. They give the same bits on every processor, which the
// C library's do not.
#pragma once

#include <cstdint>
#include <span>

namespace accrete {

double Exp(double x);
double Log(double x);

// How many values an instruction takes.
enum class Lanes { kOne, kTwo, kFour, kEight };
// The most that this processor has.
Lanes WidestLanes();

// Replaces each value by its Exp, to the bit, whatever the lanes.
void ExpEach(std::span<double> values, Lanes lanes = WidestLanes());

// How many values this thread has taken the Exp of. That counts the flows valued, on any machine.
uint64_t ExpCount();

}  // namespace accrete

// The only exp and log that calculators use. They give the same bits on every processor, which the
// C library's do not.
#pragma once

namespace accrete {

double Exp(double x);
double Log(double x);

}  // namespace accrete

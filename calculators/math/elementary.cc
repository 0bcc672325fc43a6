#include "calculators/math/elementary.h"

#include <sleef.h>

namespace accrete {

// SLEEF's "cinz" functions are bit-reproducible and use no fused multiply-add.
double Exp(double x) { return Sleef_cinz_expd1_u10purec(x); }
double Log(double x) { return Sleef_cinz_logd1_u10purec(x); }

}  // namespace accrete

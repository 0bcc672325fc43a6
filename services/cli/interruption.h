// Ctrl-C, SIGTERM and a hangup. They end the program at once, unless that has a scratch directory
// to remove first.
#pragma once

namespace accrete {

// Once, at the start of the program.
void WatchForInterruption();
// Throws Failure.
void ThrowIfInterrupted();
// After all has been tidied: ends the program as the signal does, if one came.
void EndIfInterrupted();

}  // namespace accrete

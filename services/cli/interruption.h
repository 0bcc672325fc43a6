// Ctrl-C. It ends the program at once, unless that has a scratch directory to remove first.
#pragma once

namespace accrete {

// Once, at the start of the program.
void WatchForInterruption();
// Throws Failure.
void ThrowIfInterrupted();
// After all has been tidied: ends the program as Ctrl-C does, if that was pressed.
void EndIfInterrupted();

}  // namespace accrete

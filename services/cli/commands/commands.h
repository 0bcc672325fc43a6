// The commands of `accrete`.  parser.cc puts them in order.
#pragma once

#include <memory>

#include "services/cli/command.h"

namespace accrete::commands {

std::unique_ptr<Command> Ingest();
std::unique_ptr<Command> Publish();
std::unique_ptr<Command> Serve();
std::unique_ptr<Command> Template();
std::unique_ptr<Command> Generate();

std::unique_ptr<Command> Open();
std::unique_ptr<Command> Status();
std::unique_ptr<Command> Feeds();
std::unique_ptr<Command> Balances();
std::unique_ptr<Command> Consolidate();
std::unique_ptr<Command> Groups();
std::unique_ptr<Command> Group();
std::unique_ptr<Command> Report();
std::unique_ptr<Command> Disclosures();
std::unique_ptr<Command> Holdings();
std::unique_ptr<Command> Analysis();

std::unique_ptr<Command> Compare();
std::unique_ptr<Command> Sensitivities();
std::unique_ptr<Command> Forecast();

std::unique_ptr<Command> Workbook();
std::unique_ptr<Command> CloseReport();
std::unique_ptr<Command> Export();
std::unique_ptr<Command> Reconcile();

std::unique_ptr<Command> Journal();
std::unique_ptr<Command> Checks();
std::unique_ptr<Command> Pending();
std::unique_ptr<Command> Commits();
std::unique_ptr<Command> Events();
std::unique_ptr<Command> Diff();
std::unique_ptr<Command> Search();
std::unique_ptr<Command> Breakdown();
std::unique_ptr<Command> Explain();

std::unique_ptr<Command> Checkpoint();
std::unique_ptr<Command> Extract();
std::unique_ptr<Command> Verify();
std::unique_ptr<Command> Replay();
std::unique_ptr<Command> Backup();
std::unique_ptr<Command> Restore();
std::unique_ptr<Command> Rebuild();
std::unique_ptr<Command> Upgrade();
std::unique_ptr<Command> Resume();

}  // namespace accrete::commands

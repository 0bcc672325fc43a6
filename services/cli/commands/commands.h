// The commands of `accrete`. Each throws BadInput or Failure.
#pragma once

#include "services/cli/arguments.h"

namespace accrete::commands {

Exit Ingest(const Invocation& call);
Exit Publish(const Invocation& call);
Exit Serve(const Invocation& call);
Exit Template(const Invocation& call);
Exit Generate(const Invocation& call);

Exit Status(const Invocation& call);
Exit Feeds(const Invocation& call);
Exit Balances(const Invocation& call);
Exit Consolidate(const Invocation& call);
Exit Groups(const Invocation& call);
Exit Report(const Invocation& call);
Exit Disclosures(const Invocation& call);
Exit Compare(const Invocation& call);

Exit Workbook(const Invocation& call);
Exit CloseReport(const Invocation& call);
Exit Export(const Invocation& call);
Exit Reconcile(const Invocation& call);

Exit Journal(const Invocation& call);
Exit Pending(const Invocation& call);
Exit Commits(const Invocation& call);
Exit Events(const Invocation& call);
Exit Diff(const Invocation& call);
Exit Explain(const Invocation& call);

Exit Verify(const Invocation& call);
Exit Replay(const Invocation& call);
Exit Backup(const Invocation& call);
Exit Restore(const Invocation& call);
Exit Rebuild(const Invocation& call);
Exit Upgrade(const Invocation& call);

}  // namespace accrete::commands

// Every query, as a request in and a response out. The command line and the server share them.
#pragma once

#include <functional>

#include "accrete/v1/audit.pb.h"
#include "accrete/v1/browsing.pb.h"
#include "accrete/v1/checks.pb.h"
#include "accrete/v1/consolidation.pb.h"
#include "accrete/v1/general_ledger.pb.h"
#include "accrete/v1/outlook.pb.h"
#include "accrete/v1/queries.pb.h"
#include "accrete/v1/subledger.pb.h"
#include "ledger/base/name.h"
#include "ledger/base/progress.h"
#include "ledger/log/view.h"

namespace accrete {

// The caller lacks a right.
class Forbidden : public BadInput {
 public:
  using BadInput::BadInput;
};

// The book's controls hold it back.
class HeldBack : public BadInput {
 public:
  using BadInput::BadInput;
};

struct QueryContext {
  const View& view;
  std::function<bool(const BookId&)> may_read = [](const BookId&) { return true; };
  Progress progress = NoProgress;
  // A node's store also has books that another node now owns.
  std::function<bool(const BookId&)> owns = [](const BookId&) { return true; };
};

// NAME has the messages NAMERequest and NAMEResponse, and is a method of the service.
#define ACCRETE_QUERIES(QUERY) \
  QUERY(GetStatus)             \
  QUERY(GetBalances)           \
  QUERY(GetReport)             \
  QUERY(GetDisclosures)        \
  QUERY(Compare)               \
  QUERY(ListGroups)            \
  QUERY(ListHoldings)          \
  QUERY(GetAnalysis)           \
  QUERY(GetSensitivities)      \
  QUERY(GetForecast)           \
  QUERY(GetBreakdown)          \
  QUERY(GetGroup)              \
  QUERY(Search)                \
  QUERY(ListEntries)           \
  QUERY(TranslateBalances)     \
  QUERY(ListRates)             \
  QUERY(GetGlBatch)            \
  QUERY(Reconcile)             \
  QUERY(ListChecks)            \
  QUERY(ListPending)           \
  QUERY(ListCommits)           \
  QUERY(ListEvents)            \
  QUERY(Diff)                  \
  QUERY(ExplainEntry)

// Each throws BadInput or Failure.
#define ACCRETE_DECLARE_ANSWER(Name) \
  v1::Name##Response Answer(const QueryContext& context, const v1::Name##Request& request);
ACCRETE_QUERIES(ACCRETE_DECLARE_ANSWER)

}  // namespace accrete

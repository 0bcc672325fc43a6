// Prometheus metrics. docs/service.md lists them.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "ledger/log/positions.h"
#include "ledger/log/store.h"
#include "services/server/runtime/ownership.h"

namespace accrete {

// Any thread may use it.
class Metrics {
 public:
  // The arguments must outlive it. The figures of each book are read from them at each scrape.
  explicit Metrics(const Store& store, const Ownership& ownership = Ownership::Alone());
  ~Metrics();

  // Serves /metrics, and returns the port. Throws Failure.
  int Expose(const std::string& address);

  void ObserveWrite(double seconds, size_t jobs);
  void SetQueued(size_t jobs);
  void CountCall(const std::string& method, const std::string& code);
  void CountHttp(const std::string& route, int status, const std::string& code);
  void CountConsumed(const std::string& topic, size_t messages);
  void CountDeadLetter(const std::string& topic);
  void CountWarning(const std::string& book, const std::string& check);
  void CountPublished(size_t entries);
  void SetLag(const Partition& partition, int64_t messages);
  void SetStopped(const Partition& partition, bool stopped);
  // An input topic has answered just now.
  void NoteAnswer(const std::string& topic);
  // Just now nothing waits for an output topic, or some of what waited has reached it.
  void NotePublished(const std::string& topic);
  void SetStandbyLag(int32_t partition, int64_t messages);

 private:
  class Impl;
  std::shared_ptr<Impl> impl_;
  struct Listener;
  std::unique_ptr<Listener> listener_;
};

}  // namespace accrete

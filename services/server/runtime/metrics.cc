#include "services/server/runtime/metrics.h"

#include <prometheus/counter.h>
#include <prometheus/exposer.h>
#include <prometheus/gauge.h>
#include <prometheus/histogram.h>
#include <prometheus/registry.h>

#include <mutex>

#include "ledger/log/commit_log.h"
#include "services/server/runtime/log.h"

namespace accrete {

class Metrics::Impl final : public prometheus::Collectable {
 public:
  Impl(const Store& books, const Ownership& owner) : store(books), ownership(owner) {}

  [[nodiscard]] std::vector<prometheus::MetricFamily> Collect() const override {
    const std::lock_guard lock(collecting);
    for (int32_t shard = 0; ownership.clustered() && shard < ownership.shards(); ++shard)
      owned.Add({{"partition", std::to_string(shard)}}).Set(ownership.TermOf(shard) != 0 ? 1 : 0);
    try {
      const std::unique_ptr<View> view = store.Snapshot();
      for (const BookId& book : ListBooks(*view)) {
        const CommitHeader head = CommitLog(*view, book).Head();
        const prometheus::Labels labels = {{"book", book.text()}};
        commits.Add(labels).Set(static_cast<double>(head.number));
        events.Add(labels).Set(static_cast<double>(head.summary.events));
        pending.Add(labels).Set(static_cast<double>(head.summary.pending_events));
        if (ownership.Owns(book.text())) continue;
        for (Gauges* family : {&commits, &events, &pending}) family->Remove(&family->Add(labels));
      }
    } catch (const Failure& failure) {
      LogLine(Level::kError, "cannot read the books for metrics", {{"error", failure.what()}});
    }
    return registry.Collect();
  }

  static prometheus::Labels LabelsOf(const Partition& partition) {
    return {{"topic", partition.first}, {"partition", std::to_string(partition.second)}};
  }

  using Gauges = prometheus::Family<prometheus::Gauge>;
  using Counters = prometheus::Family<prometheus::Counter>;
  Gauges& Gauge(const std::string& name, const std::string& help) {
    return prometheus::BuildGauge().Name("accrete_" + name).Help(help).Register(registry);
  }
  Counters& Counter(const std::string& name, const std::string& help) {
    return prometheus::BuildCounter().Name("accrete_" + name).Help(help).Register(registry);
  }

  const Store& store;
  const Ownership& ownership;
  mutable std::mutex collecting;
  prometheus::Registry registry;
  Gauges& owned = Gauge("partition_owned", "Whether this node writes the partition's books");
  Gauges& commits = Gauge("commit", "The book's latest commit");
  Gauges& events = Gauge("events", "Events stored");
  Gauges& pending = Gauge("pending_events", "Events that cannot apply yet");
  Gauges& lag = Gauge("kafka_lag_messages", "Messages not yet stored");
  Gauges& stopped = Gauge("kafka_feed_stopped", "Whether the partition waits for the operator");
  Gauges& answered = Gauge("kafka_last_answer_timestamp_seconds", "When an input topic answered");
  Gauges& drained = Gauge("kafka_last_published_timestamp_seconds",
                          "When an output topic took messages, or none waited for it");
  Gauges& standby_lag = Gauge("standby_lag_messages", "Offsets of commits not yet replayed");
  prometheus::Gauge& queued = Gauge("write_queue_length", "Batches waiting to be stored").Add({});
  Counters& calls = Counter("grpc_calls_total", "Calls that ended");
  Counters& http = Counter("http_requests_total", "Requests that ended");
  Counters& consumed = Counter("kafka_messages_total", "Messages consumed");
  Counters& dead_letters = Counter("dead_letters_total", "Messages refused");
  Counters& warnings = Counter("kafka_warnings_total", "Warnings that messages drew");
  prometheus::Counter& published = Counter("published_entries_total", "Entries published").Add({});
  prometheus::Counter& batches = Counter("written_batches_total", "Batches written").Add({});
  prometheus::Histogram& latency =
      prometheus::BuildHistogram()
          .Name("accrete_commit_seconds")
          .Help("Time to calculate and sync one write, which several batches may share")
          .Register(registry)
          .Add({}, prometheus::Histogram::BucketBoundaries{0.001, 0.0025, 0.005, 0.01, 0.025, 0.05,
                                                           0.1, 0.25, 0.5, 1, 2.5, 10, 60});
};

struct Metrics::Listener {
  explicit Listener(const std::string& address) : exposer(address) {}
  prometheus::Exposer exposer;
};

Metrics::Metrics(const Store& store, const Ownership& ownership)
    : impl_(std::make_shared<Impl>(store, ownership)) {}

Metrics::~Metrics() = default;

int Metrics::Expose(const std::string& address) {
  try {
    listener_ = std::make_unique<Listener>(address);
  } catch (const std::exception&) {
    throw Failure("cannot serve metrics on " + address + "; choose a free port, as IP:PORT");
  }
  listener_->exposer.RegisterCollectable(impl_);
  return listener_->exposer.GetListeningPorts().front();
}

void Metrics::ObserveWrite(double seconds, size_t jobs) {
  impl_->latency.Observe(seconds);
  impl_->batches.Increment(static_cast<double>(jobs));
}

void Metrics::SetQueued(size_t jobs) { impl_->queued.Set(static_cast<double>(jobs)); }

void Metrics::CountCall(const std::string& method, const std::string& code) {
  impl_->calls.Add({{"method", method}, {"code", code}}).Increment();
}

void Metrics::CountHttp(const std::string& route, int status, const std::string& code) {
  impl_->http.Add({{"route", route}, {"status", std::to_string(status)}, {"code", code}})
      .Increment();
}

void Metrics::CountConsumed(const std::string& topic, size_t messages) {
  impl_->consumed.Add({{"topic", topic}}).Increment(static_cast<double>(messages));
  // A counter that starts at zero lets an alert see its first step.
  impl_->dead_letters.Add({{"topic", topic}});
}

void Metrics::CountDeadLetter(const std::string& topic) {
  impl_->dead_letters.Add({{"topic", topic}}).Increment();
}

void Metrics::CountWarning(const std::string& book, const std::string& check) {
  impl_->warnings.Add({{"book", book}, {"check", check}}).Increment();
}

void Metrics::CountPublished(size_t entries) {
  impl_->published.Increment(static_cast<double>(entries));
}

void Metrics::SetLag(const Partition& partition, int64_t messages) {
  impl_->lag.Add(Impl::LabelsOf(partition)).Set(static_cast<double>(messages));
}

void Metrics::SetStopped(const Partition& partition, bool stopped) {
  impl_->stopped.Add(Impl::LabelsOf(partition)).Set(stopped ? 1 : 0);
}

void Metrics::NoteAnswer(const std::string& topic) {
  impl_->answered.Add({{"topic", topic}}).SetToCurrentTime();
}

void Metrics::NotePublished(const std::string& topic) {
  impl_->drained.Add({{"topic", topic}}).SetToCurrentTime();
}

void Metrics::SetStandbyLag(int32_t partition, int64_t messages) {
  impl_->standby_lag.Add({{"partition", std::to_string(partition)}})
      .Set(static_cast<double>(messages));
}

}  // namespace accrete

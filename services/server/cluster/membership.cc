#include "services/server/cluster/membership.h"

#include <librdkafka/rdkafkacpp.h>

#include "ledger/base/error.h"
#include "ledger/log/commit_time.h"
#include "ledger/log/sha256.h"
#include "services/server/runtime/log.h"

namespace accrete {
namespace {

// A member's client id is "accrete-INPUTS@ADDRESS", where INPUTS is a digest of its input topics.
std::string ClientPrefix(std::span<const std::string> inputs) {
  Sha256 digest;
  for (const std::string& topic : std::set(inputs.begin(), inputs.end()))
    digest.Add(topic).Add(",");
  return "accrete-" + Hex(digest.Finish()).substr(0, 8) + "@";
}

std::string AddressIn(const std::string& client_id) {
  const size_t at = client_id.find('@');
  return client_id.starts_with("accrete") && at != std::string::npos ? client_id.substr(at + 1)
                                                                     : "";
}

}  // namespace

Membership::Membership(const Admin& admin, const ClusterOptions& options,
                       std::span<const std::string> inputs)
    : admin_(admin), options_(options), client_prefix_(ClientPrefix(inputs)) {}

class Membership::Rebalancing final : public RdKafka::RebalanceCb {
 public:
  explicit Rebalancing(Membership& membership) : membership_(membership) {}

  void rebalance_cb(RdKafka::KafkaConsumer* consumer, RdKafka::ErrorCode change,
                    std::vector<RdKafka::TopicPartition*>& partitions) override {
    const bool granted = change == RdKafka::ERR__ASSIGN_PARTITIONS;
    const std::string id = granted ? consumer->memberid() : "";
    membership_.rebalanced_ = true;
    if (granted && !partitions.empty())
      LogLine(Level::kInfo, "was given partitions", {{"count", std::to_string(partitions.size())}});
    {
      const std::lock_guard lock(membership_.mutex_);
      if (granted) membership_.member_id_ = id;
      for (const RdKafka::TopicPartition* partition : partitions)
        membership_.grants_[partition->partition()] = granted ? ++membership_.last_grant_ : 0;
    }
    const std::unique_ptr<RdKafka::Error> ignored(granted ? consumer->incremental_assign({})
                                                          : consumer->incremental_unassign({}));
  }

 private:
  Membership& membership_;
};

void Membership::Run(const KafkaSettings& settings, const std::string& address,
                     const std::function<bool()>& ready, GroupOffsets& offsets,
                     const Shutdown& shutdown) {
  using Clock = std::chrono::steady_clock;
  // Calls are passed on meanwhile.
  for (Clock::time_point due; !ready(); shutdown.Sleep(std::chrono::milliseconds(20))) {
    if (shutdown.requested()) return;
    if (Clock::now() < due) continue;
    RefreshOwners(address);
    due = Clock::now() + std::chrono::seconds(1);
  }
  Rebalancing rebalancing(*this);
  const auto consumer = settings.ByDefault("session.timeout.ms", "10000")
                            .ByDefault("heartbeat.interval.ms", "500")
                            .With("group.id", options_.name)
                            .With("client.id", client_prefix_ + address)
                            .With("partition.assignment.strategy", "cooperative-sticky")
                            .NewConsumer(&rebalancing);
  if (const RdKafka::ErrorCode error = consumer->subscribe({options_.commits_topic});
      error != RdKafka::ERR_NO_ERROR)
    throw Failure("cannot join the cluster: " + RdKafka::err2str(error));
  for (Clock::time_point due; !shutdown.requested();) {
    const std::unique_ptr<RdKafka::Message> message(consumer->consume(250));
    if (message->err() == RdKafka::ERR__FATAL)
      throw Failure("cannot stay in the cluster: " + message->errstr());
    if (message->err() != RdKafka::ERR__TIMED_OUT)
      LogLine(Level::kWarning, "kafka", {{"detail", message->errstr()}});
    if (!rebalanced_ && Clock::now() < due && !offsets.AreDue()) continue;
    rebalanced_ = !RefreshOwners(address);
    due = Clock::now() + std::chrono::seconds(10);
    // A commit during a rebalance would make the library give up every partition.
    if (!rebalanced_ && offsets.AreDue()) offsets.Commit(*consumer);
  }
}

Membership::Members Membership::Describe() const {
  const auto asked = std::chrono::steady_clock::now();
  const std::lock_guard lock(describing_);
  if (described_at_ < asked) {
    const auto started = std::chrono::steady_clock::now();
    described_ = admin_.Assignments(options_.name);
    described_at_ = started;
  }
  return described_;
}

std::set<std::string> Membership::Nodes() const {
  std::set<std::string> nodes;
  for (const auto& [partition, member] : Describe()) nodes.insert(AddressIn(member.client_id));
  nodes.erase("");
  return nodes;
}

bool Membership::RefreshOwners(const std::string& address) {
  try {
    const Members members = Describe();
    const std::lock_guard lock(mutex_);
    for (const auto& [partition, member] : members) {
      const std::string owner = AddressIn(member.client_id);
      owners_[partition] = owner == address ? "" : owner;
      // It is no error, for a topic is added one node at a time.
      if (!member.client_id.starts_with(client_prefix_) && warned_of_.insert(member.id).second) {
        LogLine(
            Level::kWarning,
            "a node has other input topics, so some go unread; give all the same --kafka-topics",
            {{"node", owner}});
      }
    }
    return !members.empty();
  } catch (const Failure&) {
    return false;  // While the brokers are away, the owners stay as they were.
  }
}

uint64_t Membership::GrantOf(int32_t partition) const {
  const std::lock_guard lock(mutex_);
  return grants_.contains(partition) ? grants_.at(partition) : 0;
}

bool Membership::Confirms(int32_t partition) const {
  const int64_t asked = NowMicros();
  const Members members = Describe();
  const std::lock_guard lock(mutex_);
  if (!members.contains(partition) || members.at(partition).id != member_id_) return false;
  confirmed_at_[partition] = asked;
  return true;
}

int64_t Membership::ConfirmedAt(int32_t partition) const {
  const std::lock_guard lock(mutex_);
  return confirmed_at_[partition];
}

std::string Membership::OwnerOf(int32_t partition) const {
  const std::lock_guard lock(mutex_);
  return owners_.contains(partition) ? owners_.at(partition) : "";
}

}  // namespace accrete

#include "services/server/kafka/admin.h"

#include <librdkafka/rdkafka.h>
#include <librdkafka/rdkafkacpp.h>

#include <array>
#include <chrono>
#include <functional>
#include <mutex>
#include <span>
#include <utility>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/log/key.h"

namespace accrete {
namespace {

constexpr int kRequestMilliseconds = 3'000;
constexpr int kGroupMilliseconds = 1'000;

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

// The result of a request that `send` makes.
Owned<rd_kafka_event_t> Ask(
    rd_kafka_t* client, const std::string& what,
    const std::function<void(rd_kafka_AdminOptions_t*, rd_kafka_queue_t*)>& send) {
  const Owned<rd_kafka_AdminOptions_t> options(
      rd_kafka_AdminOptions_new(client, RD_KAFKA_ADMIN_OP_ANY), rd_kafka_AdminOptions_destroy);
  std::array<char, 200> error{};
  rd_kafka_AdminOptions_set_request_timeout(options.get(), kRequestMilliseconds, error.data(),
                                            error.size());
  const Owned<rd_kafka_queue_t> queue(rd_kafka_queue_new(client), rd_kafka_queue_destroy);
  send(options.get(), queue.get());
  Owned<rd_kafka_event_t> result(rd_kafka_queue_poll(queue.get(), 2 * kRequestMilliseconds),
                                 rd_kafka_event_destroy);
  if (!result) throw Failure("cannot " + what + ": no broker answers");
  if (rd_kafka_event_error(result.get()) != RD_KAFKA_RESP_ERR_NO_ERROR)
    throw Failure("cannot " + what + ": " + rd_kafka_event_error_string(result.get()));
  return result;
}

// Of a function that returns an array, and puts its size in its last argument.
auto Items(auto list, auto* of) {
  size_t count = 0;
  auto* first = list(of, &count);
  return std::span(first, count);
}

void Require(rd_kafka_resp_err_t error, const std::string& what) {
  if (error != RD_KAFKA_RESP_ERR_NO_ERROR)
    throw Failure("cannot " + what + ": " + rd_kafka_err2str(error));
}

// An assignment is a version, and then topics with their partitions. Numbers are big-endian.
void AddAssignment(const rd_kafka_group_member_info& member,
                   std::map<int32_t, Admin::Member>& members) {
  if (member.member_assignment_size <= 0) return;
  std::string_view rest(static_cast<const char*>(member.member_assignment),
                        static_cast<size_t>(member.member_assignment_size));
  const auto take = [&](size_t size) {
    if (rest.size() < size) throw Failure("a member of the group is not a node of this cluster");
    return std::exchange(rest, rest.substr(size)).substr(0, size);
  };
  const auto number = [&](size_t size) { return TrailingNumber(take(size)); };
  take(2);
  for (uint64_t topics = number(4); topics > 0; --topics) {
    const std::string topic(take(number(2)));
    for (uint64_t count = number(4); count > 0; --count)
      members[static_cast<int32_t>(number(4))] = {member.member_id, member.client_id, topic};
  }
}

std::unique_ptr<RdKafka::Producer> NewAdminHandle(const KafkaSettings& settings) {
  const std::unique_ptr<RdKafka::Conf> conf = settings.With("enable.idempotence", "false")
                                                  .With("enable.gapless.guarantee", "false")
                                                  .With("allow.auto.create.topics", "false")
                                                  .For(KafkaSettings::Role::kProducer);
  std::string error;
  std::unique_ptr<RdKafka::Producer> handle(RdKafka::Producer::create(conf.get(), error));
  if (!handle) throw BadInput("the Kafka settings do not work together: " + error);
  return handle;
}

}  // namespace

struct Admin::Client {
  KafkaSettings settings;
  std::unique_ptr<RdKafka::Producer> handle = NewAdminHandle(settings);

  // Listing groups asks every broker that the handle has ever known, and fails if one is down. A
  // new handle knows only those that the cluster has now.
  std::mutex listing;
  std::unique_ptr<RdKafka::Producer> lister;
  std::chrono::steady_clock::time_point lister_made_at;
  bool lister_failed = false;
};

Admin::Admin(const KafkaSettings& settings) : client_(new Client{settings}) {}

Admin::~Admin() = default;

std::map<std::string, Admin::TopicShape> Admin::Topics() const {
  client_->handle->poll(0);
  RdKafka::Metadata* found = nullptr;
  Require(static_cast<rd_kafka_resp_err_t>(
              client_->handle->metadata(true, nullptr, &found, kRequestMilliseconds)),
          "list the topics");
  const std::unique_ptr<RdKafka::Metadata> metadata(found);
  std::map<std::string, TopicShape> topics;
  for (const RdKafka::TopicMetadata* topic : *metadata->topics()) {
    const auto& partitions = *topic->partitions();
    if (!partitions.empty())
      topics[topic->topic()] = {static_cast<int32_t>(partitions.size()),
                                partitions.front()->replicas()->size()};
  }
  return topics;
}

int32_t Admin::PartitionsOf(const std::string& topic) const {
  const std::string what = "describe topic " + topic;
  client_->handle->poll(0);
  rd_kafka_t* client = client_->handle->c_ptr();
  const Owned<rd_kafka_topic_t> handle(rd_kafka_topic_new(client, topic.c_str(), nullptr),
                                       rd_kafka_topic_destroy);
  if (!handle) Require(rd_kafka_last_error(), what);
  const struct rd_kafka_metadata* found = nullptr;
  Require(rd_kafka_metadata(client, 0, handle.get(), &found, kRequestMilliseconds), what);
  const Owned<const struct rd_kafka_metadata> metadata(found, rd_kafka_metadata_destroy);
  if (metadata->topic_cnt == 0 || metadata->topics->err == RD_KAFKA_RESP_ERR_UNKNOWN_TOPIC_OR_PART)
    return 0;
  Require(metadata->topics->err, what);
  return metadata->topics->partition_cnt;
}

// Not by the watermarks, which are asked one by one and may outlast their timeout.
std::map<int32_t, int64_t> Admin::EndsOf(const std::string& topic,
                                         const std::vector<int32_t>& partitions) const {
  if (partitions.empty()) return {};
  const std::string what = "find the end of topic " + topic;
  const Owned<rd_kafka_topic_partition_list_t> list(rd_kafka_topic_partition_list_new(1),
                                                    rd_kafka_topic_partition_list_destroy);
  for (const int32_t partition : partitions)
    rd_kafka_topic_partition_list_add(list.get(), topic.c_str(), partition)->offset =
        RD_KAFKA_OFFSET_END;
  Require(rd_kafka_offsets_for_times(client_->handle->c_ptr(), list.get(), kRequestMilliseconds),
          what);
  std::map<int32_t, int64_t> ends;
  for (const auto& answer : std::span(list->elems, static_cast<size_t>(list->cnt))) {
    Require(answer.err, what);
    if (answer.offset < 0) throw Failure("cannot " + what + ": a broker did not answer");
    ends[answer.partition] = answer.offset;
  }
  return ends;
}

Admin::Config Admin::ConfigOf(const std::string& topic) const {
  const std::string what = "read the settings of topic " + topic;
  const Owned<rd_kafka_ConfigResource_t> resource(
      rd_kafka_ConfigResource_new(RD_KAFKA_RESOURCE_TOPIC, topic.c_str()),
      rd_kafka_ConfigResource_destroy);
  const auto result = Ask(client_->handle->c_ptr(), what, [&](auto* options, auto* queue) {
    rd_kafka_ConfigResource_t* one = resource.get();
    rd_kafka_DescribeConfigs(client_->handle->c_ptr(), &one, 1, options, queue);
  });
  Config config;
  for (const auto* described : Items(rd_kafka_DescribeConfigs_result_resources, result.get())) {
    Require(rd_kafka_ConfigResource_error(described), what);
    for (const auto* entry : Items(rd_kafka_ConfigResource_configs, described)) {
      if (const char* value = rd_kafka_ConfigEntry_value(entry))
        config[rd_kafka_ConfigEntry_name(entry)] = value;
    }
  }
  return config;
}

void Admin::Create(const std::string& topic, int32_t partitions, const Config& config) const {
  const std::string what = "create topic " + topic;
  std::array<char, 200> error{};
  const Owned<rd_kafka_NewTopic_t> wanted(
      rd_kafka_NewTopic_new(topic.c_str(), partitions, -1, error.data(), error.size()),
      rd_kafka_NewTopic_destroy);
  if (!wanted) throw Failure("cannot " + what + ": " + error.data());
  for (const auto& [name, value] : config)
    rd_kafka_NewTopic_set_config(wanted.get(), name.c_str(), value.c_str());
  const auto result = Ask(client_->handle->c_ptr(), what, [&](auto* options, auto* queue) {
    rd_kafka_NewTopic_t* one = wanted.get();
    rd_kafka_CreateTopics(client_->handle->c_ptr(), &one, 1, options, queue);
  });
  for (const auto* created : Items(rd_kafka_CreateTopics_result_topics, result.get())) {
    const rd_kafka_resp_err_t code = rd_kafka_topic_result_error(created);
    if (code != RD_KAFKA_RESP_ERR_TOPIC_ALREADY_EXISTS) Require(code, what);
  }
}

// Not by DescribeConsumerGroups, which aborts the process if the coordinator goes away meanwhile
// (https://github.com/confluentinc/librdkafka/issues/4605).
std::map<int32_t, Admin::Member> Admin::Assignments(const std::string& group) const {
  const std::string what = "describe consumer group " + group;
  const std::lock_guard lock(client_->listing);
  const auto now = std::chrono::steady_clock::now();
  const bool renews = !client_->lister || (client_->lister_failed &&
                                           now - client_->lister_made_at > std::chrono::seconds(1));
  if (renews) {
    client_->lister = NewAdminHandle(client_->settings);
    client_->lister_made_at = now;
  }
  client_->lister->poll(0);
  const rd_kafka_group_list* found = nullptr;
  const rd_kafka_resp_err_t error =
      rd_kafka_list_groups(client_->lister->c_ptr(), group.c_str(), &found,
                           renews ? kRequestMilliseconds : kGroupMilliseconds);
  client_->lister_failed = error != RD_KAFKA_RESP_ERR_NO_ERROR;
  // Every broker is asked, and only the group's coordinator need answer.
  if (error != RD_KAFKA_RESP_ERR__PARTIAL) Require(error, what);
  const Owned<const rd_kafka_group_list> list(found, rd_kafka_group_list_destroy);
  std::map<int32_t, Member> members;
  for (const auto& described : std::span(list->groups, static_cast<size_t>(list->group_cnt))) {
    Require(described.err, what);
    if (std::string_view(described.state) != "Stable") continue;
    for (const auto& member :
         std::span(described.members, static_cast<size_t>(described.member_cnt))) {
      AddAssignment(member, members);
    }
  }
  return members;
}

}  // namespace accrete

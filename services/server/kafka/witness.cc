#include "services/server/kafka/witness.h"

#include <utility>

namespace accrete {

// It wants one message of each fetch. A broker sends a whole batch, however little is asked for.
Witness::Witness(const KafkaSettings& settings)
    : reader_(settings.With("max.partition.fetch.bytes", "4096").With("fetch.wait.max.ms", "10")) {}

void Witness::Ask(const Partition& partition, const FeedPosition& position) {
  Question& question = questions_[partition] = {.marks = {position.last}};
  if (position.earlier != position.last && position.earlier != MessageMark())
    question.marks.push_back(position.earlier);
  if (position.last == MessageMark()) return Conclude(partition, Verdict::kNothingAgainst);
  LookForNext(partition);
}

void Witness::Forget(const Partition& partition) {
  reader_.Stop(partition);
  questions_.erase(partition);
  std::erase_if(answers_, [&](const Answer& answer) { return answer.partition == partition; });
}

std::vector<Witness::Answer> Witness::NewAnswers() {
  while (const std::unique_ptr<RdKafka::Message> message = reader_.Next(0)) Take(*message);
  return std::exchange(answers_, {});
}

void Witness::LookForNext(const Partition& partition) {
  Question& question = questions_.at(partition);
  const MessageMark& mark = question.marks.back();
  question.at_start = false;
  reader_.Start(partition, mark.digest.empty() ? RdKafka::Topic::OFFSET_BEGINNING : mark.offset);
}

void Witness::Take(RdKafka::Message& message) {
  const Partition partition = PartitionOf(message);
  Question& question = questions_.at(partition);
  const MessageMark& mark = question.marks.back();
  const bool ends = message.err() == RdKafka::ERR__PARTITION_EOF;
  if (IsOutOfRange(message.err())) {
    question.at_start = true;
    return reader_.Start(partition, RdKafka::Topic::OFFSET_BEGINNING);
  }
  // The library goes on trying.
  if (message.err() != RdKafka::ERR_NO_ERROR && !ends) return;

  const auto verdict_if = [&](bool holds, Verdict verdict) {
    Conclude(partition, holds ? verdict : Verdict::kChanged);
  };
  if (mark.digest.empty())
    return verdict_if(message.offset() >= mark.offset, Verdict::kNothingAgainst);
  if (question.at_start)
    return verdict_if(message.offset() > mark.offset, Verdict::kNothingAgainst);
  // A new leader may take a moment to show all that it has.
  if (message.offset() < mark.offset || (ends && message.offset() == mark.offset)) return;
  verdict_if(message.offset() == mark.offset &&
                 mark.digest == DigestOfMessage(message.timestamp().timestamp,
                                                message.key() != nullptr ? *message.key() : "",
                                                ValueOf(message)),
             Verdict::kSame);
}

void Witness::Conclude(const Partition& partition, Verdict verdict) {
  std::vector<MessageMark>& marks = questions_.at(partition).marks;
  if (verdict != Verdict::kChanged && marks.size() > 1) {
    marks.pop_back();
    return LookForNext(partition);
  }
  Answer answer{partition, verdict, marks.back()};
  Forget(partition);
  answers_.push_back(std::move(answer));
}

}  // namespace accrete

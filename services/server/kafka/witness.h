// Fetches again the messages that a position has marked, to see whether its partition is still the
// one that was read. That shows a topic that was made again, compacted, or cut back by an unclean
// election, none of which an offset does.
#pragma once

#include <map>
#include <vector>

#include "services/server/kafka/reader.h"

namespace accrete {

// It serves one thread, and never waits. Throws Failure.
class Witness {
 public:
  enum class Verdict {
    // The last message that was read is still there.
    kSame,
    // It has expired, or none was marked.
    kNothingAgainst,
    kChanged,
  };
  struct Answer {
    Partition partition;
    Verdict verdict;
    // The last that was looked for.
    MessageMark mark;
  };

  explicit Witness(const KafkaSettings& settings);

  // In place of any earlier question on that partition.
  void Ask(const Partition& partition, const FeedPosition& position);
  void Forget(const Partition& partition);
  [[nodiscard]] bool IsAsked(const Partition& partition) const {
    return questions_.contains(partition);
  }
  std::vector<Answer> NewAnswers();

 private:
  struct Question {
    // The next to look for comes last.
    std::vector<MessageMark> marks;
    // Its offset is out of range, so the partition's start is being looked at.
    bool at_start = false;
  };

  void LookForNext(const Partition& partition);
  void Take(RdKafka::Message& message);
  void Conclude(const Partition& partition, Verdict verdict);

  Reader reader_;
  std::map<Partition, Question> questions_;
  std::vector<Answer> answers_;
};

}  // namespace accrete

#include "services/cli/generator/made_up_book.h"

#include <array>
#include <atomic>
#include <fstream>

#include "accrete/v1/events.pb.h"
#include "ledger/base/error.h"
#include "ledger/base/parallel.h"
#include "services/cli/generator/lifelike_book.h"
#include "services/cli/generator/made_up_events.h"
#include "services/events/delimited.h"
#include "services/events/json.h"
#include "services/events/parsed_event.h"
#include "services/support/scratch.h"

namespace accrete {
namespace {

// A group's estimates are reviewed once in this many months.
constexpr uint64_t kReviewCycle = 24;

class EventFile {
 public:
  // It calls `at_work` between pieces, which may throw.
  EventFile(const std::filesystem::path& stem, bool protobuf, std::function<void()> at_work)
      : path_(stem.string() + (protobuf ? ".pb" : ".jsonl")),
        out_(path_, std::ios::binary),
        protobuf_(protobuf),
        at_work_(std::move(at_work)) {}

  void Add(const std::string& event) {
    Add(1, [&](uint64_t) { return event; });
  }

  void Add(uint64_t count, const std::function<std::string(uint64_t)>& make) {
    constexpr uint64_t kPerPiece = 256;
    std::array<std::pair<uint64_t, std::string>, 8> pieces;
    uint64_t next = 0;
    const auto fill = [&](size_t slot) {
      auto& [first, bytes] = pieces[slot];
      bytes.clear();
      JsonReader json;
      v1::Event event;
      for (uint64_t i = first; i < std::min(count, first + kPerPiece); ++i) {
        if (protobuf_) {
          json.Read(make(i), event);
          AppendDelimited(bytes, event.SerializeAsString());
        } else {
          bytes.append(make(i)).push_back('\n');
        }
      }
    };
    Pipeline{pieces.size(),
             [&](size_t slot) { return (pieces[slot].first = kPerPiece * next++) < count; }, fill,
             [&](size_t slot) {
               at_work_();
               out_ << pieces[slot].second;
             }}
        .Run();
    if (!out_.flush()) throw Failure("cannot write " + path_ + "; free some space");
  }

 private:
  std::string path_;
  std::ofstream out_;
  bool protobuf_;
  std::function<void()> at_work_;
};

void WriteMonth(const BookPlan& plan, int month, const std::filesystem::path& directory,
                const Progress& progress) {
  const auto at_work = [&] {
    progress("writing", static_cast<uint64_t>(month), static_cast<uint64_t>(plan.months));
  };
  const MadeUpEvents events(plan);
  const Date end = MadeUpEvents::EndOf(month);
  const std::string name = end.ToString().substr(0, 7);
  const auto number = static_cast<uint64_t>(month);
  const auto months = static_cast<uint64_t>(plan.months);
  const uint64_t first = plan.events * number / months;
  const uint64_t count = plan.events * (number + 1) / months - first;
  const auto days = static_cast<uint64_t>(end.civil().day);
  EventFile(directory / (name + "-cash"), plan.protobuf, at_work).Add(count, [&](uint64_t i) {
    return events.Cash(first + i, end.PlusDays(-static_cast<int>(days - 1 - i * days / count)));
  });

  EventFile close(directory / (name + "-close"), plan.protobuf, at_work);
  const uint64_t turn = number % kReviewCycle;
  if (month + 1 < plan.horizon) {
    close.Add((plan.groups + kReviewCycle - 1 - turn) / kReviewCycle,
              [&](uint64_t i) { return events.Review(i * kReviewCycle + turn, month); });
  }
  close.Add(events.Curve(month));
  close.Add(events.Close(month));
}

void WritePlain(const BookPlan& plan, const std::filesystem::path& directory,
                const Progress& progress) {
  const MadeUpEvents events(plan);
  std::atomic<uint64_t> groups = 0;
  EventFile opening(directory / "0000-opening", plan.protobuf,
                    [&] { progress("writing groups", groups, plan.groups); });
  opening.Add(events.Opening());
  opening.Add(events.Curve(-1));
  opening.Add(plan.lots, [&](uint64_t lot) { return events.Lot(lot); });
  opening.Add(plan.groups, [&](uint64_t group) {
    progress("writing groups", ++groups, plan.groups);
    return events.Group(group);
  });
  for (int month = 0; month < plan.months; ++month) WriteMonth(plan, month, directory, progress);
}

void WriteLifelike(const BookPlan& plan, const std::filesystem::path& directory,
                   const Progress& progress) {
  int month = 0;
  const auto at_work = [&] {
    progress("writing", static_cast<uint64_t>(month), static_cast<uint64_t>(plan.months));
  };
  const auto write = [&](const std::string& name, const std::vector<std::string>& events) {
    EventFile(directory / name, plan.protobuf, at_work).Add(events.size(), [&](uint64_t i) {
      return events[i];
    });
  };
  LifelikeBook book(plan, at_work);
  write("0000-opening", book.Opening());
  for (; month < plan.months; ++month)
    write(MadeUpEvents::EndOf(month).ToString().substr(0, 7) + "-month", book.NextMonth());
}

}  // namespace

void Generate(const BookPlan& plan, const std::filesystem::path& directory,
              const Progress& progress) {
  CheckName("book", plan.book);
  if (plan.book.find_first_of("\"\\") != std::string::npos)
    throw BadInput("the book's name has a quote or a backslash; remove it");
  if (plan.lifelike && plan.horizon <= plan.months)
    throw BadInput("a lifelike book's cover must outlast its months; raise --horizon");
  ScratchDirectory scratch(directory);
  if (plan.lifelike) {
    WriteLifelike(plan, scratch.path(), progress);
  } else {
    WritePlain(plan, scratch.path(), progress);
  }
  scratch.Keep();
}

}  // namespace accrete

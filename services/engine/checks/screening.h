// Looks at events as they come into force, and keeps in the caches what the checks need later: the
// book's habits and names, and where a check has found something. So a query reads no other events.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "services/engine/checks/contents.h"
#include "services/engine/checks/habits.h"
#include "services/engine/checks/name_slip.h"

namespace accrete {

// Where to look again. It stays, though its cause be mended.
struct Suspects {
  struct Days {
    Subject subject;
    DaySpan days;

    static auto Fields(auto& self) { return std::tie(self.subject, self.days); }
  };

  std::vector<EventRef> events;
  std::vector<Days> subjects;
  std::vector<uint64_t> commits;

  static auto Fields(auto& self) { return std::tie(self.events, self.subjects, self.commits); }
};

// Those that the commits from `first` to `last` noted.
std::vector<Suspects> SuspectsIn(const View& view, const BookId& book, uint64_t first,
                                 uint64_t last);

class Screening {
 public:
  // `events` reads through `store`.
  Screening(Overlay& store, const EventSource& events, uint64_t commit, const BookTerms& terms)
      : store_(store), inspection_(events, commit, terms) {
    inspection_.screening = true;
  }

  void See(const ParsedEvent& event, int payload, EventRef ref, bool in_force);
  // The same for cash in the book's currency that comes into force.
  void SeeCash(DatedRef at, const WireEvent& event, Money amount);
  // Once the events are indexed by subject.
  void Finish();

 private:
  // One kind of event from one source.
  struct Feed {
    int payload = 0;
    DayCounts* days = nullptr;
    std::vector<DatedRef>* source_uses = nullptr;
    uint64_t commit = 0;
    Refunds refunds;
  };

  void Count(int payload, std::string_view source, DatedRef at, Money amount, bool in_force);
  Feed& FeedOf(int payload, std::string_view source);
  void EndRefunds(Feed& feed);
  void SeeNames(const ParsedEvent& event, const EventTraits& traits, DatedRef at);
  void SeeLot(const ParsedEvent& event, const Subject& lot, bool in_force);
  void Reach(const Subject& subject, Date date);

  Overlay& store_;
  Inspection inspection_;
  Suspects suspects_;
  std::map<Stream, DayCounts> streams_;
  // By source.
  std::map<std::string, std::vector<Feed>, std::less<>> feeds_;
  NameUses names_;
  // The subjects whose histories are to be checked.
  std::map<Subject, DaySpan> reached_;
  // The prices and proceeds that are yet to be held against their lots.
  std::vector<std::tuple<Subject, Date, Money>> amounts_;
};

// For a store whose caches are an earlier version's: screens all that is in force, into `store`.
void ScreenWholeLog(Overlay& store, const EventSource& events, uint64_t commit,
                    const BookTerms& terms);

}  // namespace accrete

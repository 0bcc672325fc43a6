// The groups, lots and markets of a book after a close, from which events are made.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "services/engine/subject_runner.h"
#include "services/queries/outlook/made_events.h"
#include "services/queries/supposed_book.h"

namespace accrete {

// It reads the book's latest commit, and must be gone before the next.
class Standing {
 public:
  // As measured at the end of `today`, with what is known of the days up to `through`.
  Standing(const SupposedBook& book, Date today, Date through);

  [[nodiscard]] Date today() const { return today_; }
  [[nodiscard]] Date through() const { return known().through; }
  [[nodiscard]] const KnownBook& known() const { return runner_.known(); }
  [[nodiscard]] const Market& market() const { return known().market; }
  [[nodiscard]] EventMaker MakerIn(const std::string& currency, MadeEvents& into) const {
    return {known().terms.currency, currency, into};
  }

  // Those that are recognised by then, by name.
  [[nodiscard]] const std::vector<Dependencies>& groups() const { return groups_; }
  // On all cores, with a group's place in groups(). It may call twice for one, and the last counts.
  void ForEachGroup(
      const std::function<void(size_t, const Group&, const GroupState&)>& visit) const;
  void Inspect(size_t place, const GroupInspector& visit) const;

  // Those that are held at any time from the end of today on, by name. It loads them once.
  [[nodiscard]] const Lots& lots();
  // One of them, as it would be on other curves.
  [[nodiscard]] std::shared_ptr<const Lot> LotOn(const Market& other, const LotId& lot) const;
  // These two come after lots(), which they then share. The first spares later calls from waiting.
  void LoadPools() const { runner_.pools().LoadExpected(Date::Max()); }
  [[nodiscard]] const Pool& PoolOf(const PoolId& pool, const std::string& currency) const;

  // The curves, indices or currencies that were ever published, by name.
  [[nodiscard]] std::vector<std::string> Names(Subject::Kind kind) const;

 private:
  EventSource events_;
  Date today_;
  SubjectRunner runner_;
  std::vector<DatedRef> closes_;
  std::vector<Dependencies> groups_;
  std::vector<std::optional<PeriodResult>> restarts_;
  std::optional<Lots> lots_;
};

}  // namespace accrete

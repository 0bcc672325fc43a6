#include "projections/measurements.h"

#include <tuple>

#include "ledger/base/parallel.h"
#include "ledger/log/key.h"

namespace accrete {
namespace {

struct MeasurementVersion {
  uint64_t commit = 0;
  Measurement measurement;

  static auto Fields(auto& self) { return std::tie(self.commit, self.measurement); }
};

Key GroupKey(const BookId& book, const GroupId& group) {
  return Key(Table::kMeasurements, book).Text(group.text());
}

// Versions come latest day first, and within a day latest commit first.
std::optional<Measurement> LastMeasured(const View& view, const Key& group, uint64_t commit,
                                        Date as_of) {
  std::optional<Measurement> found;
  std::optional<Date> withdrawn;
  view.Scan(group, Key(group).DayDescending(as_of), [&](std::string_view, std::string_view bytes) {
    auto [known_from, measurement] = Unpack<MeasurementVersion>(bytes);
    if (known_from > commit || measurement.shown_from > as_of || measurement.date == withdrawn) {
      return true;
    }
    if (measurement.withdrawn) {
      withdrawn = measurement.date;
      return true;
    }
    found = std::move(measurement);
    return false;
  });
  return found;
}

}  // namespace

void ProjectMeasurements(Overlay& store, const BookId& book, uint64_t commit,
                         std::span<const Measurement> measurements) {
  for (const Measurement& measurement : measurements) {
    const GroupId& group = measurement.dimensions.group;
    store.Put(Key(Table::kGroupNames, book).Text(group.text()), Pack(group));
    store.Put(GroupKey(book, group).DayDescending(measurement.date).NumberDescending(commit),
              Pack(MeasurementVersion{commit, measurement}));
  }
}

std::vector<Measurement> GroupsAsOf(const View& view, const BookId& book, uint64_t commit,
                                    Date as_of, const Filter& filter) {
  const GroupId& only = filter.dimensions.group;
  const std::vector<GroupId> names =
      only.empty() ? view.All<GroupId>(Key(Table::kGroupNames, book)) : std::vector{only};
  std::vector<std::optional<Measurement>> found(names.size());
  InRanges(names.size(), 256, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i)
      found[i] = LastMeasured(view, GroupKey(book, names[i]), commit, as_of);
  });
  std::vector<Measurement> groups;
  groups.reserve(found.size());
  for (std::optional<Measurement>& last : found) {
    if (last && filter.Admits(last->dimensions)) groups.push_back(std::move(*last));
  }
  return groups;
}

std::optional<Measurement> NewestMeasurement(const View& view, const BookId& book,
                                             const GroupId& group, Date date, uint64_t commit) {
  for (MeasurementVersion& version :
       view.All<MeasurementVersion>(GroupKey(book, group).DayDescending(date))) {
    if (version.commit <= commit) return std::move(version.measurement);
  }
  return std::nullopt;
}

}  // namespace accrete

// The notes of one period by their keys, for one book or as its part of a consolidation.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "services/queries/notes/note_period.h"

namespace accrete {

using TextList = google::protobuf::RepeatedPtrField<std::string>;

// Those named, in the order in which they are shown. Without any: all, but for the sensitivity
// unless it is asked for. Throws BadInput.
std::vector<std::string> NoteKeys(const TextList& only, bool with_sensitivity);

// It draws each note once. `period` must outlive it.
class NoteWriter {
 public:
  NoteWriter(const NotePeriod& period, bool investing_is_main,
             google::protobuf::RepeatedPtrField<v1::Shock> shocks = {});

  const v1::Statement& Keyed(const std::string& key);
  StatementList All(const std::vector<std::string>& keys);
  const Ifrs18& ifrs18();
  // In words, on the policies and on what has been drawn so far.
  [[nodiscard]] std::vector<std::string> Remarks() const;

 private:
  v1::Statement Draw(const std::string& key);

  const NotePeriod& period_;
  bool investing_is_main_;
  google::protobuf::RepeatedPtrField<v1::Shock> shocks_;
  std::optional<Ifrs18> ifrs18_;
  std::map<std::string, v1::Statement> drawn_;
  std::vector<std::string> remarks_;
};

// For notes that are complete: drops the blank ones unless they were named, and says whether they
// tie and what is not stated.
void FinishNotes(bool named, StatementList& notes, TextList& remarks);

// The same day of the year before. A first day stays the day after a last one.
inline Date YearBefore(Date last) { return last.PlusMonths(-12); }
inline Date FirstDayOfYearBefore(Date first) { return YearBefore(first.PlusDays(-1)).PlusDays(1); }

}  // namespace accrete

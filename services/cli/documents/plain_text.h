// The journal for the plain-text accounting tools.
#pragma once

#include <set>
#include <string>

#include "accrete/v1/journal.pb.h"

namespace accrete {

// Each takes the entries in turn, and returns the text for one.
class HledgerJournal {
 public:
  std::string operator()(const v1::JournalEntry& entry);

 private:
  std::set<std::string> declared_;
};

class BeancountJournal {
 public:
  std::string operator()(const v1::JournalEntry& entry);

 private:
  std::set<std::string> opened_;
};

// "source/id", or the id alone.
std::string NameOf(const v1::EventLabel& event);
// Why an entry is not an ordinary one, in a few words. Empty for most.
std::string RemarkOn(const v1::JournalEntry& entry);

}  // namespace accrete

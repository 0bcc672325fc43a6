// The notes in words that go with the disclosures.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "projections/statements/disclosures.h"

namespace accrete {

// The methods, their changes, and the approaches at the transition (IFRS 17.113, 115 and 118).
std::vector<std::string> NotesOnPolicies(const DisclosureInputs& period);

// Nothing unless a group uses the EU's exemption from annual cohorts.
std::optional<std::string> NoteOnCohorts(std::span<const Measurement> groups);

// The first few, and how many more there are.
std::string Listed(const std::vector<std::string>& groups);

}  // namespace accrete

// Turns the parts of a commit into the bytes of proto/accrete/v1/log.proto, and back.
// Decoding throws Damage.
#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ledger/log/commit.h"

namespace accrete {

std::string EncodeEvents(std::span<const std::string> events);
// The events lie within `page`.
std::vector<std::string_view> DecodeEvents(std::string_view page);
// It looks no further than the first size, and does not throw.
bool HoldsOneEvent(std::string_view page);

// Whether a page, or an event, may have a name. Names are stored as they are.
bool Holds(std::string_view bytes, std::string_view name);

std::string EncodeEntries(std::span<const Entry> entries);
// With `wanted`, only those so far from the page's last. They are in the order of the page.
std::vector<Entry> DecodeEntries(std::string_view page,
                                 const std::function<bool(uint32_t)>& wanted = nullptr);

std::string EncodeNotes(std::span<const Measurement> measurements,
                        std::span<const Pending> pending);
void DecodeNotes(std::string_view page, Outcome& into);

// Sets the header's hash, and returns the header with it.
std::string SealHeader(const BookId& book, CommitHeader& header);
// Checks the hash against the bytes.
CommitHeader UnsealHeader(const BookId& book, std::string_view sealed);

}  // namespace accrete

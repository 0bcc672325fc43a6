#include "services/server/grpc/discretion.h"

#include <algorithm>
#include <utility>

#include "services/engine/checks/open_checks.h"
#include "services/engine/warnings.h"

namespace accrete {
namespace {

constexpr std::string_view kMask = "***";
constexpr std::string_view kSuggestion = " (did you mean ";
constexpr std::string_view kLeftOut =
    "the book has warnings beyond these events, and reading them needs the READ right";

// Up to the next space or quote, without the punctuation that ends it. Never empty.
std::string_view FirstWord(std::string_view text) {
  const std::string_view word = text.substr(0, text.find_first_of(" \"()"));
  return text.substr(0, std::max<size_t>(1, word.find_last_not_of(",.;:") + 1));
}

}  // namespace

bool Discretion::Reads(std::string_view book) const {
  return caller_.May(v1::AccessList::Grant::READ, std::string(book));
}

const std::set<std::pair<std::string_view, std::string_view>>& Discretion::Identities() {
  if (!identities_.empty()) return identities_;
  for (const WireEvent& event : sent_) identities_.emplace(event.id, event.source);
  return identities_;
}

bool Discretion::IsOwn(const v1::EventLabel& event) {
  return Identities().contains({event.id(), event.source()});
}

std::string Discretion::Masked(std::string_view text, std::string_view subject) {
  const std::string_view name = subject.substr(subject.find(' ') + 1);
  const auto is_known = [&](std::string_view word) {
    const auto own = Identities().lower_bound({word, ""});
    return word == name || (own != identities_.end() && own->first == word);
  };
  std::string masked;
  while (!text.empty()) {
    size_t size = 0;
    if (text.starts_with(kSuggestion)) {
      size = std::min(text.find("?)"), text.size()) + 2;
    } else if (text.starts_with('"')) {
      const std::string_view quoted = text.substr(1, text.find('"', 1) - 1);
      masked.append("\"").append(is_known(quoted) ? quoted : kMask).append("\"");
      size = quoted.size() + 2;
    } else {
      const std::string_view word = FirstWord(text);
      const bool plain = word.find_first_of("0123456789") == std::string_view::npos;
      masked += plain || word == name ? word : kMask;
      size = word.size();
    }
    text.remove_prefix(std::min(size, text.size()));
  }
  return masked;
}

void Discretion::ApplyTo(v1::Receipt& receipt) {
  if (Reads(receipt.basis().book())) return;
  v1::Receipt full = receipt;
  for (v1::PendingEvent& pending : *receipt.mutable_pending())
    pending.set_reason(Masked(pending.reason(), pending.subject()));
  receipt.clear_made_pending();
  receipt.clear_findings();
  receipt.clear_warnings();
  bool left_out = false;
  for (const std::string& warning : full.warnings()) {
    const v1::Finding* finding = FindingBehind(full, warning);
    if (finding != nullptr && finding->has_event() && IsOwn(finding->event())) {
      v1::Finding& own = *receipt.add_findings() = *finding;
      own.set_message(Masked(own.message(), own.subject()));
      receipt.add_warnings(TextOf(own));
    } else if (warning.starts_with(kMadePending)) {
      receipt.add_warnings(std::string(kMadePending));
    } else if (finding == nullptr && warning.starts_with("event \"")) {
      receipt.add_warnings(Masked(warning));
    } else if (!std::exchange(left_out, true)) {
      receipt.add_warnings(std::string(kLeftOut));
    }
  }
}

// Only these can quote the book. A conflict names no value unless it may.
Refused Discretion::AppliedTo(const Refused& refused) {
  std::vector<Refusal> refusals = refused.refusals();
  for (Refusal& refusal : refusals) {
    if (refusal.kind == Refusal::Kind::kNotNow && !Reads(sent_[refusal.index].book))
      refusal.reason = Masked(refusal.reason);
  }
  return Refused(std::move(refusals));
}

}  // namespace accrete

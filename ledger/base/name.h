// Names that cannot be mistaken for one another, and that are cheap to copy, compare and hash.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

namespace accrete {

// The text of a name. The first half a million in a process are kept once each, for good, and need
// no counting of references. Later ones are shared in the ordinary way.
struct InternedText {
  std::string text;
  uint64_t hash = 0;

  static std::shared_ptr<const InternedText> Of(std::string_view text);
  static const InternedText kNone;
};

// An empty name means "none".
template <typename Tag>
class Name {
 public:
  Name() = default;
  explicit Name(std::string_view text)
      : interned_(text.empty() ? nullptr : InternedText::Of(text)) {}

  [[nodiscard]] const std::string& text() const { return interned().text; }
  [[nodiscard]] bool empty() const { return interned_ == nullptr; }
  // The same in every process, on every machine.
  [[nodiscard]] uint64_t hash() const { return interned().hash; }

  friend bool operator==(const Name& one, const Name& other) {
    return one.interned_ == other.interned_ ||
           (one.hash() == other.hash() && one.text() == other.text());
  }
  friend std::strong_ordering operator<=>(const Name& one, const Name& other) {
    return one.interned_ == other.interned_ ? std::strong_ordering::equal
                                            : one.text() <=> other.text();
  }
  template <typename Hash>
  friend Hash AbslHashValue(Hash state, const Name& name) {
    return Hash::combine(std::move(state), name.hash());
  }

 private:
  [[nodiscard]] const InternedText& interned() const {
    return interned_ ? *interned_ : InternedText::kNone;
  }

  std::shared_ptr<const InternedText> interned_;
};

using BookId = Name<struct BookTag>;
using CurveId = Name<struct CurveTag>;
using GroupId = Name<struct GroupTag>;
using IndexId = Name<struct IndexTag>;
using LotId = Name<struct LotTag>;
using PoolId = Name<struct PoolTag>;
using PortfolioId = Name<struct PortfolioTag>;
using SecurityId = Name<struct SecurityTag>;

// A path such as "liability:lrc:csm".
using Account = Name<struct AccountTag>;
// The step of a calculation that made an entry, such as "csm_release".
using Step = Name<struct StepTag>;

// Whether `account` is `parent` or lies below it. Every account lies below the empty one.
inline bool IsWithin(std::string_view account, std::string_view parent) {
  return parent.empty() || (account.starts_with(parent) &&
                            (account.size() == parent.size() || account[parent.size()] == ':'));
}

}  // namespace accrete

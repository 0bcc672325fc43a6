// Names that cannot be mistaken for one another.
#pragma once

#include <compare>
#include <string>
#include <string_view>
#include <tuple>

namespace accrete {

// An empty name means "none".
template <typename Tag>
class Name {
 public:
  Name() = default;
  explicit Name(std::string_view text) : text_(text) {}

  [[nodiscard]] const std::string& text() const { return text_; }
  [[nodiscard]] bool empty() const { return text_.empty(); }

  friend auto operator<=>(const Name&, const Name&) = default;
  static auto Fields(auto& self) { return std::tie(self.text_); }

 private:
  std::string text_;
};

using BookId = Name<struct BookTag>;
using CurveId = Name<struct CurveTag>;
using GroupId = Name<struct GroupTag>;
using LotId = Name<struct LotTag>;
using PoolId = Name<struct PoolTag>;
using PortfolioId = Name<struct PortfolioTag>;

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

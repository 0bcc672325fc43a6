// A compact encoding for cache records. It has no schema and is no promise: the log uses protobuf.
//
// A type takes part by listing its members, in a static function `Fields` that ties them. For a
// plain struct the compiler checks that none is left out. A class binds them all by name instead.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "ledger/base/error.h"
#include "ledger/base/name.h"

namespace accrete {

template <typename T>
concept Whole = std::is_integral_v<T> || std::is_enum_v<T>;
template <typename T>
concept Record = requires(T& value) {
  T::Fields(value);
};

// Stands for a member of any type. It is never made.
struct AnyMember {
  template <typename T>
  operator T() const;  // NOLINT(google-explicit-constructor)
};

template <typename T, size_t... kIndex>
constexpr bool HasMembers(std::index_sequence<kIndex...> /*count*/) {
  return requires { T{(static_cast<void>(kIndex), AnyMember())...}; };
}

template <Record T>
constexpr bool ListsEveryMember() {
  constexpr size_t kListed = std::tuple_size_v<decltype(T::Fields(std::declval<T&>()))>;
  return !std::is_aggregate_v<T> || (HasMembers<T>(std::make_index_sequence<kListed>()) &&
                                     !HasMembers<T>(std::make_index_sequence<kListed + 1>()));
}

class Packer {
 public:
  template <Whole T>
  void Put(T value) {
    const auto bits = static_cast<uint64_t>(value);
    uint64_t zigzag = (bits << 1U) ^ (0 - (bits >> 63U));
    for (; zigzag >= 0x80; zigzag >>= 7U) bytes_.push_back(static_cast<char>(zigzag | 0x80U));
    bytes_.push_back(static_cast<char>(zigzag));
  }
  void Put(double value) {
    const auto bytes = std::bit_cast<std::array<char, sizeof value>>(value);
    bytes_.append(bytes.data(), bytes.size());
  }
  void Put(std::string_view text) {
    Put(text.size());
    bytes_.append(text);
  }
  template <typename Tag>
  void Put(const Name<Tag>& name) {
    Put(std::string_view(name.text()));
  }
  template <typename T>
  void Put(const std::optional<T>& value) {
    Put(value.has_value());
    if (value) Put(*value);
  }
  template <typename T>
  void Put(const std::vector<T>& values) {
    Put(values.size());
    for (const T& value : values) Put(value);
  }
  template <typename One, typename Other>
  void Put(const std::variant<One, Other>& value) {
    Put(value.index());
    std::visit([this](const auto& held) { this->Put(held); }, value);
  }
  template <Record T>
  void Put(const T& record) {
    static_assert(ListsEveryMember<T>(), "add the new member to Fields, and raise kCacheVersion");
    std::apply([this](const auto&... field) { (this->Put(field), ...); }, T::Fields(record));
  }

  [[nodiscard]] std::string_view bytes() const { return bytes_; }
  void Clear() { bytes_.clear(); }
  std::string Take() { return std::exchange(bytes_, {}); }

 private:
  std::string bytes_;
};

// Throws Damage if the bytes run out.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : bytes_(bytes) {}

  [[nodiscard]] bool done() const { return bytes_.empty(); }

  template <typename T>
  T Next() {
    T value{};
    Get(value);
    return value;
  }

  template <Whole T>
  void Get(T& value) {
    uint64_t zigzag = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
      const auto byte = static_cast<unsigned char>(Take(1)[0]);
      zigzag |= uint64_t{byte & 0x7FU} << shift;
      if (byte < 0x80) break;
    }
    value = static_cast<T>((zigzag >> 1U) ^ (0 - (zigzag & 1U)));
  }
  void Get(double& value) { std::memcpy(&value, Take(sizeof value).data(), sizeof value); }
  void Get(std::string_view& text) { text = Take(Next<size_t>()); }
  void Get(std::string& text) { text = Next<std::string_view>(); }
  template <typename Tag>
  void Get(Name<Tag>& name) {
    name = Name<Tag>(Next<std::string_view>());
  }
  template <typename T>
  void Get(std::optional<T>& value) {
    if (Next<bool>()) Get(value.emplace());
  }
  template <typename T>
  void Get(std::vector<T>& values) {
    auto count = Next<size_t>();
    values.reserve(std::min(count, bytes_.size()));
    for (; count > 0; --count) Get(values.emplace_back());
  }
  template <typename One, typename Other>
  void Get(std::variant<One, Other>& value) {
    if (Next<size_t>() == 0) return Get(value.template emplace<One>());
    Get(value.template emplace<Other>());
  }
  template <Record T>
  void Get(T& record) {
    std::apply([this](auto&... field) { (this->Get(field), ...); }, T::Fields(record));
  }

 private:
  std::string_view Take(size_t size) {
    if (size > bytes_.size()) throw Damage("a cache record is cut short; run `accrete rebuild`");
    const std::string_view taken = bytes_.substr(0, size);
    bytes_.remove_prefix(size);
    return taken;
  }

  std::string_view bytes_;
};

template <typename T>
std::string Pack(const T& value) {
  Packer packer;
  packer.Put(value);
  return packer.Take();
}

template <typename T>
T Unpack(std::string_view bytes) {
  return Unpacker(bytes).Next<T>();
}

}  // namespace accrete

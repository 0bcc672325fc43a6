#include "services/ingest/tables/profiles.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <set>

#include "ledger/base/error.h"
#include "ledger/base/typed_text.h"
#include "services/support/embedded.h"
#include "services/support/line_reader.h"
#include "services/support/setting.h"

namespace accrete {
namespace {

struct Shipped {
  std::string_view name;
  // What only its publisher's files have, between bars.
  std::string_view marks;
  bool converts = false;
};

constexpr std::array<Shipped, 4> kShipped = {{
    {"bank-of-england", "4. spot curve|4. nominal spot curve|UK nominal spot curve", true},
    {"ecb", "Date,USD,JPY,BGN,|Date,USD,JPY,CZK,", true},
    {"eiopa", "RFR_spot_no_VA|Main menu,Euro,"},
    {"us-treasury", "6 Mo,1 Yr,2 Yr,3 Yr,5 Yr,7 Yr,10 Yr,", true},
}};

std::vector<Setting> SettingsOfProfile(const std::string& name) {
  constexpr size_t kLongestSetting = 10'000;
  constexpr size_t kMaxLines = 10'000;
  const bool shipped = std::ranges::count(kShipped, name, &Shipped::name) > 0;
  InputFile file = shipped || !std::filesystem::exists(name) ? InputFile(name, ShippedProfile(name))
                                                             : InputFile(name);
  LineReader lines(file, kLongestSetting);
  std::vector<std::pair<std::string, size_t>> kept;
  try {
    while (const std::optional<std::string_view> line = lines.Next()) {
      if (lines.number() > kMaxLines)
        throw BadInput(fmt::format("a profile has {} lines at most", kMaxLines));
      if (Setting::IsIn(*line)) kept.emplace_back(*line, lines.number());
    }
  } catch (const BadInput& bad) {
    throw BadInput(fmt::format("{}:{}: {}", name, lines.number(), bad.what()));
  }
  std::vector<Setting> settings;
  settings.reserve(kept.size());
  for (const auto& [line, number] : kept)
    settings.push_back(Setting::From(line, fmt::format("{}:{}", name, number)));
  return settings;
}

const TableFlag& FlagOf(const Setting& setting) {
  std::vector<std::string> names;
  for (const TableFlag& flag : TableFlags()) {
    if (Folded(names.emplace_back(flag.name)) == Folded(setting.name)) return flag;
  }
  throw BadInput(
      fmt::format("{}: \"{:.60}\" is not an option of tables{}; `accrete ingest --help` lists them",
                  setting.place, setting.name, DidYouMean(setting.name, names)));
}

TableOptions OptionsOfProfile(const std::string& name) {
  TableOptions options;
  std::set<const TableFlag*> seen;
  for (Setting& setting : SettingsOfProfile(name)) {
    const TableFlag& flag = FlagOf(setting);
    std::string value = setting.Unquoted();
    if (const auto* list = std::get_if<std::vector<std::string> TableOptions::*>(&flag.member)) {
      (options.**list).push_back(std::move(value));
      continue;
    }
    if (!seen.insert(&flag).second)
      throw BadInput(fmt::format("{}: {} is given twice; remove one", setting.place, flag.name));
    if (const auto* text = std::get_if<std::string TableOptions::*>(&flag.member)) {
      options.** text = std::move(value);
    } else if (value = Folded(value); value == "true" || value == "false") {
      options.*std::get<bool TableOptions::*>(flag.member) = value == "true";
    } else {
      throw BadInput(
          fmt::format("{}: {} is a switch; write true or false", setting.place, flag.name));
    }
  }
  return options;
}

void Underlay(std::string& given, const std::string& usual) {
  if (given.empty()) given = usual;
}
void Underlay(bool& given, bool usual) { given = given || usual; }
void Underlay(std::vector<std::string>& given, const std::vector<std::string>& usual) {
  given.insert(given.begin(), usual.begin(), usual.end());
}

}  // namespace

std::string_view ShippedProfile(const std::string& name) {
  std::vector<std::string> names;
  for (const Shipped& shipped : kShipped) {
    if (names.emplace_back(shipped.name) == name) return EmbeddedFile(name + ".profile");
  }
  throw BadInput(fmt::format("there is no profile \"{}\"{}; give a file, or one of: {}", name,
                             DidYouMean(name, names), fmt::join(names, ", ")));
}

TableOptions WithProfile(TableOptions given) {
  if (given.profile.empty()) return given;
  TableOptions usual = OptionsOfProfile(given.profile);
  given.usual_columns = std::exchange(usual.columns, {});
  const auto field_of = [](const std::string& constant) {
    return Folded(constant.substr(0, constant.find('=')));
  };
  std::erase_if(usual.constants, [&](const std::string& constant) {
    return std::ranges::count(given.constants, field_of(constant), field_of) > 0;
  });
  for (const TableFlag& flag : TableFlags())
    std::visit([&](auto member) { Underlay(given.*member, usual.*member); }, flag.member);
  return given;
}

std::optional<Publisher> PublisherOf(std::string_view text) {
  for (const auto& [name, marks, converts] : kShipped) {
    for (const std::string& mark : AlternativesIn(marks)) {
      if (text.find(mark) != std::string_view::npos) return Publisher{std::string(name), converts};
    }
  }
  return std::nullopt;
}

}  // namespace accrete

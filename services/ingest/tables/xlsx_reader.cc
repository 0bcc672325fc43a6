// The cells of an Office Open XML workbook (ECMA-376, part 1, clause 18).
#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <cmath>
#include <map>
#include <optional>
#include <utility>

#include "ledger/base/typed_text.h"
#include "services/ingest/tables/dates.h"
#include "services/ingest/tables/readers.h"
#include "services/ingest/tables/table_options.h"
#include "services/ingest/tables/xml_archive.h"

namespace accrete {
namespace {

Cell::Kind KindOfBuiltIn(int format) {
  using enum Cell::Kind;
  if (format == 9 || format == 10) return kPercentage;
  const bool date = (format >= 14 && format <= 17) || format == 22 ||
                    (format >= 27 && format <= 36) || (format >= 50 && format <= 58);
  return date ? kDate : kNumber;
}

// Quoted and escaped text, and colours and locales in brackets, say nothing of the kind.
Cell::Kind KindOfCode(std::string_view code) {
  using enum Cell::Kind;
  for (size_t i = 0; i < code.size(); ++i) {
    const char c = static_cast<char>(std::tolower(static_cast<unsigned char>(code[i])));
    if (c == '\\' || c == '_' || c == '*') ++i;
    if (c == '"' || c == '[') i = std::min(code.find(c == '[' ? ']' : c, i + 1), code.size());
    if (c == 'd' || c == 'y') return kDate;
    if (c == '%') return kPercentage;
  }
  return kNumber;
}

// "AB12" is in column 27, counted from 0.
size_t ColumnOf(std::string_view reference) {
  size_t column = 0;
  for (const char c : reference.substr(0, 4)) {
    if (c >= 'A' && c <= 'Z') column = column * 26 + static_cast<size_t>(c - 'A' + 1);
  }
  return column == 0 ? 0 : column - 1;
}

class Workbook {
 public:
  struct Sheet {
    std::string name;
    std::string part;
    bool hidden = false;
  };

  explicit Workbook(std::string_view bytes) : archive_(bytes) {
    ReadSheetList();
    ReadStyles();
    ReadStrings();
  }

  [[nodiscard]] const std::vector<Sheet>& sheets() const { return sheets_; }

  Cells Read(const Sheet& sheet) {
    Cells cells;
    size_t line = 0;
    const auto start = [&](const XmlElement& element) {
      if (element.Is("row")) line = NumberIn<uint32_t>(element["r"]).value_or(line + 1);
      if (element.Is("rPh")) phonetic_ = true;
      if (element.Is("f")) cell_.formula = true;
      if (!element.Is("c")) return;
      cells.PadTo(ColumnOf(element["r"]));
      cell_ = {std::string(element["t"]), NumberIn<size_t>(element["s"]).value_or(0)};
    };
    const auto end = [&](std::string_view name, std::string_view text) {
      TakeText(name, text);
      if (name == "c") AddCell(cells);
      if (name == "row") cells.EndRow(line);
    };
    if (!archive_.Read(sheet.part, {start, end}))
      throw BadInput("the workbook lacks the cells of " + sheet.name + "; save it again");
    return cells;
  }

 private:
  struct Style {
    Cell::Kind kind = Cell::Kind::kNumber;
    std::string currency;
  };
  struct OpenCell {
    std::string type;
    size_t style = 0;
    bool formula = false;
    std::string text;
  };

  void ReadSheetList() {
    std::map<std::string, std::string, std::less<>> parts;
    archive_.Read("xl/_rels/workbook.xml.rels", {[&](const XmlElement& element) {
                    const std::string target(element["Target"]);
                    parts[std::string(element["Id"])] =
                        target.starts_with('/') ? target.substr(1) : "xl/" + target;
                  }});
    archive_.Read(
        "xl/workbook.xml", {[&](const XmlElement& element) {
          if (element.Is("workbookPr"))
            from_1904_ = element["date1904"] == "1" || element["date1904"] == "true";
          if (!element.Is("sheet")) return;
          sheets_.push_back({std::string(element["name"]), parts[std::string(element["id"])],
                             element["state"].ends_with("idden")});
        }});
    if (sheets_.empty()) throw BadInput("it is not an xlsx workbook; save it as xlsx or CSV");
  }

  void ReadStyles() {
    std::map<int, Style> own;
    bool of_cells = false;
    const auto start = [&](const XmlElement& element) {
      const int format = NumberIn<int>(element["numFmtId"]).value_or(0);
      if (const std::string_view code = element["formatCode"]; element.Is("numFmt"))
        own.try_emplace(format, Style{KindOfCode(code), CurrencyInFormat(code)});
      if (element.Is("cellXfs")) of_cells = true;
      if (element.Is("xf") && of_cells)
        styles_.push_back(own.contains(format) ? own[format] : Style{KindOfBuiltIn(format)});
    };
    archive_.Read("xl/styles.xml", {start, [&](std::string_view name, std::string_view) {
                                      if (name == "cellXfs") of_cells = false;
                                    }});
  }

  void ReadStrings() {
    const auto start = [&](const XmlElement& element) {
      if (element.Is("rPh")) phonetic_ = true;
    };
    const auto end = [&](std::string_view name, std::string_view text) {
      TakeText(name, text);
      if (name != "si") return;
      if (strings_.size() >= Cells::kMaxCells / 10)
        throw BadInput("the workbook has too many texts; save the sheet as CSV");
      strings_.push_back(std::exchange(cell_.text, {}));
    };
    archive_.Read("xl/sharedStrings.xml", {start, end});
  }

  void TakeText(std::string_view element, std::string_view text) {
    if (element == "rPh") phonetic_ = false;
    if ((element == "t" && !phonetic_) || element == "v") cell_.text += text;
  }

  void AddCell(Cells& cells) const {
    const auto& [type, style, formula, text] = cell_;
    if (text.empty() && formula && type != "str")
      return cells.Add("a formula that was never calculated", Cell::Kind::kError);
    if (text.empty() || type == "str" || type == "inlineStr") return cells.Add(text);
    if (type == "e") return cells.Add(text, Cell::Kind::kError);
    if (type == "b") return cells.Add(text == "0" ? "false" : "true");
    if (type == "d") return cells.Add(text.substr(0, text.find('T')), Cell::Kind::kDate);
    if (type == "s") {
      const size_t index = NumberIn<size_t>(text).value_or(strings_.size());
      return index < strings_.size() ? cells.Add(strings_[index])
                                     : cells.Add("lost text", Cell::Kind::kError);
    }
    const std::optional<double> number = NumberIn<double>(Trimmed(text));
    if (!number || !std::isfinite(*number)) return cells.Add(text, Cell::Kind::kError);
    if (style >= styles_.size()) return cells.Add(text, Cell::Kind::kNumber);
    const auto& [kind, currency] = styles_[style];
    if (kind != Cell::Kind::kDate) return cells.Add(text, kind, currency);
    const std::optional<Date> day = SerialDay(*number, from_1904_);
    if (!day) return cells.Add("a date out of range", Cell::Kind::kError);
    cells.Add(day->ToString(), Cell::Kind::kDate);
  }

  XmlArchive archive_;
  std::vector<Sheet> sheets_;
  std::vector<Style> styles_;
  std::vector<std::string> strings_;
  bool from_1904_ = false;
  bool phonetic_ = false;
  OpenCell cell_;
};

}  // namespace

Cells ReadWorksheet(std::string_view bytes, const std::string& sheet,
                    const std::string& preferred) {
  Workbook workbook(bytes);
  std::vector<std::string> names;
  for (const Workbook::Sheet& candidate : workbook.sheets()) names.push_back(candidate.name);
  std::vector<std::string> wanted = AlternativesIn(sheet);
  wanted.insert(wanted.begin(), sheet.empty() ? preferred : sheet);
  for (const std::string& name : wanted) {
    for (const Workbook::Sheet& candidate : workbook.sheets()) {
      if (!name.empty() && Folded(candidate.name) == Folded(name)) return workbook.Read(candidate);
    }
  }
  const std::string choice = fmt::format("{:.500}", fmt::format("{}", fmt::join(names, ", ")));
  if (!sheet.empty()) {
    throw BadInput(fmt::format("the workbook has no sheet \"{}\"{}; use one of: {}", sheet,
                               DidYouMean(sheet, names), choice));
  }
  Cells only;
  for (const Workbook::Sheet& candidate : workbook.sheets()) {
    Cells cells = candidate.hidden ? Cells() : workbook.Read(candidate);
    if (cells.rows() == 0) continue;
    if (only.rows() > 0)
      throw BadInput("the workbook has several sheets; name one with --sheet: " + choice);
    only = std::move(cells);
  }
  return only;
}

}  // namespace accrete

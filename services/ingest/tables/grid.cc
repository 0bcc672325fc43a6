#include "services/ingest/tables/grid.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "ledger/base/typed_text.h"
#include "services/ingest/tables/numbers.h"
#include "services/ingest/tables/readers.h"

namespace accrete {
namespace {

constexpr size_t kRowsSearchedForHeader = 50;
constexpr size_t kMaxLineBytes = size_t{8} << 20U;

std::string ReadWhole(InputFile& file) {
  std::string bytes;
  for (std::string chunk; !(chunk = file.Read(size_t{1} << 18U)).empty();) {
    bytes += chunk;
    if (bytes.size() > Cells::kMaxBytes)
      throw BadInput(fmt::format("the file has more than {} bytes; split it", Cells::kMaxBytes));
  }
  return bytes;
}

std::string HeadingKey(std::string_view heading) {
  std::string plain(heading);
  for (size_t at = 0; (at = plain.find("\u00A0", at)) != std::string::npos;)
    plain.replace(at, 2, " ");
  const std::string folded = Folded(plain);
  return folded.empty() ? plain : folded;
}

// "#2" is 2.
std::optional<size_t> PositionIn(std::string_view heading) {
  return heading.starts_with('#') ? NumberIn<size_t>(heading.substr(1)) : std::nullopt;
}

// What the options make of each heading.
class Names {
 public:
  explicit Names(const TableOptions& options) {
    for (const auto* mappings : {&options.usual_columns, &options.columns}) {
      for (const std::string& mapping : *mappings) {
        const auto [heading, field] = SidesOf("--column", mapping, "\"Sum paid=amount\"");
        Map(heading, Folded(field));
      }
    }
    for (const std::string& heading : options.ignored) Map(heading, "");
  }

  // Null if no option names it. Positions count from 1.
  [[nodiscard]] const std::string* Mapped(std::string_view heading, size_t position = 0) const {
    if (const auto found = by_heading_.find(HeadingKey(heading)); found != by_heading_.end())
      return &found->second;
    const auto found = by_position_.find(position);
    return found != by_position_.end() && position > 0 ? &found->second : nullptr;
  }
  std::string operator()(std::string_view heading, size_t position = 0) const {
    const std::string* mapped = Mapped(heading, position);
    return mapped != nullptr ? *mapped : HeadingKey(heading);
  }

 private:
  void Map(const std::string& heading, std::string field) {
    const std::optional<size_t> position = PositionIn(heading);
    (position ? by_position_[*position] : by_heading_[HeadingKey(heading)]) = std::move(field);
  }

  std::map<std::string, std::string> by_heading_;
  std::map<size_t, std::string> by_position_;
};

}  // namespace

Grid::Grid(InputFile& file, const TableOptions& options,
           const std::function<bool(const std::string&)>& known)
    : blanks_(options.blanks), ignores_others_(options.ignore_others) {
  const Names name_of(options);
  const auto find_header = [&](const Cells& cells) {
    size_t best = 0;
    for (size_t row = 0; row < std::min(cells.rows(), kRowsSearchedForHeader); ++row) {
      size_t count = 0;
      for (size_t column = 0; column < cells.WidthOf(row); ++column)
        count += known(name_of(cells.At(row, column).text)) ? 1 : 0;
      if (count > best) header_ = row;
      best = std::max(best, count);
    }
    return best;
  };
  const std::string bytes = Unzipped(ReadWhole(file), options.member);
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw BadInput("it is an old xls workbook, or has a password; save it as plain xlsx or CSV");
  if (bytes.starts_with("<?xml") || bytes.starts_with("<!DOCTYPE") || bytes.starts_with("<html"))
    throw BadInput("it is XML or a web page, and no table; download it as CSV or xlsx");
  if (bytes.starts_with("PK\3\4")) {
    cells_ = ReadWorksheet(bytes, options.sheet, options.kind);
  } else {
    ReadText(bytes, options, find_header);
  }
  if (cells_.rows() == 0) throw BadInput("the table is empty; give it a header and rows");
  header_ = 0;
  find_header(cells_);
  if (!options.header_row.empty()) ChooseHeader(options.header_row);
  NameColumns(options);
  ListRows();
  Rename(options, false);
}

void Grid::ChooseHeader(const std::string& stated) {
  const std::optional<size_t> line = NumberIn<size_t>(stated);
  const std::string key = HeadingKey(stated);
  for (header_ = 0; header_ < cells_.rows(); ++header_) {
    if (cells_.LineOf(header_) == line) return;
    for (size_t column = 0; !line && column < cells_.WidthOf(header_); ++column) {
      if (HeadingKey(cells_.At(header_, column).text) == key) return;
    }
  }
  throw BadInput(
      line ? fmt::format("--header-row {} is an empty row; check the number", stated)
           : fmt::format("no row has the heading \"{}\"; check the file and the sheet, or "
                         "give --header-row",
                         stated));
}

void Grid::NameColumns(const TableOptions& options) {
  const Names name_of(options);
  // A sheet may leave its first columns empty.
  size_t margin = cells_.WidthOf(header_);
  for (size_t row = header_; row < cells_.rows() && margin > 0; ++row) {
    size_t column = 0;
    while (column < margin && cells_.At(row, column).text.empty()) ++column;
    margin = column;
  }
  for (size_t column = 0; column < cells_.WidthOf(header_); ++column) {
    const Cell cell = cells_.At(header_, column);
    const size_t position = column < margin ? 0 : column - margin + 1;
    const bool mapped = name_of.Mapped(cell.text, position) != nullptr;
    if (mapped && name_of.Mapped(cell.text) == nullptr && options.header_row.empty() &&
        WrittenNumber::From(cell.text))
      throw BadRow(header_line(),
                   fmt::format("the heading {} is a number, so this row may be one of data; add a "
                               "header above it, or give --header-row",
                               cell.text));
    columns_.push_back({.heading = cell.text.empty() && mapped ? fmt::format("#{}", position)
                                                               : std::string(cell.text),
                        .kind = cell.kind,
                        .name = name_of(cell.text, position),
                        .mapped = mapped});
  }
  // A mistyped heading would otherwise be left out with all the others.
  for (const std::string& mapping :
       options.ignore_others ? options.columns : std::vector<std::string>()) {
    if (const std::string heading = mapping.substr(0, mapping.rfind('=')); !PositionIn(heading))
      Use("--column", heading);
  }
  for (const std::string& constant : options.constants) {
    const size_t equals = constant.find('=');
    if (equals == std::string::npos)
      throw BadInput("--set " + constant + " lacks its value; write it as date=2021-12-31");
    const std::string name = Folded(constant.substr(0, equals));
    // It fills a column that a template has left empty.
    const std::optional<size_t> own = Find(name);
    size_t row = header_ + 1;
    while (own && row < cells_.rows() && cells_.At(row, *own).text.empty()) ++row;
    if (own && row == cells_.rows() && !columns_[*own].constant) Ignore(*own);
    columns_.push_back({.heading = "--set " + constant.substr(0, equals),
                        .name = name,
                        .constant = std::string(Trimmed(constant.substr(equals + 1))),
                        .mapped = true});
  }
}

void Grid::ReadText(std::string_view bytes, const TableOptions& options,
                    const std::function<size_t(const Cells&)>& score) {
  InputFile memory("", bytes);
  LineReader lines(memory, kMaxLineBytes, options.charset);
  std::string text;
  std::string separators = ",;\t|";
  try {
    while (const std::optional<std::string_view> line = lines.Next()) {
      // Excel takes the separator from such a first line.
      const bool hint = lines.number() == 1 && line->size() == 5 && line->starts_with("sep=");
      if (hint) separators = line->substr(4);
      text.append(hint ? "" : *line).push_back('\n');
    }
  } catch (const BadInput& bad) {
    throw BadRow(lines.number(), bad.what());
  }
  warning_ = lines.Warning();
  std::pair<size_t, size_t> best;
  for (const char separator : separators) {
    const Cells glance = ReadCsv(text, separator, true);
    header_ = 0;
    const size_t names = score(glance);
    const std::pair fit(names, glance.rows() > 0 ? glance.WidthOf(header_) : 0);
    if (fit > best || separator_ == 0) separator_ = separator;
    best = std::max(best, fit);
  }
  cells_ = ReadCsv(text, separator_);
}

// Files that were joined repeat their header.
void Grid::ListRows() {
  const size_t width = cells_.WidthOf(header_);
  size_t narrowest = Cells::kMaxColumns;
  for (size_t row = header_ + 1; row < cells_.rows(); ++row) {
    size_t same = 0;
    while (same < width && cells_.At(row, same).text == cells_.At(header_, same).text) ++same;
    if (same == width) continue;
    rows_.push_back({static_cast<uint32_t>(row)});
    narrowest = std::min(narrowest, cells_.WidthOf(row));
  }
  usual_width_ = std::max(width, narrowest);
}

std::optional<size_t> Grid::Find(std::string_view name) const {
  const auto found = std::ranges::find(columns_, name, &Column::name);
  return found != columns_.end() ? std::optional<size_t>(found - columns_.begin()) : std::nullopt;
}

std::optional<size_t> Grid::Called(std::string_view text) const {
  const std::string key = HeadingKey(text);
  if (const std::optional<size_t> named = Find(key); named && !key.empty()) return named;
  for (size_t column = 0; column < columns_.size() && !key.empty(); ++column) {
    if (HeadingKey(columns_[column].heading) == key) return column;
  }
  return std::nullopt;
}

size_t Grid::Use(std::string_view flag, std::string_view text) {
  if (const std::optional<size_t> column = Called(text)) {
    columns_[*column].used = true;
    return *column;
  }
  std::vector<std::string> headings;
  for (const Column& column : columns_) {
    if (!column.heading.empty() && !column.constant) headings.push_back(column.heading);
  }
  throw BadRow(
      header_line(),
      fmt::format("{} names the column \"{}\"{}, and the table has only these: {:.600}", flag, text,
                  DidYouMean(text, headings), fmt::format("{}", fmt::join(headings, ", "))));
}

Cell Grid::Unrenamed(size_t row, size_t column) const {
  const auto [stored, across] = rows_[row];
  if (const auto found = replaced_.find({stored, across, column}); found != replaced_.end())
    return {found->second.first, found->second.second};
  if (const std::optional<std::string>& constant = columns_[column].constant) return {*constant};
  if (column == unpivoted_) return {columns_[across].heading};
  const Cell cell = cells_.At(stored, unpivoted_ && column > unpivoted_ ? across : column);
  return std::ranges::count(blanks_, cell.text) > 0 ? Cell() : cell;
}

Cell Grid::At(size_t row, size_t column) const {
  const Cell cell = Unrenamed(row, column);
  const auto found = columns_[column].renamed.find(cell.text);
  return found != columns_[column].renamed.end() ? Cell{found->second} : cell;
}

std::string Grid::Beginning() const {
  constexpr size_t kRows = 6;
  constexpr size_t kColumns = 30;
  std::string text;
  for (size_t row = 0; row < std::min(cells_.rows(), kRows); ++row) {
    for (size_t column = 0; column < std::min(cells_.WidthOf(row), kColumns); ++column)
      text.append(cells_.At(row, column).text).push_back(',');
  }
  return text;
}

void Grid::RequireAligned(size_t row) const {
  const size_t stored = rows_[row].stored;
  const size_t width = cells_.WidthOf(stored);
  const std::string_view mend = separator_ == 0 ? "give it one, or clear it"
                                                : "put a value that holds the separator in quotes";
  for (size_t column = 0; column < width; ++column) {
    const std::string_view text = cells_.At(stored, column).text;
    const bool within = column < cells_.WidthOf(header_);
    // In text, a cell beyond the header may have been pushed there.
    const bool left_out = ignores_others_ && (within || separator_ == 0);
    if (!text.empty() && !left_out && (!within || columns_[column].heading.empty()))
      throw BadInput(fmt::format("\"{:.40}\" has no heading above it; {}", text, mend));
  }
  if (separator_ != 0 && width > usual_width_)
    throw BadInput(
        fmt::format("the row has {} cells, and others have {}; {}", width, usual_width_, mend));
}

}  // namespace accrete

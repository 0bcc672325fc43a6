#include "services/ingest/tables/grid.h"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

#include "ledger/base/typed_text.h"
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

// What the options make of each heading.
class Names {
 public:
  explicit Names(const TableOptions& options) {
    for (const std::string& mapping : options.columns) {
      const size_t equals = mapping.rfind('=');
      if (equals == std::string::npos)
        throw BadInput("--column " + mapping + " lacks its field; write it as \"Sum paid=amount\"");
      mapped_[Key(mapping.substr(0, equals))] = Folded(mapping.substr(equals + 1));
    }
    for (const std::string& heading : options.ignored) mapped_[Key(heading)] = "";
  }

  std::string operator()(std::string_view heading) const {
    const auto found = mapped_.find(Key(heading));
    return found != mapped_.end() ? found->second : Key(heading);
  }

 private:
  static std::string Key(std::string_view heading) {
    std::string plain(heading);
    for (size_t at = 0; (at = plain.find("\u00A0", at)) != std::string::npos;)
      plain.replace(at, 2, " ");
    const std::string folded = Folded(plain);
    return folded.empty() ? plain : folded;
  }

  std::map<std::string, std::string> mapped_;
};

}  // namespace

Grid::Grid(InputFile& file, const TableOptions& options,
           const std::function<bool(const std::string&)>& known) {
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
  const std::string bytes = ReadWhole(file);
  if (bytes.starts_with("\xD0\xCF\x11\xE0"))
    throw BadInput("it is an old xls workbook, or has a password; save it as plain xlsx or CSV");
  if (bytes.starts_with("PK\3\4")) {
    cells_ = ReadWorksheet(bytes, options.sheet, options.kind);
  } else {
    ReadText(bytes, options, find_header);
  }
  if (cells_.rows() == 0) throw BadInput("the table is empty; give it a header and rows");
  header_ = 0;
  find_header(cells_);

  for (size_t column = 0; column < cells_.WidthOf(header_); ++column) {
    const Cell cell = cells_.At(header_, column);
    columns_.push_back({std::string(cell.text), cell.kind, name_of(cell.text)});
  }
  for (const std::string& constant : options.constants) {
    const size_t equals = constant.find('=');
    if (equals == std::string::npos)
      throw BadInput("--set " + constant + " lacks its value; write it as date=2021-12-31");
    columns_.push_back({.heading = "--set " + constant.substr(0, equals),
                        .name = Folded(constant.substr(0, equals)),
                        .constant = std::string(Trimmed(constant.substr(equals + 1)))});
  }
  ListRows();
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
    while (same < width && cells_.At(row, same).text == columns_[same].heading) ++same;
    if (same == width) continue;
    rows_.push_back(row);
    narrowest = std::min(narrowest, cells_.WidthOf(row));
  }
  usual_width_ = std::max(width, narrowest);
}

std::optional<size_t> Grid::Find(std::string_view name) const {
  const auto found = std::ranges::find(columns_, name, &Column::name);
  return found != columns_.end() ? std::optional<size_t>(found - columns_.begin()) : std::nullopt;
}

Cell Grid::At(size_t row, size_t column) const {
  const std::optional<std::string>& constant = columns_[column].constant;
  return constant ? Cell{*constant} : cells_.At(rows_[row], column);
}

void Grid::RequireAligned(size_t row) const {
  const size_t width = cells_.WidthOf(rows_[row]);
  const std::string_view mend = separator_ == 0 ? "give it one, or clear it"
                                                : "put a value that holds the separator in quotes";
  for (size_t column = 0; column < width; ++column) {
    const std::string_view text = cells_.At(rows_[row], column).text;
    if (!text.empty() && cells_.At(header_, column).text.empty())
      throw BadInput(fmt::format("\"{:.40}\" has no heading above it; {}", text, mend));
  }
  if (separator_ != 0 && width > usual_width_)
    throw BadInput(
        fmt::format("the row has {} cells, and others have {}; {}", width, usual_width_, mend));
}

}  // namespace accrete

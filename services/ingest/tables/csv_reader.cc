#include <csv.h>

#include <exception>
#include <new>

#include "services/ingest/tables/readers.h"

namespace accrete {
namespace {

constexpr size_t kRowsInAGlance = 100;

class CsvParser {
 public:
  CsvParser(char separator, bool strict) {
    if (csv_init(&parser_, strict ? CSV_STRICT | CSV_STRICT_FINI : 0) != 0) throw std::bad_alloc();
    csv_set_delim(&parser_, static_cast<unsigned char>(separator));
    csv_set_space_func(&parser_, [](unsigned char c) { return c == ' ' ? 1 : 0; });
    csv_set_blk_size(&parser_, size_t{1} << 20U);
  }
  ~CsvParser() { csv_free(&parser_); }
  CsvParser(const CsvParser&) = delete;
  CsvParser& operator=(const CsvParser&) = delete;

  void Take(std::string_view line) {
    ++line_;
    if (row_line_ == 0 && line.find_first_not_of(" \n") != std::string_view::npos)
      row_line_ = line_;
    Require(csv_parse(&parser_, line.data(), line.size(), EndCell, EndRow, this) == line.size());
  }
  void Finish() { Require(csv_fini(&parser_, EndCell, EndRow, this) == 0); }
  Cells& cells() { return cells_; }

 private:
  // An exception must not pass through the library.
  void Guarded(const auto& work) noexcept {
    try {
      if (!error_) work();
    } catch (...) {
      error_ = std::current_exception();
    }
  }
  static void EndCell(void* text, size_t size, void* self) {
    auto& parser = *static_cast<CsvParser*>(self);
    parser.Guarded([&] { parser.cells_.Add({static_cast<const char*>(text), size}); });
  }
  static void EndRow(int /*ending*/, void* self) {
    auto& parser = *static_cast<CsvParser*>(self);
    parser.Guarded([&] { parser.cells_.EndRow(parser.row_line_); });
    parser.row_line_ = 0;
  }

  void Require(bool parsed) const {
    try {
      if (error_) std::rethrow_exception(error_);
    } catch (const BadInput& bad) {
      throw BadRow(line_, bad.what());
    }
    if (parsed) return;
    throw BadRow(row_line_,
                 "a quote is out of place or is not closed; put the whole cell in quotes, and "
                 "double those within it");
  }

  csv_parser parser_{};
  Cells cells_;
  size_t line_ = 0;
  size_t row_line_ = 0;
  std::exception_ptr error_;
};

}  // namespace

Cells ReadCsv(std::string_view text, char separator, bool glance) {
  CsvParser parser(separator, !glance);
  while (!text.empty() && !(glance && parser.cells().rows() >= kRowsInAGlance)) {
    const std::string_view line = text.substr(0, text.find('\n') + 1);
    parser.Take(line);
    text.remove_prefix(line.size());
  }
  parser.Finish();
  return std::move(parser.cells());
}

}  // namespace accrete

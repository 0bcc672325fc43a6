#include "services/cli/documents/xlsx.h"

#include <xlsxwriter.h>

#include <algorithm>
#include <utility>

#include "ledger/base/error.h"
#include "ledger/base/printable.h"
#include "ledger/date.h"

namespace accrete {
namespace {

constexpr lxw_color_t kInk = 0x17324D;
constexpr lxw_color_t kMuted = 0x5B6B7A;
constexpr uint8_t kA4 = 9;

void Check(lxw_error error) {
  if (error != LXW_NO_ERROR)
    throw Failure(std::string("cannot write the workbook: ") + lxw_strerror(error));
}

}  // namespace

Xlsx::Xlsx(const std::filesystem::path& path, int decimals) : book_(workbook_new(path.c_str())) {
  if (book_ == nullptr) Check(LXW_ERROR_MEMORY_MALLOC_FAILED);
  const std::string digits =
      decimals > 0 ? "#,##0." + std::string(static_cast<size_t>(decimals), '0') : "#,##0";
  amounts_ = digits + "_);(" + digits + ");\"-\"_)";
}

Xlsx::~Xlsx() {
  if (book_ != nullptr) lxw_workbook_free(book_);
}

void Xlsx::AddSheet(const std::string& name, double first_width, double other_width,
                    int frozen_rows) {
  sheet_ = workbook_add_worksheet(book_, name.substr(0, LXW_SHEETNAME_MAX).c_str());
  if (sheet_ == nullptr) throw Failure("cannot add the sheet " + name);
  row_ = column_ = widest_ = 0;
  frozen_rows_ = static_cast<uint32_t>(frozen_rows);
  Check(worksheet_set_column(sheet_, 0, 0, first_width, nullptr));
  Check(worksheet_set_column(sheet_, 1, 2'400, other_width, nullptr));
  worksheet_set_paper(sheet_, kA4);
  worksheet_set_landscape(sheet_);
  worksheet_fit_to_pages(sheet_, 1, 0);
  if (frozen_rows != 1) worksheet_gridlines(sheet_, LXW_HIDE_ALL_GRIDLINES);
  if (frozen_rows == 0) return;
  worksheet_freeze_panes(sheet_, frozen_rows_, 1);
  Check(worksheet_repeat_rows(sheet_, 0, frozen_rows_ - 1));
}

void Xlsx::NextRow() {
  widest_ = std::max(widest_, std::exchange(column_, 0));
  ++row_;
}

lxw_format* Xlsx::FormatOf(Look look, const std::string& numbers) {
  lxw_format*& format = formats_[{look, numbers}];
  if (format != nullptr) return format;
  format = workbook_add_format(book_);
  format_set_num_format(format, numbers.c_str());
  const bool heading = look == Look::kHeading || look == Look::kFigureHeading;
  if (heading || look == Look::kTotal || look == Look::kTitle) format_set_bold(format);
  if (heading) {
    format_set_bg_color(format, kInk);
    format_set_font_color(format, LXW_COLOR_WHITE);
    format_set_text_wrap(format);
  }
  if (look == Look::kFigureHeading) format_set_align(format, LXW_ALIGN_RIGHT);
  if (look == Look::kTotal) format_set_top(format, LXW_BORDER_THIN);
  if (look == Look::kTitle) format_set_font_size(format, 14);
  if (look == Look::kDetail || look == Look::kRemark) format_set_font_color(format, kMuted);
  if (numbers == "@" && (look == Look::kItem || look == Look::kDetail))
    format_set_indent(format, look == Look::kItem ? 1 : 3);
  return format;
}

void Xlsx::Text(const std::string& text, Look look) {
  Check(worksheet_write_string(sheet_, row_, column_++, Printable(text).c_str(),
                               FormatOf(look, "@")));
}

void Xlsx::Comment(const std::string& text) {
  lxw_comment_options options{};
  options.x_scale = 2;
  Check(worksheet_write_comment_opt(sheet_, row_, column_, Printable(text).c_str(), &options));
}

void Xlsx::Number(double number, Look look, const std::string& numbers) {
  Check(worksheet_write_number(sheet_, row_, column_++, number, FormatOf(look, numbers)));
}

void Xlsx::Amount(const std::string& decimal, Look look) {
  if (decimal.empty())
    return Check(worksheet_write_blank(sheet_, row_, column_++, FormatOf(look, amounts_)));
  Number(std::stod(decimal), look, amounts_);
}

void Xlsx::Rate(double fraction) { Number(fraction, Look::kPlain, "0.000%"); }

void Xlsx::Day(const std::string& iso, Look look) {
  Number(Date::Parse(iso).days() - Date(1899, 12, 30).days(), look, "d mmm yyyy");
}

void Xlsx::AddFilter() {
  Check(worksheet_autofilter(sheet_, frozen_rows_ - 1, 0, row_ - 1, widest_ - 1));
}

void Xlsx::Close() { Check(workbook_close(std::exchange(book_, nullptr))); }

}  // namespace accrete

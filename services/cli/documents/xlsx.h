// A thin layer on libxlsxwriter, with the house style. Everything here throws Failure.
#pragma once

#include <filesystem>
#include <map>
#include <string>

struct lxw_format;
struct lxw_workbook;
struct lxw_worksheet;

namespace accrete {

class Xlsx {
 public:
  enum class Look { kPlain, kItem, kDetail, kTotal, kTitle, kHeading, kFigureHeading, kRemark };

  Xlsx(const std::filesystem::path& path, int decimals);
  ~Xlsx();
  Xlsx(const Xlsx&) = delete;
  Xlsx& operator=(const Xlsx&) = delete;

  // Later cells go to this sheet. Its first `frozen_rows` stay in view, and repeat in print.
  void AddSheet(const std::string& name, double first_width, double other_width, int frozen_rows);
  void NextRow();
  // Each fills the row's next cell. Empty text leaves it blank.
  void Text(const std::string& text, Look look = Look::kPlain);
  void Amount(const std::string& decimal, Look look = Look::kPlain);
  void Quantity(double number) { Number(number, Look::kPlain, "#,##0.00####"); }
  void Rate(double fraction);
  void Day(const std::string& iso, Look look = Look::kPlain);
  // On the row's next cell. It shows when the reader points there.
  void Comment(const std::string& text);
  // Lets the reader filter the rows so far, by the last frozen one.
  void AddFilter();
  void Close();

 private:
  lxw_format* FormatOf(Look look, const std::string& numbers);
  void Number(double number, Look look, const std::string& numbers);

  lxw_workbook* book_;
  lxw_worksheet* sheet_ = nullptr;
  std::string amounts_;
  std::map<std::pair<Look, std::string>, lxw_format*> formats_;
  uint32_t row_ = 0;
  uint16_t column_ = 0;
  uint16_t widest_ = 0;
  uint32_t frozen_rows_ = 0;
};

}  // namespace accrete

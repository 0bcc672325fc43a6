// The figures behind the entries of one day, for `accrete explain`.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ledger/chart/steps.h"

namespace accrete {

struct Working {
  enum class Unit { kMinorUnits, kNumber, kText };
  struct Figure {
    // Empty for a figure that bears on every step.
    std::string_view step;
    std::string label;
    Unit unit = Unit::kText;
    double value = 0;
    std::string text;
  };
  // An expected flow, with its discount factor on each of `curves`.
  struct Row {
    Date date;
    std::string_view kind;
    double amount = 0;
    double years = 0;
    std::vector<double> factors;
  };
  struct Schedule {
    std::string title;
    std::vector<std::string> curves;
    std::vector<Row> rows;
  };

  // Only this day is recorded.
  Date date;
  // Of the amounts. Empty: the book's.
  std::string currency;
  std::vector<Figure> figures;
  std::vector<Schedule> schedules;
  // The events that the figures rest on.
  std::vector<EventRef> events;
};

// Writes to a Working if one is wanted for the day, and otherwise does nothing.
class Recorder {
 public:
  Recorder(Working* working, Date date)
      : working_(working != nullptr && working->date == date ? working : nullptr) {}

  [[nodiscard]] bool wanted() const { return working_ != nullptr; }
  [[nodiscard]] Recorder For(const StepInfo& step) const {
    Recorder recorder = *this;
    recorder.step_ = step.name;
    return recorder;
  }

  void Amount(std::string_view label, double minor_units) const {
    Add(label, Working::Unit::kMinorUnits, minor_units, {});
  }
  void Number(std::string_view label, double value) const {
    Add(label, Working::Unit::kNumber, value, {});
  }
  void Text(std::string_view label, std::string_view text) const {
    Add(label, Working::Unit::kText, 0, text);
  }
  void Uses(EventRef event) const {
    if (wanted()) working_->events.push_back(event);
  }
  void Show(Working::Schedule schedule) const {
    if (wanted()) working_->schedules.push_back(std::move(schedule));
  }

 private:
  void Add(std::string_view label, Working::Unit unit, double value, std::string_view text) const {
    if (!wanted()) return;
    working_->figures.push_back({step_, std::string(label), unit, value, std::string(text)});
  }

  Working* working_;
  std::string_view step_;
};

}  // namespace accrete

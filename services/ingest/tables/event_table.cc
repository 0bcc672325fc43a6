#include "services/ingest/tables/event_table.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

#include "calculators/math/day_count.h"
#include "ledger/base/typed_text.h"
#include "services/ingest/tables/arithmetic.h"
#include "services/ingest/tables/flow_series.h"
#include "services/ingest/tables/profiles.h"
#include "services/ingest/tables/reshaping.h"
#include "services/ingest/tables/row_texts.h"

namespace accrete {
namespace {

using Value = EventField::Value;
using Values = std::vector<std::optional<Value>>;

// An event whose rows are still being read.
struct Unfinished {
  size_t line = 0;
  bool bad = false;
  v1::Event event;
  // Those of the fields that the event has once.
  Values values;
  // By the field of each list's amounts.
  std::map<const EventField*, FlowSeries> series;
};

std::vector<Content> ContentsOf(const std::vector<EventColumn>& columns,
                                const Arithmetic& arithmetic) {
  std::vector<Content> contents;
  contents.reserve(columns.size());
  for (const EventColumn& column : columns)
    contents.push_back(column.field != nullptr ? column.field->content() : Content::kText);
  for (const size_t column : arithmetic.operands()) contents[column] = Content::kAmount;
  return contents;
}

std::string HintOn(const Value& one, const Value& other) {
  const auto* text = std::get_if<std::string>(&one);
  return text != nullptr ? HintOnAccents(*text, std::get<std::string>(other)) : "";
}

google::protobuf::Map<std::string, std::string>& LabelsIn(v1::Event& event) {
  if (event.has_group_recognised()) return *event.mutable_group_recognised()->mutable_labels();
  return event.has_asset_bought() ? *event.mutable_asset_bought()->mutable_labels()
                                  : *event.mutable_labels_changed()->mutable_labels();
}

class EventTable {
 public:
  EventTable(const Grid& grid, const EventFields& fields, const TableOptions& options,
             const TableSetting& setting, const TableSink& sink)
      : grid_(grid),
        fields_(fields),
        setting_(setting),
        sink_(sink),
        columns_(MeaningsOf(grid, fields, options)),
        arithmetic_(grid, columns_, fields, options),
        readings_(grid, options, ContentsOf(columns_, arithmetic_), arithmetic_.per_cent()) {
    std::vector<size_t> dated;
    for (size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].role == EventColumn::Role::kFlowOnDate ||
          columns_[i].role == EventColumn::Role::kRateToDate)
        dated.push_back(i);
      spans_rows_ =
          spans_rows_ || (columns_[i].field != nullptr && columns_[i].field->OnEveryRow());
    }
    const std::vector<Date> days = readings_.HeadingDays(dated);
    for (size_t i = 0; i < dated.size(); ++i) columns_[dated[i]].date = days[i];
    if (setting.book.empty() && !texts_.ColumnOf("book")) {
      throw BadRow(grid.header_line(), "the book is not known; give --book, or add a column book");
    }
    std::ranges::for_each(WarningsOfColumns(grid, columns_, fields, options), sink.warning);
    // Another column in the id may name a series, as a claim's number does, or a step in it, as a
    // lag does.
    for (const bool by_id : {true, false}) {
      if (!arithmetic_.IsCumulative() ||
          arithmetic_.FindSeries([&](size_t row) { return texts_.PlaceInSeries(row, by_id); }))
        break;
    }
  }

  void Read() {
    for (size_t row = 0; row < grid_.rows(); ++row) {
      Unfinished* event = nullptr;
      try {
        event = &EventOf(row);
        grid_.RequireAligned(row);
        Take(row, *event);
      } catch (const BadInput& bad) {
        if (event != nullptr) event->bad = true;
        sink_.problem(grid_.LineOf(row), bad.what());
      }
      if (!spans_rows_) Finish();
    }
    Finish();
    std::ranges::for_each(arithmetic_.Warnings(), sink_.warning);
  }

 private:
  // Two payments that got the same id from --set would pass for one that was sent twice.
  void RequireOwnId(size_t row) {
    const size_t id = texts_.ColumnOf("id").value();
    if (!grid_.columns()[id].constant) return;
    const auto [first, added] = by_identity_.try_emplace(texts_.IdentityOf(row), grid_.LineOf(row));
    if (added) return;
    throw BadInput(
        fmt::format("--set gives it the id \"{}\", as it does line {}; build the id from columns "
                    "that tell them apart",
                    texts_.TextOf(row, id), first->second));
  }

  // A row with only the cells of a list goes on with the event above it.
  Unfinished& EventOf(size_t row) {
    if (!spans_rows_) {
      RequireOwnId(row);
      return unfinished_.emplace_back(Unfinished{.line = grid_.LineOf(row)});
    }
    const auto own = [&](const auto& item) {
      return !item.first->OnEveryRow() && !grid_.columns()[item.second].constant &&
             texts_.Has(row, item.second);
    };
    if (!unfinished_.empty() && std::ranges::none_of(texts_.by_field(), own))
      return unfinished_[latest_];
    const auto [found, added] =
        by_identity_.try_emplace(texts_.IdentityOf(row), unfinished_.size());
    if (added) unfinished_.push_back({.line = grid_.LineOf(row)});
    return unfinished_[latest_ = found->second];
  }

  [[nodiscard]] std::string CurrencyOf(size_t row, const v1::Event& so_far) const {
    if (texts_.Has(row, currency_)) return readings_.Text(row, *currency_);
    if (!so_far.currency().empty()) return so_far.currency();
    return setting_.CurrencyOf(texts_.Has(row, book_) ? texts_.TextOf(row, *book_) : so_far.book());
  }

  // Unspecified unless the cell is an amount of an estimate.
  [[nodiscard]] v1::Estimate::Kind KindOf(size_t row, size_t column) const {
    const EventColumn& meaning = columns_[column];
    if (!meaning.field->IsOfEstimate() || !meaning.field->leaf().is_repeated() ||
        meaning.field->IsPattern() || meaning.role == EventColumn::Role::kFlowOfKind)
      return meaning.kind;
    const std::optional<size_t> kind =
        texts_.ColumnOf(meaning.field->list()->name() == "past" ? "past_kind" : "kind");
    if (!texts_.Has(row, kind)) return v1::Estimate::CLAIM;
    return static_cast<v1::Estimate::Kind>(
        std::get<int>(columns_[*kind].field->Read(readings_, row, *kind, "")));
  }

  [[nodiscard]] Values ValuesOf(size_t row, const std::string& currency) const {
    Values values(columns_.size());
    for (size_t i = 0; i < columns_.size(); ++i) {
      const EventField* field = columns_[i].field;
      if (field == nullptr || !texts_.Has(row, i)) continue;
      if (field->leaf().name() == "years") {
        if (const auto term = TermIn(grid_.At(row, i).text)) {
          values[i] = *term;
          continue;
        }
      }
      const bool text = field->leaf().cpp_type() == EventField::Descriptor::CPPTYPE_STRING &&
                        field->content() == Content::kText;
      if (!arithmetic_.empty())
        values[i] = arithmetic_.ValueOf(readings_, row, i, currency, KindOf(row, i));
      if (!values[i])
        values[i] = text ? texts_.TextOf(row, i) : field->Read(readings_, row, i, currency);
    }
    return values;
  }

  void Take(size_t row, Unfinished& into) const {
    const Values values = ValuesOf(row, CurrencyOf(row, into.event));
    RequireNoGaps(row, values);
    v1::Event::GetReflection()->MutableMessage(&into.event, &fields_.payload());
    into.values.resize(values.size());
    std::set<const EventField::Descriptor*> extended;
    for (size_t i = 0; i < values.size(); ++i) {
      if (!values[i] || columns_[i].role != EventColumn::Role::kField ||
          columns_[i].field->IsOfEstimate())
        continue;
      const EventField& field = *columns_[i].field;
      if (field.list() != nullptr && extended.insert(field.list()).second)
        field.AddToList(into.event);
      if (!field.OnEveryRow() && into.values[i] && into.values[i] != values[i]) {
        readings_.Refuse(
            row, i,
            fmt::format("differs from an earlier row of the event on line {}{}; make them "
                        "agree, or use another id",
                        into.line, HintOn(*into.values[i], *values[i])));
      }
      field.Store(*(into.values[i] = values[i]), into.event);
    }
    TakeFlows(values, "", into);
    TakeFlows(values, "past_", into);
    TakePoints(values, into.event);
    TakeLabels(row, into);
  }

  // A series may start late and end early, but an empty cell within it is no zero.
  void RequireNoGaps(size_t row, const Values& values) const {
    std::map<const EventField*, std::optional<size_t>> gaps;
    for (size_t i = 0; i < values.size(); ++i) {
      const EventColumn& column = columns_[i];
      const bool numbered =
          column.role == EventColumn::Role::kField && column.field->leaf().is_repeated();
      if (column.role == EventColumn::Role::kFlowOfKind && !values[i] &&
          texts_.Has(row, texts_.ColumnOf("start")))
        throw BadInput(grid_.columns()[i].heading + " is empty; write 0 if nothing is expected");
      if (column.role != EventColumn::Role::kFlowOnDate && !numbered) continue;
      const bool started = numbered || gaps.contains(column.field);
      if (!values[i] && started && !gaps[column.field]) gaps[column.field] = i;
      if (values[i] && gaps[column.field]) {
        throw BadInput(grid_.columns()[*gaps[column.field]].heading +
                       " is empty within the series; write 0 if nothing is expected");
      }
    }
  }

  // `list` begins the names of its fields.
  void TakeFlows(const Values& values, const std::string& list, Unfinished& into) const {
    const EventField* amounts = fields_.Find(list + "amounts");
    if (amounts == nullptr) return;
    const auto given = [&](const char* name) {
      const std::optional<size_t> column = texts_.ColumnOf(list + name);
      return column ? values[*column] : std::nullopt;
    };
    std::optional<Value> kind = given("kind");
    bool lacks_amounts = kind || given("start");
    if (!kind && amounts->list()->name() == "payments") kind = int{v1::Estimate::CLAIM};
    for (size_t i = 0; i < values.size(); ++i) {
      const EventColumn& column = columns_[i];
      if (column.field != amounts || !values[i]) continue;
      if (column.role != EventColumn::Role::kFlowOfKind && !kind)
        throw BadInput("kind is missing; add it, as in PREMIUM or CLAIM");
      if (column.role != EventColumn::Role::kFlowOnDate && !given("start"))
        throw BadInput("due is missing; give the date of each amount");
      FlowSeries::Sort sort{column.role == EventColumn::Role::kFlowOfKind
                                ? column.kind
                                : static_cast<v1::Estimate::Kind>(std::get<int>(*kind)),
                            given("asset_dependent") == Value(true),
                            given("before_decrements") == Value(true)};
      // A row may have other kinds beside its claims, and --set gives every row the pattern.
      if (const std::optional<Value> pattern = given("payment_pattern");
          pattern &&
          (sort.kind == v1::Estimate::CLAIM || sort.kind == v1::Estimate::NON_PERFORMANCE))
        sort.pattern = std::get<PaymentPattern>(*pattern);
      into.series[amounts].Add(sort,
                               column.role == EventColumn::Role::kFlowOnDate
                                   ? column.date
                                   : Date::Parse(std::get<std::string>(*given("start"))),
                               std::get<double>(*values[i]));
      lacks_amounts = false;
    }
    if (lacks_amounts) throw BadInput("the row has no amount; write 0 if nothing is expected");
  }

  void TakePoints(const Values& values, v1::Event& event) const {
    for (size_t i = 0; i < values.size(); ++i) {
      const EventColumn& column = columns_[i];
      if (!values[i] || (column.role != EventColumn::Role::kRateForTerm &&
                         column.role != EventColumn::Role::kRateToDate))
        continue;
      v1::CurvePublished::Point& point = *event.mutable_curve_published()->add_points();
      point.set_rate(std::get<double>(*values[i]));
      point.set_years(column.role == EventColumn::Role::kRateForTerm
                          ? column.years
                          : Years(DayCount::kMonths, column.date) -
                                Years(DayCount::kMonths, Date::Parse(event.date())));
    }
  }

  void TakeLabels(size_t row, Unfinished& into) const {
    for (size_t i = 0; i < columns_.size(); ++i) {
      if (columns_[i].role != EventColumn::Role::kLabel || !texts_.Has(row, i)) continue;
      const std::string text = texts_.TextOf(row, i);
      if (LabelsIn(into.event).insert({columns_[i].label, text}).first->second == text) continue;
      readings_.Refuse(
          row, i,
          fmt::format("differs from that label of the event on line {}; make them agree",
                      into.line));
    }
  }

  void Finish() {
    for (Unfinished& item : unfinished_) {
      if (item.bad) continue;
      v1::Event& event = item.event;
      for (const auto& [amounts, series] : item.series) {
        for (const v1::Estimate& estimate : series.Estimates()) {
          amounts->AddToList(event);
          amounts->Holder(event, amounts->path.size() - 1).CopyFrom(estimate);
        }
      }
      if (event.has_curve_published()) {
        auto& points = *event.mutable_curve_published()->mutable_points();
        std::stable_sort(points.pointer_begin(), points.pointer_end(),
                         [](const auto* a, const auto* b) { return a->years() < b->years(); });
      }
      if (event.book().empty()) event.set_book(setting_.book);
      sink_.event(event, item.line);
    }
    unfinished_.clear();
  }

  const Grid& grid_;
  const EventFields& fields_;
  const TableSetting& setting_;
  const TableSink& sink_;
  std::vector<EventColumn> columns_;
  Arithmetic arithmetic_;
  Readings readings_;
  RowTexts texts_{grid_, fields_, columns_, readings_};
  const std::optional<size_t> book_ = grid_.Find("book");
  const std::optional<size_t> currency_ = grid_.Find("currency");
  // Whether an event may have several rows.
  bool spans_rows_ = false;
  std::vector<Unfinished> unfinished_;
  // The place in `unfinished_`, or the line if every event has one row.
  std::map<std::string, size_t> by_identity_;
  size_t latest_ = 0;
};

// A known publisher's file is refused, or misread, without its profile.
void SuggestProfile(std::string_view seen, bool refused, const TableOptions& options,
                    const TableSink& sink) {
  const std::optional<Publisher> publisher =
      options.profile.empty() ? PublisherOf(seen) : std::nullopt;
  if (!publisher) return;
  const std::string advice =
      "the file looks like one that --profile " + publisher->profile + " reads";
  const auto says_how = [](const std::string& constant) {
    return Folded(constant).starts_with("quoted_as");
  };
  if (refused) {
    sink.problem(1, advice + "; try that");
  } else if (publisher->converts && options.inverted.empty() && options.base_currency.empty() &&
             std::ranges::none_of(options.constants, says_how)) {
    sink.warning(advice + ", and such rates need converting; try that");
  }
}

}  // namespace

void ReadEventTable(InputFile& file, const TableOptions& options, const TableSetting& setting,
                    const TableSink& sink) {
  const EventFields fields(options.kind);
  std::string seen;
  bool refused = false;
  TableSink watched = sink;
  watched.problem = [&](size_t line, std::string problem) {
    refused = true;
    sink.problem(line, std::move(problem));
  };
  try {
    Grid grid(file, options, [&](const std::string& name) { return fields.Find(name) != nullptr; });
    seen = grid.Beginning();
    if (grid.warning()) sink.warning(*grid.warning());
    Reshape(grid, fields, options, setting, watched);
    EventTable(grid, fields, options, setting, watched).Read();
  } catch (const BadRow& bad) {
    watched.problem(bad.line(), bad.what());
  } catch (const BadInput& bad) {
    // It may name the sheets of a workbook.
    seen += bad.what();
    watched.problem(1, bad.what());
  }
  SuggestProfile(seen, refused, options, sink);
}

}  // namespace accrete

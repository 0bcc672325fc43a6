// The first pass over files of events: from each format to frames in the spool.
#include <filesystem>
#include <utility>

#include "ledger/base/parallel.h"
#include "ledger/base/typed_text.h"
#include "services/events/json.h"
#include "services/ingest/delimited_reader.h"
#include "services/ingest/event_files.h"
#include "services/ingest/tables/event_fields.h"
#include "services/ingest/tables/profiles.h"

namespace accrete {
namespace {

// Small enough to stay in a core's cache.
constexpr size_t kChunkBytes = size_t{256} << 10U;

std::string EndingOf(const std::string& path) {
  return Folded(std::filesystem::path(path).extension().string());
}

bool IsTable(const std::string& path, const TableOptions& options) {
  const std::string ending = EndingOf(path);
  for (const char* table : {"csv", "tsv", "xlsx", "xlsm", "xls", "ods", "zip"}) {
    if (ending == table) return true;
  }
  return !options.kind.empty() && ending != "jsonl" && ending != "ndjson" && ending != "json";
}

// As in 2021-12-premium_received.csv.
std::string KindInName(const std::string& path) {
  const std::string name = Folded(std::filesystem::path(path).stem().string());
  std::string found;
  for (const std::string& kind : EventKinds()) {
    // The first, unless it is a part of another, as expense_paid is of shared_expense_paid.
    if (name.find(kind) != std::string::npos && kind.find(found) != std::string::npos) found = kind;
  }
  if (!found.empty()) return found;
  throw BadInput(path +
                 " is a table, so its kind of event must be named; give --kind, as in --kind "
                 "premium_received, or give --profile");
}

// Gives an event that names no book this one. Of a field that comes twice, the last counts.
void AppendInBook(Frame frame, const std::string& book, std::string& frames) {
  std::string named;
  if (!book.empty() && WireEvent(frame.event).book.empty()) {
    v1::Event only_book;
    only_book.set_book(book);
    frame.event = named.append(frame.event).append(only_book.SerializeAsString());
  }
  frame.AppendTo(frames);
}

// Some lines or messages of a file, on their way to becoming frames.
struct Piece {
  // Returns whether there may be more.
  bool Fill(auto& reader, uint64_t file) {
    for (raw.clear(); raw.size() < kChunkBytes;) {
      try {
        const std::optional<std::string_view> item = reader.Next();
        if (!item) return false;
        Frame{{file, reader.number()}, 0, *item}.AppendTo(raw);
      } catch (const BadInput& bad) {
        problems.Add({file, reader.number()}, bad.what());
      }
    }
    return true;
  }

  void Convert(bool is_json, const std::string& book) {
    frames.clear();
    for (std::string_view rest = raw; !rest.empty();) {
      Frame frame = Frame::Take(rest);
      try {
        if (!is_json) {
          frame.payload = WireEvent::Checked(frame.event).payload;
        } else if (frame.event.starts_with('{') || !Trimmed(frame.event).empty()) {
          wire.clear();
          frame.payload = json.Transcode(frame.event, *v1::Event::descriptor(), wire);
          frame.event = wire;
        } else {
          continue;
        }
        AppendInBook(frame, book, frames);
      } catch (const BadInput& bad) {
        problems.Add(frame.origin, bad.what());
      }
    }
  }

  std::string raw;
  JsonReader json;
  std::string wire;
  std::string frames;
  Problems problems;
};

}  // namespace

EventFiles::EventFiles(std::vector<std::string> paths, FileOptions options)
    : paths_(std::move(paths)), options_(std::move(options)) {
  options_.tables = WithProfile(std::move(options_.tables));
  if (!options_.book.empty()) CheckName("--book", options_.book);
  for (uint64_t file = 0; file < paths_.size(); ++file) {
    const std::string& path = paths_[file];
    if (EndingOf(path) == "pb" || EndingOf(path) == "binpb") {
      InputFile input(path);
      DelimitedReader messages(input, kMaxEventBytes);
      ReadEach(messages, file);
    } else if (IsTable(path, options_.tables)) {
      ReadTable(file);
    } else {
      InputFile input(path);
      LineReader lines(input, JsonReader::kMaxBytes, options_.tables.charset);
      ReadEach(lines, file);
      if (const auto warning = lines.Warning()) warnings_.push_back(path + ": " + *warning);
    }
  }
}

template <typename Reader>
void EventFiles::ReadEach(Reader& reader, uint64_t file) {
  std::vector<Piece> pieces(8);
  bool ended = false;
  const auto read = [&](size_t slot) {
    if (ended) return false;
    ended = !pieces[slot].Fill(reader, file);
    return true;
  };
  Pipeline{
      pieces.size(), read,
      [&](size_t slot) { pieces[slot].Convert(std::is_same_v<Reader, LineReader>, options_.book); },
      [&](size_t slot) {
        Spill(pieces[slot].frames);
        problems_.Take(pieces[slot].problems);
      }}
      .Run();
}

void EventFiles::ReadTable(uint64_t file) {
  InputFile input(paths_[file]);
  TableOptions options = options_.tables;
  if (options.kind.empty()) options.kind = KindInName(paths_[file]);
  TableSetting setting = options_.setting();
  for (const v1::Event& opening : openings_)
    setting.currencies.emplace(opening.book(), opening.book_opened().currency());
  if (!options.book_currency.empty())
    setting.currency = Currency::FromCode(options.book_currency).code();
  setting.book = options_.book;
  if (setting.book.empty() && setting.currencies.size() == 1)
    setting.book = setting.currencies.begin()->first;
  std::string frames;
  ReadEventTable(
      input, options, setting,
      {[&](v1::Event& event, size_t line) {
         AppendInBook({{file, line}, event.payload_case(), event.SerializeAsString()},
                      options_.book, frames);
         if (frames.size() >= kChunkBytes) Spill(std::exchange(frames, {}));
       },
       [&](size_t line, std::string problem) {
         problems_.Add({file, line}, std::move(problem));
       },
       [&](const std::string& warning) { warnings_.push_back(paths_[file] + ": " + warning); }});
  Spill(frames);
}

void EventFiles::Spill(std::string_view frames) {
  spool_.Add(frames);
  for (; !frames.empty(); ++size_) {
    const Frame frame = Frame::Take(frames);
    if (frame.payload == v1::Event::kBookOpened)
      openings_.push_back(WireEvent(frame.event).Decoded());
    may_be_refused_ = may_be_refused_ || IsLockOrReopening(frame.payload) ||
                      frame.payload == v1::Event::kEventReversed ||
                      frame.payload == v1::Event::kEventApproved ||
                      frame.payload == v1::Event::kCheckAcknowledged;
  }
}

}  // namespace accrete

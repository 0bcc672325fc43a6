#include "services/ingest/tables/xml_archive.h"

#include <expat.h>
#include <fmt/core.h>
#include <zip.h>

#include <exception>
#include <new>
#include <vector>

#include "ledger/base/error.h"

namespace accrete {
namespace {

constexpr size_t kMaxTextBytes = size_t{1} << 20U;

[[noreturn]] void Damaged(std::string_view how) {
  throw BadInput(fmt::format("the workbook is damaged ({}); open it and save it again", how));
}

std::string_view LocalName(std::string_view name) { return name.substr(name.find(':') + 1); }

class XmlParser {
 public:
  explicit XmlParser(const XmlArchive::Visitor& visitor)
      : visitor_(visitor), parser_(XML_ParserCreate(nullptr), XML_ParserFree) {
    if (!parser_) throw std::bad_alloc();
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), Start, End);
    XML_SetCharacterDataHandler(parser_.get(), Text);
    // No workbook has one, and its entities could expand without bound.
    XML_SetStartDoctypeDeclHandler(parser_.get(),
                                   [](void* self, const char*, const char*, const char*, int) {
                                     Guarded(self, [](XmlParser&) { Damaged("it has a DTD"); });
                                   });
  }

  // An empty chunk is the end.
  void Take(std::string_view chunk) {
    unreported_ += chunk.size();
    const XML_Status status = XML_Parse(parser_.get(), chunk.data(), static_cast<int>(chunk.size()),
                                        chunk.empty() ? 1 : 0);
    if (error_) std::rethrow_exception(error_);
    if (status != XML_STATUS_OK) Damaged(XML_ErrorString(XML_GetErrorCode(parser_.get())));
    if (unreported_ > 8 * kMaxTextBytes) Damaged("a tag is too long");
  }

 private:
  // An exception must not pass through the library.
  static void Guarded(void* self, const std::function<void(XmlParser&)>& work) noexcept {
    auto& parser = *static_cast<XmlParser*>(self);
    parser.unreported_ = 0;
    try {
      if (!parser.error_) work(parser);
    } catch (...) {
      parser.error_ = std::current_exception();
      XML_StopParser(parser.parser_.get(), XML_FALSE);
    }
  }
  static void Start(void* self, const char* name, const char** attributes) {
    Guarded(self, [&](XmlParser& parser) {
      if (++parser.depth_ > XmlArchive::kMaxDepth) Damaged("it is nested too deep");
      parser.text_.clear();
      parser.visitor_.start({name, attributes});
    });
  }
  static void End(void* self, const char* name) {
    Guarded(self, [&](XmlParser& parser) {
      --parser.depth_;
      parser.visitor_.end(LocalName(name), parser.text_);
      parser.text_.clear();
    });
  }
  static void Text(void* self, const char* text, int size) {
    Guarded(self, [&](XmlParser& parser) {
      parser.text_.append(text, static_cast<size_t>(size));
      if (parser.text_.size() > kMaxTextBytes) Damaged("a cell is too long");
    });
  }

  const XmlArchive::Visitor& visitor_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  std::string text_;
  int depth_ = 0;
  size_t unreported_ = 0;
  std::exception_ptr error_;
};

}  // namespace

XmlElement::XmlElement(const char* name, const char** attributes)
    : name_(LocalName(name)), attributes_(attributes) {}

std::string_view XmlElement::operator[](std::string_view attribute) const {
  for (const char** pair = attributes_; *pair != nullptr; pair += 2) {
    if (LocalName(pair[0]) == attribute) return pair[1];
  }
  return {};
}

XmlArchive::XmlArchive(std::string_view bytes) : archive_(nullptr, zip_discard) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, nullptr));
  if (archive_) return;
  zip_source_free(source);
  Damaged("it is cut short");
}

bool XmlArchive::Read(const std::string& part, const Visitor& visitor) {
  if (zip_name_locate(archive_.get(), part.c_str(), ZIP_FL_NOCASE) < 0) return false;
  XmlParser parser(visitor);
  ReadChunks(part, [&](std::string_view chunk) { parser.Take(chunk); });
  return true;
}

std::vector<std::string> XmlArchive::Names() const {
  std::vector<std::string> names;
  for (zip_int64_t i = 0; i < zip_get_num_entries(archive_.get(), 0); ++i) {
    if (const char* name = zip_get_name(archive_.get(), static_cast<zip_uint64_t>(i), 0))
      names.emplace_back(name);
  }
  return names;
}

std::string XmlArchive::Unpack(const std::string& name, size_t max_bytes) {
  std::string bytes;
  ReadChunks(name, [&](std::string_view chunk) {
    if (bytes.append(chunk).size() > max_bytes)
      throw BadInput(fmt::format("{} has more than {} bytes; split it", name, max_bytes));
  });
  return bytes;
}

void XmlArchive::ReadChunks(const std::string& part,
                            const std::function<void(std::string_view)>& take) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen(archive_.get(), part.c_str(), ZIP_FL_NOCASE), zip_fclose);
  if (!file) Damaged(zip_strerror(archive_.get()));
  std::vector<char> chunk(size_t{256} << 10U);
  for (zip_int64_t size = 1; size > 0;) {
    size = zip_fread(file.get(), chunk.data(), chunk.size());
    if (size < 0) Damaged(zip_file_strerror(file.get()));
    unpacked_ += static_cast<uint64_t>(size);
    if (unpacked_ > kMaxUnpackedBytes) {
      throw BadInput(fmt::format(
          "the workbook unpacks to more than {} bytes; save the sheet as CSV", kMaxUnpackedBytes));
    }
    take({chunk.data(), static_cast<size_t>(size)});
  }
}

}  // namespace accrete

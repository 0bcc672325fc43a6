// One HTTP request and its answer, without the library that carries them.
#pragma once

#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace accrete {

using NamedTexts = std::vector<std::pair<std::string, std::string>>;

// A refusal that has a status of HTTP's own.
class HttpRefusal : public std::runtime_error {
 public:
  HttpRefusal(int number, std::string name, const std::string& message, NamedTexts more = {})
      : std::runtime_error(message),
        status(number),
        code(std::move(name)),
        headers(std::move(more)) {}

  int status;
  // As in HttpError.
  std::string code;
  NamedTexts headers;
};

struct HttpHead {
  int status = 200;
  std::string content_type;
  NamedTexts headers;
};

class Exchange {
 public:
  virtual ~Exchange() = default;

  // HEAD counts as GET, and its answer has no body.
  [[nodiscard]] virtual std::string_view method() const = 0;
  // The path and the query, as they came.
  [[nodiscard]] virtual std::string_view target() const = 0;
  // Empty if there is none. Throws HttpRefusal if there are two.
  [[nodiscard]] virtual std::string_view Header(std::string_view name) const = 0;
  [[nodiscard]] virtual const std::string& peer() const = 0;
  // As in Call.
  [[nodiscard]] virtual const std::vector<std::string>& certificate_names() const = 0;
  // Any thread may ask.
  [[nodiscard]] virtual bool HasLeft() const = 0;

  // Nothing of it is read before this. Throws HttpRefusal or Abandoned.
  virtual std::string ReadBody() = 0;

  // Either this, or Begin, any pieces and End. An answer that does not end is cut off, which the
  // caller can tell. All throw Abandoned.
  virtual void Send(const HttpHead& head, std::string_view body) = 0;
  virtual void Begin(const HttpHead& head) = 0;
  virtual void SendPiece(std::string_view piece) = 0;
  virtual void End() = 0;
  [[nodiscard]] virtual bool answered() const = 0;
};

}  // namespace accrete

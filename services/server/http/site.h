// The HTTP server: the commands under /api, the service's methods, and the explorer.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <ostream>
#include <string>

#include "services/server/grpc/desk.h"
#include "services/server/grpc/place.h"
#include "services/server/http/listener.h"
#include "services/server/http/work_board.h"

namespace accrete {

struct Address;

// A command of the command line, with its flags by their names.
struct CommandAsked {
  std::string name;
  NamedTexts flags;
  std::function<std::unique_ptr<Backend>()> open;
  std::ostream& out;
  std::ostream& err;
};
// Returns its exit status, or throws.
using CommandRunner = std::function<int(const CommandAsked&)>;

class Site {
 public:
  // Starts listening. `desk` and any `metrics` must outlive it. Throws BadInput or Failure.
  Site(const ServerOptions& options, Desk& desk, CommandRunner commands, Metrics* metrics);

  [[nodiscard]] const std::string& url() const { return listener_.url(); }

 private:
  void Handle(Exchange& exchange);
  [[nodiscard]] Call Admit(const Exchange& exchange) const;
  // `route` becomes the request's label in the metrics, once it is known to be one of ours.
  void Route(Exchange& exchange, const Call& call, std::string& route);
  void RunCommand(Exchange& exchange, const Call& call, const Address& address, std::string& route);
  void Refuse(Exchange& exchange, const HttpRefusal& refusal, const std::string& route);

  Desk& desk_;
  const CommandRunner commands_;
  Metrics* const metrics_;
  // Then nothing but its address keeps others out.
  const bool unguarded_on_loopback_;
  WorkBoard board_;
  Places large_{16, "requests of over 1 MiB at once"};
  // Last, as its threads use the rest.
  Listener listener_;
};

}  // namespace accrete

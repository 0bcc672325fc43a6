// A server, as the command line sees it.
#pragma once

#include <chrono>
#include <memory>
#include <string>

#include "accrete/v1/append.pb.h"
#include "accrete/v1/service.pb.h"
#include "services/queries/backend.h"

namespace accrete {

struct ClientOptions {
  std::string server;
  std::string token;
  // Any of the three paths turns TLS on too.
  bool tls = false;
  std::string tls_authority;
  std::string tls_certificate;
  std::string tls_key;
  std::chrono::seconds timeout{300};
};

// Errors come back as the BadInput or Failure that a local store would throw.
class Client : public Backend {
 public:
  virtual v1::AppendResponse Append(const v1::AppendRequest& request) = 0;
  virtual v1::SignHeadResponse SignHead(const v1::SignHeadRequest& request) = 0;
  virtual v1::ResumeFeedsResponse ResumeFeeds() = 0;
};

std::unique_ptr<Client> Connect(const ClientOptions& options);

}  // namespace accrete

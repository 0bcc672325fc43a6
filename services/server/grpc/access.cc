#include "services/server/grpc/access.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "ledger/log/sha256.h"
#include "services/events/field_reader.h"
#include "services/events/json.h"
#include "services/queries/queries.h"
#include "services/server/runtime/system.h"

namespace accrete {
namespace {

using Grant = v1::AccessList::Grant;

void CheckListed(const v1::AccessList::Caller& caller, std::set<std::string>& credentials) {
  CheckName("name", caller.name());
  const std::string& hash = caller.token_sha256();
  if (hash.empty() && caller.certificate().empty()) {
    throw BadInput("it has no credential; add token_sha256 or certificate");
  }
  if (!hash.empty() &&
      (hash.size() != 64 || hash.find_first_not_of("0123456789abcdef") != std::string::npos)) {
    throw BadInput("token_sha256 is not 64 lower-case hexadecimal digits; take it from sha256sum");
  }
  for (const std::string& credential : {hash, caller.certificate()}) {
    if (!credential.empty() && !credentials.insert(credential).second) {
      throw BadInput("its credential is another caller's too; give each its own");
    }
  }
  for (const Grant& grant : caller.grants()) {
    if (grant.book().empty()) throw BadInput("a grant has no book; name one, or write \"*\"");
  }
}

}  // namespace

bool Caller::May(Right right, const std::string& book) const {
  return listed == nullptr || std::ranges::any_of(listed->grants(), [&](const Grant& grant) {
           return (grant.book() == "*" || grant.book() == book) &&
                  std::count(grant.rights().begin(), grant.rights().end(), right) > 0;
         });
}

void Caller::Require(Right right, const std::string& book) const {
  if (May(right, book)) return;
  throw Forbidden(fmt::format("{} lacks the {} right on book \"{:.200}\"; ask for it", name,
                              Grant::Right_Name(right), book));
}

Access::Access(const std::string& path) {
  const std::string text = ReadSmallFile(path);
  v1::AccessList list;
  std::string place;
  try {
    JsonReader().Read(text, list);
    if (list.callers().empty()) throw BadInput("it lists no callers; add one");
    std::set<std::string> credentials;
    for (int i = 0; i < list.callers_size(); ++i) {
      place = fmt::format(" callers[{}]:", i);
      CheckListed(list.callers(i), credentials);
    }
  } catch (const BadInput& bad) {
    throw BadInput(fmt::format("{}:{} {}", path, place, bad.what()));
  }
  list_ = std::move(list);
}

Caller Access::OfNode() {
  static const v1::AccessList::Caller kNode = [] {
    v1::AccessList::Caller node;
    v1::AccessList::Grant& grant = *node.add_grants();
    grant.set_book("*");
    grant.add_rights(v1::AccessList::Grant::READ);
    return node;
  }();
  return {"a node", true, &kNode};
}

Caller Access::Identify(const std::optional<std::string>& token,
                        const std::vector<std::string>& certificate_names) const {
  if (!list_) {
    if (certificate_names.empty()) return {.name = "anonymous"};
    return {.name = certificate_names.front(), .authenticated = true};
  }
  // Only digests are compared, so the time that this takes tells nothing about a token.
  const std::string digest = token ? Hex(Sha256().Add(*token).Finish()) : "";
  for (const v1::AccessList::Caller& caller : list_->callers()) {
    const bool matches = token
                             ? caller.token_sha256() == digest
                             : !caller.certificate().empty() &&
                                   std::ranges::count(certificate_names, caller.certificate()) > 0;
    if (matches) return {.name = caller.name(), .authenticated = true, .listed = &caller};
  }
  throw Unauthenticated(
      "the caller is not known; send a listed bearer token or client certificate");
}

}  // namespace accrete

#include "services/server/http/tls.h"

#include <arpa/inet.h>
#include <openssl/err.h>
#include <openssl/x509v3.h>

#include <array>
#include <utility>

namespace accrete {
namespace {

// Null if the files do not fit each other, as while they are being renewed.
std::shared_ptr<SSL_CTX> ContextFrom(const ServerOptions& options) {
  std::shared_ptr<SSL_CTX> tls(SSL_CTX_new(TLS_server_method()), SSL_CTX_free);
  SSL_CTX_set_min_proto_version(tls.get(), TLS1_2_VERSION);
  SSL_CTX_set_default_passwd_cb(tls.get(), [](char*, int, int, void*) { return 0; });
  // Every connection shows its certificate anew.
  SSL_CTX_set_session_cache_mode(tls.get(), SSL_SESS_CACHE_OFF);
  SSL_CTX_set_options(tls.get(), SSL_OP_NO_TICKET | SSL_OP_NO_RENEGOTIATION);
  SSL_CTX_set_num_tickets(tls.get(), 0);
  bool fits =
      SSL_CTX_use_certificate_chain_file(tls.get(), options.tls_certificate.c_str()) == 1 &&
      SSL_CTX_use_PrivateKey_file(tls.get(), options.tls_key.c_str(), SSL_FILETYPE_PEM) == 1 &&
      SSL_CTX_check_private_key(tls.get()) == 1;
  if (const std::string& authority = options.tls_client_authority; fits && !authority.empty()) {
    fits = SSL_CTX_load_verify_locations(tls.get(), authority.c_str(), nullptr) == 1;
    // By these names a browser picks the certificate.
    SSL_CTX_set_client_CA_list(tls.get(), SSL_load_client_CA_file(authority.c_str()));
    // With an access list, some callers may come with a token instead.
    SSL_CTX_set_verify(tls.get(),
                       options.access_list.empty()
                           ? SSL_VERIFY_PEER | SSL_VERIFY_FAIL_IF_NO_PEER_CERT
                           : SSL_VERIFY_PEER,
                       nullptr);
  }
  ERR_clear_error();
  return fits ? tls : nullptr;
}

std::string InUtf8(const ASN1_STRING* text) {
  unsigned char* bytes = nullptr;
  const int size = ASN1_STRING_to_UTF8(&bytes, text);
  std::string name = size > 0 ? std::string(bytes, bytes + size) : "";
  OPENSSL_free(bytes);
  return name;
}

std::string AlternativeName(const GENERAL_NAME* name) {
  int type = 0;
  const auto* value = static_cast<const ASN1_STRING*>(GENERAL_NAME_get0_value(name, &type));
  if (type == GEN_DNS || type == GEN_EMAIL || type == GEN_URI) return InUtf8(value);
  if (type != GEN_IPADD || (value->length != 4 && value->length != 16)) return "";
  std::array<char, INET6_ADDRSTRLEN> address{};
  return inet_ntop(value->length == 4 ? AF_INET : AF_INET6, value->data, address.data(),
                   address.size());
}

}  // namespace

TlsContexts::TlsContexts(ServerOptions options) : options_(std::move(options)) {
  if (!options_.tls_key.empty() && !Current())
    throw Failure("cannot set up TLS for HTTP; check --tls-cert, --tls-key and --tls-client-ca");
}

std::vector<std::filesystem::file_time_type> TlsContexts::Times() const {
  std::error_code absent;
  return {std::filesystem::last_write_time(options_.tls_certificate, absent),
          std::filesystem::last_write_time(options_.tls_key, absent),
          std::filesystem::last_write_time(options_.tls_client_authority, absent)};
}

std::shared_ptr<SSL_CTX> TlsContexts::Current() {
  if (options_.tls_key.empty()) return nullptr;
  if (auto times = Times(); times != read_at_) {
    if (std::shared_ptr<SSL_CTX> renewed = ContextFrom(options_)) {
      current_ = std::move(renewed);
      read_at_ = std::move(times);
    }
  }
  return current_;
}

std::vector<std::string> PeerNames(const SSL* connection) {
  std::vector<std::string> names;
  const X509* certificate = SSL_get0_peer_certificate(connection);
  if (certificate == nullptr || SSL_get_verify_result(connection) != X509_V_OK) return names;
  const X509_NAME* subject = X509_get_subject_name(certificate);
  if (const int common = X509_NAME_get_index_by_NID(subject, NID_commonName, -1); common >= 0)
    names.push_back(InUtf8(X509_NAME_ENTRY_get_data(X509_NAME_get_entry(subject, common))));
  const std::unique_ptr<GENERAL_NAMES, void (*)(GENERAL_NAMES*)> others(
      static_cast<GENERAL_NAMES*>(
          X509_get_ext_d2i(certificate, NID_subject_alt_name, nullptr, nullptr)),
      GENERAL_NAMES_free);
  for (int i = 0; i < sk_GENERAL_NAME_num(others.get()); ++i)
    names.push_back(AlternativeName(sk_GENERAL_NAME_value(others.get(), i)));
  std::erase(names, "");
  return names;
}

}  // namespace accrete

#include "services/audit/signing_keys.h"

#include <absl/strings/escaping.h>
#include <openssl/evp.h>
#include <openssl/pem.h>

#include "ledger/base/error.h"
#include "ledger/log/sha256.h"

namespace accrete {
namespace {

constexpr size_t kSignatureBytes = 64;

using DigestContext = std::unique_ptr<EVP_MD_CTX, decltype(&EVP_MD_CTX_free)>;

const unsigned char* Bytes(std::string_view text) {
  return reinterpret_cast<const unsigned char*>(text.data());
}

// Null unless it is an Ed25519 key. One with a passphrase fails instead of asking for it.
EVP_PKEY* ReadKey(std::string_view pem, decltype(&PEM_read_bio_PUBKEY) read) {
  const std::unique_ptr<BIO, decltype(&BIO_free)> text(
      BIO_new_mem_buf(pem.data(), static_cast<int>(pem.size())), BIO_free);
  EVP_PKEY* key = read(
      text.get(), nullptr, [](char*, int, int, void*) { return -1; }, nullptr);
  if (key != nullptr && EVP_PKEY_get_id(key) == EVP_PKEY_ED25519) return key;
  EVP_PKEY_free(key);
  return nullptr;
}

}  // namespace

PublicKey::PublicKey(evp_pkey_st* key) : key_(key, EVP_PKEY_free) {}

PublicKey PublicKey::FromPem(std::string_view pem, const std::string& name) {
  if (EVP_PKEY* key = ReadKey(pem, PEM_read_bio_PUBKEY)) return PublicKey(key);
  throw BadInput(name +
                 " is not an Ed25519 public key in PEM form; `openssl pkey -in KEY -pubout` gives "
                 "that of a signing key");
}

SigningKey SigningKey::FromPem(std::string_view pem, const std::string& name) {
  if (EVP_PKEY* key = ReadKey(pem, PEM_read_bio_PrivateKey)) return SigningKey(key);
  throw BadInput(name +
                 " is not an Ed25519 private key in PEM form, without a passphrase; `openssl "
                 "genpkey -algorithm ed25519` makes one");
}

std::string PublicKey::Fingerprint() const {
  std::string der(static_cast<size_t>(i2d_PUBKEY(key_.get(), nullptr)), '\0');
  auto* end = reinterpret_cast<unsigned char*>(der.data());
  i2d_PUBKEY(key_.get(), &end);
  return Hex(Sha256().Add(der).Finish());
}

bool PublicKey::Confirms(std::string_view text, std::string_view signature) const {
  std::string bytes;
  const DigestContext context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  return absl::Base64Unescape(std::string(signature), &bytes) &&
         EVP_DigestVerifyInit(context.get(), nullptr, nullptr, nullptr, key_.get()) == 1 &&
         EVP_DigestVerify(context.get(), Bytes(bytes), bytes.size(), Bytes(text), text.size()) == 1;
}

std::string SigningKey::Sign(std::string_view text) const {
  std::string signature(kSignatureBytes, '\0');
  size_t size = signature.size();
  const DigestContext context(EVP_MD_CTX_new(), EVP_MD_CTX_free);
  if (EVP_DigestSignInit(context.get(), nullptr, nullptr, nullptr, key_.get()) != 1 ||
      EVP_DigestSign(context.get(), reinterpret_cast<unsigned char*>(signature.data()), &size,
                     Bytes(text), text.size()) != 1)
    throw Failure("OpenSSL cannot sign with Ed25519");
  return absl::Base64Escape(signature);
}

}  // namespace accrete

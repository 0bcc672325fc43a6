// Ed25519, by OpenSSL.
#pragma once

#include <memory>
#include <string>
#include <string_view>

struct evp_pkey_st;

namespace accrete {

// Any thread may use either kind.
class PublicKey {
 public:
  // `name` is for errors. Throws BadInput.
  static PublicKey FromPem(std::string_view pem, const std::string& name);

  // The SHA-256 of the key in DER form, in hexadecimal.
  [[nodiscard]] std::string Fingerprint() const;
  // The signature is in Base64.
  [[nodiscard]] bool Confirms(std::string_view text, std::string_view signature) const;

 protected:
  explicit PublicKey(evp_pkey_st* key);

  std::shared_ptr<evp_pkey_st> key_;
};

class SigningKey : public PublicKey {
 public:
  static SigningKey FromPem(std::string_view pem, const std::string& name);

  [[nodiscard]] std::string Sign(std::string_view text) const;

 private:
  explicit SigningKey(evp_pkey_st* key) : PublicKey(key) {}
};

}  // namespace accrete

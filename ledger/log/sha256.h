// SHA-256, by OpenSSL.
#pragma once

#include <memory>
#include <string>
#include <string_view>

struct evp_md_ctx_st;

namespace accrete {

class Sha256 {
 public:
  Sha256();

  Sha256& Add(std::string_view bytes);
  // The 32 bytes of the digest.
  std::string Finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

// Lower-case hexadecimal.
std::string Hex(std::string_view bytes);

}  // namespace accrete

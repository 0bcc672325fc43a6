#include "tests/support/program/certificates.h"

#include <gtest/gtest.h>

#include "tests/support/places.h"
#include "tests/support/program/process.h"

namespace accrete {

void Certify(const std::filesystem::path& folder, const std::string& name,
             const std::string& subject, const std::string& issuer) {
  Words words = Split("openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes", ' ') +
                Words{"-subj", "/CN=" + subject,        "-keyout", folder / (name + ".key"),
                      "-out",  folder / (name + ".pem")};
  if (name == "server") words = words + Words{"-addext", "subjectAltName=IP:127.0.0.1"};
  if (!issuer.empty())
    words = words + Words{"-CA", folder / (issuer + ".pem"), "-CAkey", folder / (issuer + ".key")};
  ASSERT_EQ(Child(words).Wait().status, 0);
}

}  // namespace accrete

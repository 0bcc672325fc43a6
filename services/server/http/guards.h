// Who sent a request, and whether another site's page did.
#pragma once

#include <optional>
#include <string>

#include "services/server/http/exchange.h"

namespace accrete {

// That of Bearer, or the password of Basic. Throws Unauthenticated.
std::optional<std::string> TokenIn(const Exchange& exchange);

// A page can give its own name the address of loopback, and would then count as our own. Throws
// Forbidden.
void RequireLoopbackHost(const Exchange& exchange);

// A browser sends a password or a certificate along with any page's requests. Throws Forbidden.
void RequireOwnOrigin(const Exchange& exchange);

}  // namespace accrete

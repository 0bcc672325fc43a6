// Prints a paged list of any length without holding it in memory.
#pragma once

#include <functional>
#include <string_view>

#include "services/cli/printing.h"
#include "services/events/json.h"
#include "services/queries/backend.h"

namespace accrete {

// `items` gives a response's list, which JSON prints as one document with the field `name`. In any
// other format each item goes to `add`, and `table` is flushed after each page, if there is one.
template <typename Request>
void PrintPages(const Console& console, const QueryOptions& query, Request request,
                std::string_view name, auto items, Sheet* table, auto add) {
  const std::unique_ptr<Backend> backend = query.connection.Open();
  const bool json = query.format == Format::kJson;
  std::string_view separator = "\n";
  request.set_page_size(10'000);
  do {
    const auto page = backend->Ask(request);
    if (request.page_token().empty()) {
      PrintBasis(console, query, page.basis());
      if (json) console.out << "{\"basis\":" << ToJson(page.basis()) << ",\"" << name << "\":[";
    }
    for (const auto& item : items(page)) {
      if (json) {
        console.out << std::exchange(separator, ",\n") << ToJson(item);
      } else {
        add(item);
      }
    }
    if (!json && table != nullptr) table->Flush();
    // A second book could appear between two pages.
    request.mutable_knowledge()->set_book(page.basis().book());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty() && console.out);
  if (json) console.out << "\n]}\n";
}

inline const auto& EntriesOf(const v1::ListEntriesResponse& page) { return page.entries(); }

}  // namespace accrete

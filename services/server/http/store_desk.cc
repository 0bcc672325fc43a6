#include "services/server/http/store_desk.h"

#include <map>
#include <utility>

#include "services/server/grpc/call_watch.h"

namespace accrete {

StoreDesk::StoreDesk(std::filesystem::path store) : store_(std::move(store)) {
  OpenLocal(store_)->Ask(v1::GetStatusRequest());
}

std::unique_ptr<Backend> StoreDesk::Open(const Call& call) {
  const auto watch = std::make_shared<CallWatch>(call);
  return OpenLocal(store_, watch->progress(),
                   [watch, place = std::make_shared<Place>(queries_)] { watch->Check(); });
}

void StoreDesk::Invoke(const Call& call, const std::string& method,
                       const google::protobuf::Message& request,
                       google::protobuf::Message& response) {
  using Ask = void (*)(Backend&, const google::protobuf::Message&, google::protobuf::Message&);
#define ACCRETE_ASK_BY_NAME(Name)                                 \
  {#Name, [](Backend& backend, const auto& in, auto& out) {       \
     dynamic_cast<v1::Name##Response&>(out) =                     \
         backend.Ask(dynamic_cast<const v1::Name##Request&>(in)); \
   }},
  static const std::map<std::string, Ask> kQueries = {ACCRETE_QUERIES(ACCRETE_ASK_BY_NAME)};
  if (const auto* consolidation = dynamic_cast<const v1::ConsolidateRequest*>(&request)) {
    dynamic_cast<v1::ConsolidateResponse&>(response) = Open(call)->Consolidate(*consolidation);
  } else if (kQueries.contains(method)) {
    kQueries.at(method)(*Open(call), request, response);
  } else {
    throw Forbidden("`accrete open` only reads; for " + method + ", run `accrete serve --http`");
  }
}

}  // namespace accrete

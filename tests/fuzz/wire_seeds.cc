// wire_seeds DIR FILE...: writes the event that each file has as JSON to DIR, as protobuf.
#include <filesystem>
#include <span>

#include "accrete/v1/events.pb.h"
#include "services/events/json.h"
#include "tests/support/places.h"

int main(int argc, char** argv) {
  if (argc < 2) return 2;
  accrete::JsonReader reader;
  for (const std::filesystem::path file : std::span(argv + 2, argv + argc)) {
    accrete::v1::Event event;
    reader.Read(accrete::ReadFile(file), event);
    accrete::WriteFile(argv[1] / file.filename(), event.SerializeAsString());
  }
  return 0;
}

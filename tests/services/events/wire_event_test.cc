#include "services/events/wire_event.h"

#include <gtest/gtest.h>

namespace accrete {
namespace {

TEST(WireEvent, ReadsATagOfMoreThan32BitsAsProtobufDoes) {
  v1::Event rest;
  rest.set_book("life");
  rest.mutable_period_closed();
  // The tag of the id with bit 32 set, and then its size and its one letter.
  const std::string bytes = "\x8a\x80\x80\x80\x10\x01x" + rest.SerializeAsString();
  const WireEvent event = WireEvent::Checked(bytes);
  ASSERT_EQ(event.Decoded().id(), "x");
  EXPECT_EQ(event.id, "x");
  EXPECT_EQ(event.book, "life");
  EXPECT_TRUE(event.Is(v1::Event::kPeriodClosed));
}

}  // namespace
}  // namespace accrete

#include "services/events/wire_event.h"

#include <algorithm>
#include <array>

#include "ledger/base/error.h"
#include "ledger/base/parallel.h"
#include "services/events/content.h"
#include "services/events/delimited.h"
#include "services/events/field_reader.h"

namespace accrete {
namespace {

using v1::Event;

struct WireField {
  uint64_t number = 0;
  bool delimited = false;
  uint64_t value = 0;
  std::string_view bytes;
};

// False unless it is a varint or a delimited field, whole. Events have no others at this depth.
bool TakeField(std::string_view& rest, WireField& field) {
  const std::optional<uint64_t> tag = TakeVarint(rest);
  const std::optional<uint64_t> value = TakeVarint(rest);
  if (!tag || !value) return false;
  // Protobuf keeps 32 bits of a tag, and both must read the same event.
  field = {static_cast<uint32_t>(*tag) >> 3U, (*tag & 7U) == 2, *value};
  if (!field.delimited) return (*tag & 7U) == 0;
  if (*value > rest.size()) return false;
  field.bytes = rest.substr(0, *value);
  rest.remove_prefix(*value);
  return true;
}

struct PlainCash {
  std::string_view group;
  std::string_view policy;
  std::string_view amount;
  Cash::Kind kind = Cash::Kind::kPremium;
};

template <typename Message>
std::optional<PlainCash> ReadPlain(std::string_view content, std::optional<Cash::Kind> kind) {
  PlainCash cash;
  for (WireField field; !content.empty();) {
    if (!TakeField(content, field)) return std::nullopt;
    std::string_view* text = nullptr;
    if (field.number == Message::kGroupFieldNumber) text = &cash.group;
    if (field.number == Message::kPolicyFieldNumber) text = &cash.policy;
    if (field.number == Message::kAmountFieldNumber) text = &cash.amount;
    if (field.delimited && text != nullptr && text->empty()) {
      *text = field.bytes;
    } else if (!kind && !field.delimited && field.number == v1::ExpensePaid::kKindFieldNumber &&
               field.value >= 1 && field.value <= 3) {
      using enum Cash::Kind;
      kind = std::array{kAcquisition, kMaintenance, kNonAttributable}[field.value - 1];
    } else {
      return std::nullopt;
    }
  }
  if (!kind) return std::nullopt;
  cash.kind = *kind;
  return cash;
}

std::optional<PlainCash> ReadPlain(const WireEvent& event) {
  if (!event.plain) return std::nullopt;
  if (event.Is(Event::kPremiumReceived))
    return ReadPlain<v1::PremiumReceived>(event.content, Cash::Kind::kPremium);
  if (event.Is(Event::kBenefitPaid))
    return ReadPlain<v1::BenefitPaid>(event.content, Cash::Kind::kBenefit);
  if (event.Is(Event::kExpensePaid)) return ReadPlain<v1::ExpensePaid>(event.content, std::nullopt);
  return std::nullopt;
}

bool IsAscii(std::string_view text) {
  unsigned char bits = 0;
  for (const char c : text) bits |= static_cast<unsigned char>(c);
  return bits < 0x80;
}

}  // namespace

WireEvent::WireEvent(std::string_view serialised) : bytes(serialised) {
  for (WireField field; !serialised.empty();) {
    if (!TakeField(serialised, field) || !field.delimited || field.number == 0 ||
        field.number > INT16_MAX) {
      plain = false;
      return;
    }
    std::string_view* text = &content;
    if (field.number == Event::kIdFieldNumber) text = &id;
    if (field.number == Event::kSourceFieldNumber) text = &source;
    if (field.number == Event::kBookFieldNumber) text = &book;
    if (field.number == Event::kDateFieldNumber) text = &date;
    const bool foreign = field.number == Event::kCurrencyFieldNumber;
    plain = plain && !foreign && (text == &content ? payload == 0 : text->empty());
    if (foreign) continue;
    if (text == &content) payload = static_cast<int>(field.number);
    *text = field.bytes;
  }
}

WireEvent WireEvent::Checked(std::string_view serialised) {
  const WireEvent event(serialised);
  const std::optional<PlainCash> cash = ReadPlain(event);
  // Protobuf is stricter about overlong varints, so these must be the bytes that it would write.
  const auto size_of = [](std::string_view text) { return text.empty() ? 0 : 2 + text.size(); };
  const bool sound = cash &&
                     std::ranges::all_of(std::array{event.id, event.source, event.book, event.date,
                                                    cash->group, cash->policy, cash->amount},
                                         IsAscii) &&
                     serialised.size() == size_of(event.id) + size_of(event.source) +
                                              size_of(event.book) + size_of(event.date) + 2 +
                                              size_of(cash->group) + size_of(cash->policy) +
                                              size_of(cash->amount) +
                                              (event.Is(Event::kExpensePaid) ? 2 : 0);
  if (!sound) {
    Event message;
    DecodeEvent(serialised, message);
  }
  return event;
}

std::string_view WireEvent::policy() const {
  if (payload < Event::kPremiumReceived || payload > Event::kReinsuranceSalvagePaid) return "";
  static_assert(int{v1::BenefitPaid::kPolicyFieldNumber} ==
                    int{v1::ExpensePaid::kPolicyFieldNumber} &&
                int{v1::BenefitPaid::kPolicyFieldNumber} == int{v1::AmountDue::kPolicyFieldNumber});
  const uint64_t number = Is(Event::kPremiumReceived) || Is(Event::kReinsurancePremiumPaid)
                              ? uint64_t{v1::PremiumReceived::kPolicyFieldNumber}
                              : uint64_t{v1::BenefitPaid::kPolicyFieldNumber};
  std::string_view rest = content;
  for (WireField field; !rest.empty() && TakeField(rest, field);) {
    if (field.number == number) return field.bytes;
  }
  return "";
}

Event WireEvent::Decoded() const {
  Event event;
  if (!event.ParseFromArray(bytes.data(), static_cast<int>(bytes.size())))
    throw Damage("an event cannot be read");
  return event;
}

std::optional<Dated<Cash>> WireEvent::AsPlainCash(const Currency& currency) const {
  const std::optional<PlainCash> cash = ReadPlain(*this);
  if (!cash) return std::nullopt;
  const FieldReader fields(currency);
  try {
    static_cast<void>(fields.Name("id", id));
    static_cast<void>(fields.OptionalName("source", source));
    static_cast<void>(fields.Name("book", book));
    static_cast<void>(fields.OptionalName("policy", cash->policy));
    if (bytes.size() > kMaxEventBytes) return std::nullopt;
    return Dated<Cash>{
        {GroupId(fields.Name("group", cash->group)), cash->kind, currency.Parse(cash->amount)},
        Date::Parse(date)};
  } catch (const BadInput&) {
    return std::nullopt;  // ParseEvent says what is wrong, and where.
  }
}

WireEvents::WireEvents(std::span<const Event* const> messages)
    : bytes_(messages.size()), events_(messages.size()) {
  InRanges(messages.size(), 1024, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i)
      events_[i] = WireEvent(bytes_[i] = messages[i]->SerializeAsString());
  });
}

}  // namespace accrete

#include "profile/json.h"

#include <cinttypes>
#include <cstdint>

namespace memoize::runtime {
namespace {

// The length of the multi-byte UTF-8 sequence at `text`, or 0 if there is no valid one.
size_t sequenceLength(const unsigned char* text) {
  const size_t length = text[0] >= 0xF8 ? 0 : text[0] >= 0xF0 ? 4 : text[0] >= 0xE0 ? 3 : text[0] >= 0xC0 ? 2 : 0;
  uint32_t code = text[0] & (0x7FU >> length);
  for (size_t i = 1; i < length; ++i) {
    if ((text[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text[i] & 0x3FU);
  }
  constexpr uint32_t kLeast[] = {0, 0, 0x80, 0x800, 0x10000};
  return code < kLeast[length] || code > 0x10FFFF || (code >= 0xD800 && code < 0xE000) ? 0 : length;
}

}  // namespace

void writeJsonString(Text& out, const char* text) {
  out.add('"');
  for (const auto* next = reinterpret_cast<const unsigned char*>(text); *next; ++next) {
    if (const size_t length = sequenceLength(next)) {
      out.add({reinterpret_cast<const char*>(next), length});
      next += length - 1;
    } else if (*next < 0x20 || *next >= 0x7F) {
      out.print("\\u%04x", *next);
    } else {
      if (*next == '"' || *next == '\\') out.add('\\');
      out.add(static_cast<char>(*next));
    }
  }
  out.add('"');
}

void writeJsonDecimal(Text& out, double number) {
  const uint64_t hundredths = (static_cast<uint64_t>(number * 200) + 1) / 2;
  out.print("%" PRIu64 ".%02" PRIu64, hundredths / 100, hundredths % 100);
}

}  // namespace memoize::runtime

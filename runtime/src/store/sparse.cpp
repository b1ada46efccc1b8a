// One block with the fixed codes of RFC 1951, in the wrapping of RFC 1950.

#include "store/sparse.h"

#include <array>

namespace memoize::runtime {
namespace {

struct Code {
  uint32_t bits = 0;
  unsigned size = 0;

  // A Huffman code goes first bit first, and the numbers after it lowest bit first.
  constexpr Code thenSymbol(uint32_t code, unsigned length) const {
    uint32_t reversed = 0;
    for (unsigned i = 0; i < length; ++i) reversed |= (code >> i & 1) << (length - 1 - i);
    return thenNumber(reversed, length);
  }
  constexpr Code thenNumber(uint32_t number, unsigned length) const { return {bits | number << size, size + length}; }
};

constexpr Code symbol(uint32_t value) {
  if (value < 144) return Code().thenSymbol(0x30 + value, 8);
  if (value < 256) return Code().thenSymbol(0x190 + value - 144, 9);
  return value < 280 ? Code().thenSymbol(value - 256, 7) : Code().thenSymbol(0xC0 + value - 280, 8);
}

constexpr auto kLiterals = [] {
  std::array<Code, 256> codes;
  for (uint32_t value = 0; value < codes.size(); ++value) codes[value] = symbol(value);
  return codes;
}();

// So many more of the byte before.
struct Repeat {
  size_t bytes;
  Code code;
};
constexpr Repeat kRepeats[] = {{256, symbol(284).thenNumber(256 - 227, 5).thenSymbol(0, 5)},
                               {64, symbol(276).thenNumber(64 - 59, 3).thenSymbol(0, 5)},
                               {8, symbol(262).thenSymbol(0, 5)}};

class Stream {
 public:
  explicit Stream(Buffer& out) : out_(out) {
    put(Code().thenNumber(0x0178, 16).thenNumber(0b011, 3));  // the header, then: last block, fixed codes
  }

  void literals(Bytes bytes) {
    for (const unsigned char byte : bytes) {
      put(kLiterals[byte]);
      weighted_ += sum_ += byte;
    }
  }

  // After a zero, and in whole words.
  void zeros(size_t bytes) {
    weighted_ += sum_ * bytes;
    for (const Repeat& repeat : kRepeats)
      for (; bytes >= repeat.bytes; bytes -= repeat.bytes) put(repeat.code);
  }

  void finish() {
    constexpr uint64_t kAdlerBase = 65521;
    put(symbol(256));
    out_.append(&pending_, (count_ + 7) / 8);
    out_.append(bytesIn(__builtin_bswap32(static_cast<uint32_t>(weighted_ % kAdlerBase << 16 | sum_ % kAdlerBase))));
  }

 private:
  void put(Code code) {
    pending_ |= uint64_t{code.bits} << count_;
    count_ += code.size;
    if (count_ < 32) return;
    out_.append(bytesIn(static_cast<uint32_t>(pending_)));
    pending_ >>= 32;
    count_ -= 32;
  }

  Buffer& out_;
  uint64_t pending_ = 0;
  unsigned count_ = 0;
  uint64_t sum_ = 1, weighted_ = 0;  // Adler-32, which for less than 256 MB needs no reduction on the way
};

}  // namespace

bool compressSparse(Bytes raw, Buffer& stream) {
  constexpr size_t kWord = sizeof(uint64_t);
  constexpr size_t kBenefitOfDoubt = 2048;
  const auto isZeroAt = [raw](size_t at) {
    return at + kWord <= raw.size() && std::memcmp(&raw[at], "\0\0\0\0\0\0\0", kWord) == 0;
  };
  stream.truncate(0);
  Stream out(stream);
  for (size_t at = 0; at < raw.size();) {
    const bool starts_run = isZeroAt(at);
    const size_t size = std::min(kWord, raw.size() - at);
    out.literals(raw.subspan(std::exchange(at, at + size), size));
    const size_t start = at;
    while (starts_run && isZeroAt(at)) at += kWord;
    out.zeros(at - start);
    if (stream.size() > at / 16 + kBenefitOfDoubt) return false;
  }
  out.finish();
  return !stream.failed() && stream.size() <= raw.size() / 16;
}

}  // namespace memoize::runtime

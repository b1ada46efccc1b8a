// Text and oracleGeneral traces, whose stretches can be decoded apart.
#include <array>
#include <cstring>

#include "llvm/Support/Endian.h"
#include "llvm/Support/xxhash.h"
#include "sim/trace/Formats.h"

namespace memoize {
namespace {

using llvm::StringRef;

/// Hands requests on in lots that stay in the processor's cache.
class Lots {
 public:
  explicit Lots(Stretch::Take take) : take_(take) {}
  Lots(const Lots&) = delete;
  ~Lots() { take_({requests_.data(), count_}); }

  Request& next() {
    if (count_ == requests_.size()) take_({requests_.data(), std::exchange(count_, 0)});
    return requests_[count_++];
  }

 private:
  Stretch::Take take_;
  std::array<Request, 512> requests_;
  std::size_t count_ = 0;
};

bool isBreak(char c) { return c == '\n' || c == '\r'; }

/// A short key is its own bytes, which no other has; the top bit tells it from a hash.
std::uint64_t keyOf(StringRef text) {
  if (text.size() >= sizeof(std::uint64_t)) return llvm::xxh3_64bits(text) | std::uint64_t{1} << 63;
  std::uint64_t key = text.size();
  for (const char c : text) key = key << 8 | static_cast<unsigned char>(c);
  return key;
}

void decodeText(StringRef bytes, Stretch::Take take) {
  const auto isBlank = [](char c) { return c == ' ' || c == '\t'; };
  Lots lots(take);
  for (const char* next = bytes.begin(); next < bytes.end(); ++next) {
    const char* start = next;
    while (next != bytes.end() && !isBreak(*next)) ++next;
    const char* end = next;
    while (start != end && isBlank(*start)) ++start;
    while (start != end && isBlank(end[-1])) --end;
    if (start != end) lots.next().key = keyOf({start, static_cast<std::size_t>(end - start)});
  }
}

constexpr std::size_t kOracleRecord = 24;

void decodeOracle(StringRef bytes, Stretch::Take take) {
  namespace endian = llvm::support::endian;
  Lots lots(take);
  for (const char* record = bytes.begin(); record != bytes.end(); record += kOracleRecord) {
    lots.next() = {.key = endian::read64le(record + 4),
                   .time = static_cast<double>(endian::read32le(record)),
                   .size = endian::read32le(record + 12)};
  }
}

class PlainTrace final : public Trace {
 public:
  PlainTrace(TraceInput input, bool isText) : input_(std::move(input)), isText_(isText) {
    facts.hasTimes = facts.hasSizes = !isText;
  }

  llvm::Error read(std::size_t bytes, Stretch& stretch) override {
    bytes = std::max(bytes, 2 * kLongestLine);
    stretch.storage.clear();
    if (llvm::Error error = input_.read(bytes, stretch.storage)) return error;
    const StringRef all(stretch.storage.data(), stretch.storage.size());
    const bool isLast = all.size() < bytes;
    const std::size_t whole = !isText_                       ? all.size() - all.size() % kOracleRecord
                              : isLast && !input_.isCutOff() ? all.size()
                                                             : all.find_last_of("\r\n") + 1;
    if (isText_ && hasLongLine(all)) return input_.fail("has a line that is longer than the limit of 64 KB");
    if (!isLast) input_.putBack(all.drop_front(whole));
    if (isLast && (whole != all.size() || input_.isCutOff()) && !std::exchange(hasWarned_, true)) {
      facts.warnings.push_back(input_.describe(
          isText_ || input_.isCutOff() ? kCutOff : "is cut off, or is not made of 24-byte oracleGeneral records"));
    }
    stretch.bytes = all.take_front(whole);
    stretch.decode = isText_ ? decodeText : decodeOracle;
    return llvm::Error::success();
  }

  std::vector<std::unique_ptr<Trace>> split(unsigned parts) override {
    const std::uint64_t size = input_.plainSize();
    if (size / parts < 2 * kLongestLine) return {};
    std::vector<std::unique_ptr<Trace>> traces;
    for (std::uint64_t begin = 0; traces.size() < parts;) {
      const std::optional<std::uint64_t> end =
          traces.size() + 1 == parts ? size : boundaryNear(size / parts * (traces.size() + 1));
      std::optional<TraceInput> part = end ? input_.part(begin, *end) : std::nullopt;
      if (!end || !part) return {};
      traces.push_back(std::make_unique<PlainTrace>(std::move(*part), isText_));
      begin = *end;
    }
    return traces;
  }

 private:
  [[nodiscard]] std::optional<std::uint64_t> boundaryNear(std::uint64_t offset) const {
    if (!isText_) return offset - offset % kOracleRecord;
    std::optional<TraceInput> near = input_.part(offset, offset + kLongestLine);
    if (!near) return std::nullopt;
    const std::size_t end = llvm::expectedToOptional(near->peek(kLongestLine)).value_or("").find_first_of("\r\n");
    return end == StringRef::npos ? std::nullopt : std::optional(offset + end + 1);
  }

  static bool hasLongLine(StringRef text) {
    for (std::size_t last = 0; text.size() > kLongestLine; text = text.drop_front(last + 1)) {
      last = text.take_front(kLongestLine + 1).find_last_of("\r\n");
      if (last == StringRef::npos) return true;
    }
    return false;
  }

  TraceInput input_;
  const bool isText_;
  bool hasWarned_ = false;
};

}  // namespace

llvm::Expected<std::unique_ptr<Trace>> readTextTrace(TraceInput input) {
  return std::make_unique<PlainTrace>(std::move(input), true);
}
llvm::Expected<std::unique_ptr<Trace>> readOracleTrace(TraceInput input) {
  return std::make_unique<PlainTrace>(std::move(input), false);
}

}  // namespace memoize

// Traces that MEMOIZE_TRACE wrote. The blocks of different threads overlap in time, and are merged.
#include <cstring>

#include "profile/trace_format.h"
#include "sim/trace/Formats.h"
#include "table/entry.h"
#include "table/hash.h"

namespace memoize {
namespace {

using llvm::Error;
using llvm::StringRef;
using runtime::TraceBlock;
using runtime::TracedLookup;

/// A thread that lies idle may write a block later than this many others. Its lookups then come late.
constexpr std::size_t kBlocksInView = 128;
constexpr std::size_t kLargestLookups = sizeof(std::uint64_t) + TracedLookup::kMostInABlock * sizeof(TracedLookup);

template <class T>
T take(StringRef& bytes) {
  T value{};
  std::memcpy(&value, bytes.begin(), sizeof value);
  bytes = bytes.drop_front(sizeof value);
  return value;
}

/// What the result would take in a table with a `capacity`, with its share of the buckets and of the order.
std::uint32_t entryBytes(std::uint64_t size) {
  constexpr std::size_t kShare = 44;
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(
      runtime::footprint(sizeof(runtime::Entry) + std::min<std::uint64_t>(size, UINT32_MAX)) + kShare, UINT32_MAX));
}

class RecordedTrace final : public Trace {
 public:
  explicit RecordedTrace(TraceInput input) : input_(std::move(input)) {
    facts.hasTimes = facts.hasSizes = facts.hasCosts = true;
  }

  Error read(std::size_t bytes, Stretch& stretch) override {
    stretch.requests.clear();
    while (stretch.requests.size() * sizeof(Request) < bytes) {
      while (!isAll_ && blocks_.size() < kBlocksInView) {
        if (Error error = readBlock()) return error;
      }
      if (blocks_.empty()) break;
      std::ranges::pop_heap(blocks_, std::greater(), &Block::order);
      Block& block = blocks_.back();
      do {
        stretch.requests.push_back(requestOf(block.lookups[block.next], block.time));
      } while (block.advance() && (blocks_.size() == 1 || block.order() < blocks_.front().order()));
      block.next == block.lookups.size() ? blocks_.pop_back()
                                         : void(std::ranges::push_heap(blocks_, std::greater(), &Block::order));
    }
    return Error::success();
  }

 private:
  struct Block {
    std::vector<TracedLookup> lookups;
    std::uint64_t number;
    std::uint64_t time;  ///< Of the next lookup.
    std::size_t next = 0;

    [[nodiscard]] std::pair<std::uint64_t, std::uint64_t> order() const { return {time, number}; }
    bool advance() {
      if (++next == lookups.size()) return false;
      time += runtime::unsqueeze(lookups[next].delay);
      return true;
    }
  };

  Request requestOf(const TracedLookup& lookup, std::uint64_t time) {
    if (lookup.function >= facts.tables.size()) facts.tables.resize(lookup.function + 1);
    start_ = start_.value_or(time);
    latest_ = std::max(latest_, time);
    return {.key = lookup.hash,
            .time = static_cast<double>(latest_ - *start_) / 1e9,
            .size = entryBytes(runtime::unsqueeze(lookup.size)),
            .cost = static_cast<float>(runtime::unsqueeze(lookup.cost)) / 1e9F,
            .table = lookup.function};
  }

  Error stop(const llvm::Twine& warning) {
    isAll_ = true;
    facts.warnings.push_back(input_.describe(warning));
    return Error::success();
  }

  Error stopAtDamage(const llvm::Twine& sign) {
    return stop("is damaged at byte " + llvm::Twine(offset_) + ", where " + sign + ", and has been read up to there");
  }

  Error end() {
    isAll_ = true;
    llvm::Expected<StringRef> more = input_.peek(1);
    if (!more) return more.takeError();
    return more->empty() ? Error::success() : stop("goes on after the end of a trace, and has been read up to there");
  }

  Error readBlock() {
    bytes_.clear();
    if (Error error = input_.read(sizeof(TraceBlock), bytes_)) return error;
    StringRef bytes(bytes_.data(), bytes_.size());
    if (bytes.size() < sizeof(TraceBlock)) return stop(kCutOff);
    const auto block = take<TraceBlock>(bytes);
    const std::size_t largest = block.kind == TraceBlock::Lookups ? kLargestLookups : TraceBlock::kLargest;
    if (block.size > largest)
      return stopAtDamage("a block is longer than the limit of " + llvm::Twine(largest) + " bytes");
    bytes_.clear();
    if (Error error = input_.read(block.size, bytes_)) return error;
    bytes = {bytes_.data(), bytes_.size()};
    // What a crash left of the last block has no checksum to pass, but its lookups are whole.
    const bool isCut = bytes.size() < block.size;
    if (!isCut && block.checksum != runtime::hashBytes(bytes.data(), bytes.size(), block.kind))
      return stopAtDamage("a checksum is wrong");
    offset_ += sizeof block + block.size;
    if (block.kind == TraceBlock::Function && !isCut) addFunction(bytes);
    if (nameBytes_ > kMostNameBytes) return input_.fail(kTooManyNames);
    if (block.kind == TraceBlock::Lookups) addLookups(bytes);
    if (isCut) return stop(kCutOff);
    return block.kind == TraceBlock::End ? end() : Error::success();
  }

  void addFunction(StringRef bytes) {
    if (bytes.size() < sizeof(runtime::TracedFunction)) return;
    const auto function = take<runtime::TracedFunction>(bytes);
    if (function.number >= TracedLookup::kMostFunctions) return;
    if (function.number >= facts.tables.size()) facts.tables.resize(function.number + 1);
    const auto [name, rest] = bytes.split('\0');
    const StringRef file = rest.split('\0').second.split('\0').first;
    nameBytes_ += name.size() + file.size();
    facts.tables[function.number] = {name.str(), file.str(), function.line};
  }

  void addLookups(StringRef bytes) {
    if (bytes.size() < sizeof(std::uint64_t) + sizeof(TracedLookup)) return;
    const auto start = take<std::uint64_t>(bytes);
    std::vector<TracedLookup> lookups(bytes.size() / sizeof(TracedLookup));
    std::memcpy(lookups.data(), bytes.data(), lookups.size() * sizeof(TracedLookup));
    const std::uint64_t time = start + runtime::unsqueeze(lookups.front().delay);
    blocks_.push_back({std::move(lookups), offset_, time});
    std::ranges::push_heap(blocks_, std::greater(), &Block::order);
  }

  TraceInput input_;
  llvm::SmallVector<char, 0> bytes_;
  std::uint64_t offset_ = sizeof(runtime::TraceHeader);
  std::size_t nameBytes_ = 0;
  bool isAll_ = false;
  std::vector<Block> blocks_;  ///< A heap, with the earliest on top.
  std::optional<std::uint64_t> start_;
  std::uint64_t latest_ = 0;
};

}  // namespace

llvm::Expected<std::unique_ptr<Trace>> readMemoizeTrace(TraceInput input) {
  const runtime::TraceHeader ours;
  llvm::SmallVector<char, sizeof ours> start;
  if (Error error = input.read(sizeof ours, start)) return error;
  StringRef bytes(start.data(), start.size());
  if (bytes.starts_with("\x89MEMOIZE")) return input.fail("holds saved results, and is not a trace");
  if (bytes.size() < sizeof ours || !bytes.starts_with({ours.magic, sizeof ours.magic}))
    return input.fail("is not a trace that MEMOIZE_TRACE wrote, or is cut off in its header");
  if (const std::uint32_t version = take<runtime::TraceHeader>(bytes).version; version != ours.version)
    return input.fail("has version " + llvm::Twine(version) + ", and this release reads version " +
                      llvm::Twine(ours.version));
  return std::make_unique<RecordedTrace>(std::move(input));
}

}  // namespace memoize

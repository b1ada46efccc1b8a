#include "store/block.h"

#include "policy/cost.h"

namespace memoize::runtime {
namespace {

class ChunkReader {
 public:
  ChunkReader(const Input& input, Identity identity, uint64_t& offset)
      : input_(input), offset_(offset), header_{ChunkHeader::kMore, 0, identity.low} {}

  bool hasMore() const { return (header_.raw_size & ChunkHeader::kMore) != 0; }
  size_t rawSize() const { return header_.raw_size & ~ChunkHeader::kMore; }
  size_t storedSize() const { return header_.stored_size; }

  Fault readHeader() {
    previous_ = header_.checksum;
    if (const Fault fault = input_.read(offset_, &header_, sizeof header_); fault != Fault::None) return fault;
    offset_ += sizeof header_;
    return storedSize() != 0 && storedSize() <= rawSize() && rawSize() <= ChunkHeader::kLargest ? Fault::None
                                                                                                : Fault::Damaged;
  }

  // `room` is null if there was no memory for it.
  Fault readStored(unsigned char* room) {
    if (!room) return noMemory();
    if (const Fault fault = input_.read(offset_, room, storedSize()); fault != Fault::None) return fault;
    offset_ += storedSize();
    return header_.checksum == header_.expectedChecksum({room, storedSize()}, previous_) ? Fault::None : Fault::Damaged;
  }

 private:
  const Input& input_;
  uint64_t& offset_;
  ChunkHeader header_;
  uint64_t previous_ = 0;
};

// Whether a whole record starts at `position`.
bool readHeader(Bytes block, size_t position, RecordHeader& header) {
  return Input{nullptr, block}.read(position, &header, sizeof header) == Fault::None &&
         header.size() <= block.size() - position && header.cost >= 1 &&
         header.cost <= 2 * static_cast<float>(kDearestCost);
}

bool hasKey(Bytes record, const RecordHeader& header, Bytes key) {
  return std::ranges::equal(record.subspan(sizeof header, header.key_size), key);
}

Entry* constructEntry(void* block, const RecordHeader& header) {
  return new (block) Entry{.key_size = header.key_size,
                           .value_size = header.value_size,
                           .marks_size = header.marks_size,
                           .cost = toFloatExactly(static_cast<uint64_t>(header.cost))};
}

}  // namespace

RecordHeader headerOf(const Entry& entry, uint64_t cost) {
  return {entry.key_size, entry.value_size, entry.marks_size,
          static_cast<float>(std::clamp<uint64_t>(cost, 1, kDearestCost))};
}

void BlockEncoder::addChunk(Bytes raw, bool is_last, Buffer& out) {
  const Bytes compressed = compressor_.compress(raw);
  const Bytes stored = compressed.empty() ? raw : compressed;
  ChunkHeader header{static_cast<uint32_t>(raw.size()) | (is_last ? 0 : ChunkHeader::kMore),
                     static_cast<uint32_t>(stored.size()), 0};
  previous_ = header.checksum = header.expectedChecksum(stored, previous_);
  out.append(bytesIn(header));
  out.append(stored);
}

Fault readBlock(const Input& input, Identity identity, uint64_t& offset, size_t most, Buffer& raw) {
  Buffer compressed;
  ChunkReader reader(input, identity, offset);
  while (reader.hasMore()) {
    if (const Fault fault = reader.readHeader(); fault != Fault::None) return fault;
    const size_t size = reader.rawSize();
    if (size > std::exchange(most, most - size)) return Fault::Damaged;
    compressed.truncate(0);
    unsigned char* const room = raw.extend(size);
    unsigned char* const stored = reader.storedSize() == size ? room : compressed.extend(reader.storedSize());
    Fault fault = room ? reader.readStored(stored) : noMemory();
    if (fault == Fault::None && stored != room) fault = decompress({stored, reader.storedSize()}, {room, size});
    if (fault != Fault::None) return fault;
  }
  return Fault::None;
}

Fault checkChunks(const Input& input, Identity identity, uint64_t& offset) {
  Buffer stored;
  Fault fault = Fault::None;
  for (ChunkReader reader(input, identity, offset); fault == Fault::None && reader.hasMore(); stored.truncate(0)) {
    fault = reader.readHeader();
    if (fault == Fault::None) fault = reader.readStored(stored.extend(reader.storedSize()));
  }
  return fault;
}

Found recordAt(Bytes block, size_t position, Bytes key) {
  RecordHeader header{};
  if (!readHeader(block, position, header)) return {.fault = Fault::Damaged};
  const Bytes record = block.subspan(position, static_cast<size_t>(header.size()));
  void* const room = hasKey(record, header, key) ? allocate(sizeof(Entry) + record.size() - sizeof header) : nullptr;
  if (!room) return {};
  copyBytes(static_cast<Entry*>(room) + 1, record.data() + sizeof header, record.size() - sizeof header);
  return {constructEntry(room, header)};
}

Found readRecord(const Input& input, Identity identity, uint64_t offset, Bytes key) {
  constexpr size_t kPadding = sizeof(Entry) - sizeof(RecordHeader);
  Buffer raw;
  raw.extend(kPadding);
  if (const Fault fault = readBlock(input, identity, offset, Entry::kLargest - kPadding, raw); fault != Fault::None)
    return {.fault = fault};
  const Bytes record = raw.from(kPadding);
  RecordHeader header{};
  if (!readHeader(record, 0, header) || header.size() != record.size()) return {.fault = Fault::Damaged};
  void* const room = hasKey(record, header, key) ? reallocate(raw.data(), raw.size()) : nullptr;
  if (!room) return {};
  raw.release();
  return {constructEntry(room, header)};
}

}  // namespace memoize::runtime

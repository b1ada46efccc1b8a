#include "store/segment.h"

#include <fcntl.h>

#include "store/block_cache.h"
#include "support/kernel.h"

namespace memoize::runtime {
namespace {

constinit std::atomic<uint64_t> serials{0};

std::span<const Slot> slotsIn(Bytes bytes) {
  return {reinterpret_cast<const Slot*>(bytes.data()), bytes.size() / sizeof(Slot)};
}

}  // namespace

Fault Segment::open(const char* path, Identity identity) {
  const Fault fault = openFile(path);
  return fault == Fault::None && header_.identity != identity ? Fault::Damaged : fault;
}

Fault Segment::openFile(const char* path) {
  if (!file_.open(path, O_RDONLY)) return errno == ENOENT ? Fault::Missing : Fault::Unreadable;
  // Whoever can write a file decides the results.
  const struct stat& status = file_.status();
  if (!S_ISREG(status.st_mode) || (status.st_uid != kernel::geteuid() && status.st_uid != 0)) return Fault::Foreign;
  size_ = static_cast<uint64_t>(status.st_size);
  if (size_ > kHeldInMemory || size_ == 0 || !contents_.extend(static_cast<size_t>(size_))) {
    input_ = {&file_, {}};
    return readHeader();
  }
  const Fault fault = file_.read(0, contents_.data(), contents_.size());
  file_.close();
  return fault == Fault::None ? open(contents_.from(0)) : fault;
}

Fault Segment::open(Bytes contents) {
  input_ = {nullptr, contents};
  size_ = contents.size();
  return readHeader();
}

Fault Segment::readHeader() {
  serial_ = serials.fetch_add(1, std::memory_order_relaxed) + 1;
  FileHeader& h = header_;
  // A later version may have a shorter header.
  Fault fault = input_.read(0, &h, static_cast<size_t>(std::min<uint64_t>(size_, sizeof h)));
  if (fault != Fault::None) return fault;
  if (std::memcmp(h.magic, kMagic, sizeof kMagic) != 0) return Fault::Damaged;
  if (h.version > kFormatVersion) return Fault::Newer;
  const bool is_sound = h.version == kFormatVersion && h.checksum == h.expectedChecksum() &&
                        h.name[sizeof h.name - 1] == '\0' && h.table_offset >= sizeof h && h.table_offset <= size_ &&
                        h.blocks <= size_ / sizeof(BlockInfo) && h.slots_in_page != 0 &&
                        h.slots_in_page <= Slot::kMostInPage && h.pages != 0 && h.pages <= UINT32_MAX &&
                        h.records <= h.pages * h.slots_in_page && indexOffset() + h.pages * pageSize() == size_;
  return is_sound ? Fault::None : Fault::Damaged;
}

Fault Segment::readPage(uint64_t page, Buffer& slots) const {
  slots.clear();
  if (!slots.extend(pageSize())) return noMemory();
  if (const Fault fault = input_.read(indexOffset() + page * pageSize(), slots.data(), pageSize());
      fault != Fault::None)
    return fault;
  uint64_t checksum = 0;
  slots.truncate(pageSize() - sizeof checksum);
  std::memcpy(&checksum, slots.next, sizeof checksum);
  if (checksum != pageChecksum(slots.from(0), header_.identity, page)) return Fault::Damaged;
  const std::span<const Slot> all = slotsIn(slots.from(0));
  slots.truncate(static_cast<size_t>(std::ranges::find(all, Slot::kUnused, &Slot::place) - all.begin()) * sizeof(Slot));
  return Fault::None;
}

Fault Segment::readPage(uint64_t page, List<Slot>& slots) const { return readPage(page, slots.bytes()); }

Found Segment::find(uint64_t hash, Bytes key, BlockCache& cache) const {
  const uint64_t page = pageOf(hash, header_.pages);
  Slot slot{hash, Slot::kUnused};
  Fault fault = cache.read(
      serial_, ~page, [&](Buffer& slots) { return readPage(page, slots); },
      [&](Bytes bytes) {
        const std::span<const Slot> slots = slotsIn(bytes);
        const auto found = std::ranges::lower_bound(slots, hash, {}, &Slot::hash);
        if (found != slots.end() && found->hash == hash) slot = *found;
      });
  if (slot.place == Slot::kUnused) return {.fault = fault};
  if (slot.position() == Slot::kLargeRecord) return readRecord(input_, header_.identity, slot.block(), key);

  Found found;
  uint64_t offset = slot.block();
  fault = cache.read(
      serial_, offset, [&](Buffer& raw) { return readBlock(input_, header_.identity, offset, kSmallBlock, raw); },
      [&](Bytes raw) { found = recordAt(raw, slot.position(), key); });
  return fault == Fault::None ? found : Found{.fault = fault};
}

Fault Segment::readTable(List<BlockInfo>& blocks) const {
  Buffer& bytes = blocks.bytes();
  bytes.clear();
  const auto size = static_cast<size_t>(header_.blocks * sizeof(BlockInfo));
  if (size == 0) return Fault::Damaged;
  if (!bytes.extend(size)) return noMemory();
  if (const Fault fault = input_.read(header_.table_offset, bytes.data(), size); fault != Fault::None) return fault;
  if (header_.table_checksum != hashBytes(bytes.data(), size, header_.identity.low)) return Fault::Damaged;
  uint64_t next = sizeof header_;
  for (const BlockInfo& block : blocks.all()) {
    if (block.offset != next || block.size == 0 || block.size > header_.table_offset - next) return Fault::Damaged;
    next += block.size;
  }
  return next == header_.table_offset ? Fault::None : Fault::Damaged;
}

Fault Segment::checkBlock(const BlockInfo& block) const {
  uint64_t offset = block.offset;
  const Fault fault = checkChunks(input_, header_.identity, offset);
  return fault == Fault::None && offset != block.offset + block.size ? Fault::Damaged : fault;
}

Fault Segment::check() const {
  List<BlockInfo> blocks;
  Fault fault = readTable(blocks);
  for (size_t i = 0; fault == Fault::None && i < blocks.size(); ++i) fault = checkBlock(blocks.all()[i]);
  List<Slot> slots;
  for (uint64_t page = 0; fault == Fault::None && page < header_.pages; ++page) fault = readPage(page, slots);
  return fault;
}

}  // namespace memoize::runtime

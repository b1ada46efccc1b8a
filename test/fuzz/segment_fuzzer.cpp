// libFuzzer's target for the reader of saved results. Each input is read as it is, and again with its checksums made
// right, so that the lengths behind them can lie.

#include <vector>

#include "store/block_cache.h"
#include "store/segment.h"

namespace {

using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)

void forgeChecksums(std::vector<unsigned char>& file) {
  FileHeader header{};
  if (file.size() < sizeof header) return;
  std::memcpy(&header, file.data(), sizeof header);
  const auto fits = [&file](uint64_t offset, uint64_t size) {
    return offset <= file.size() && size <= file.size() - offset;
  };

  ChunkHeader chunk{};
  for (size_t at = sizeof header; at < header.table_offset && fits(at, sizeof chunk);
       at += sizeof chunk + chunk.stored_size) {
    const uint64_t previous = chunk.raw_size & ChunkHeader::kMore ? chunk.checksum : header.identity.low;
    std::memcpy(&chunk, &file[at], sizeof chunk);
    if (!fits(at + sizeof chunk, chunk.stored_size)) break;
    chunk.checksum = chunk.expectedChecksum({file.data() + at + sizeof chunk, chunk.stored_size}, previous);
    std::memcpy(&file[at], &chunk, sizeof chunk);
  }
  const uint64_t table_size = header.blocks * sizeof(BlockInfo);
  if (fits(header.table_offset, table_size)) {
    header.table_checksum = hashBytes(file.data() + header.table_offset, table_size, header.identity.low);
    const uint64_t slots_size = header.slots_in_page * sizeof(Slot);
    for (uint64_t at = header.table_offset + table_size, page = 0; fits(at, slots_size + 8); at += slots_size + 8) {
      const uint64_t checksum = pageChecksum({&file[at], slots_size}, header.identity, page++);
      std::memcpy(&file[at + slots_size], &checksum, sizeof checksum);
    }
  }
  header.checksum = header.expectedChecksum();
  std::memcpy(file.data(), &header, sizeof header);
}

void read(Bytes file) {
  Segment segment;
  if (segment.open(file) != Fault::None) return;
  segment.check();
  BlockCache cache(4 * kSmallBlock);
  List<Slot> slots;
  if (segment.readPage(0, slots) != Fault::None) return;
  for (const Slot slot : slots.all()) {
    const uint64_t key = slot.hash % 300;
    for (const uint64_t hash : {slot.hash, hashOfKey(bytesIn(key))}) {
      Entry* const entry = segment.find(hash, bytesIn(key), cache).entry;
      if (!entry) continue;
      if (!std::ranges::equal(entry->key(), bytesIn(key))) std::abort();
      hashOfKey(entry->contents());
      entry->release();
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const unsigned char* data, size_t size) {
  loadZlib();
  read({data, size});
  std::vector<unsigned char> forged(data, data + size);
  forgeChecksums(forged);
  read(forged);
  return 0;
}

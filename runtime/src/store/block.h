// Records to checksummed chunks and back, for files and for shared stores alike.
//
// The reader believes no length: memory grows by one chunk at a time, and only as the chunks turn out to be whole.

#pragma once

#include "store/compression.h"
#include "store/file.h"
#include "table/entry.h"

namespace memoize::runtime {

RecordHeader headerOf(const Entry& entry, uint64_t cost);

// Writes the chunks of one block.
class BlockEncoder {
 public:
  BlockEncoder(Identity identity, Compressor& compressor) : previous_(identity.low), compressor_(compressor) {}

  void addChunk(Bytes raw, bool is_last, Buffer& out);

  // A block of just this record. Calls `drain` after each chunk, which may empty `out`.
  template <class Drain>
  void addRecord(const Entry& entry, uint64_t cost, Buffer& out, Drain drain) {
    const RecordHeader header = headerOf(entry, cost);
    size_t left = entry.contents().size();
    addChunk(bytesIn(header), left == 0, out);
    // Apart, because a key and its value seldom compress alike.
    for (Bytes part : {entry.key(), entry.value(), entry.marks()}) {
      for (size_t size = 0; !part.empty(); part = part.subspan(size)) {
        size = std::min(part.size(), ChunkHeader::kLargest);
        addChunk(part.first(size), (left -= size) == 0, out);
        drain();
      }
    }
  }

 private:
  uint64_t previous_;
  Compressor& compressor_;
};

// Appends the raw bytes of the block at `offset`, which may be at most `most`, and moves `offset` past it.
Fault readBlock(const Input& input, Identity identity, uint64_t& offset, size_t most, Buffer& raw);

// The same, for the checksums alone.
Fault checkChunks(const Input& input, Identity identity, uint64_t& offset);

// A record that has been found, as a new entry. Both null and None mean that another key is there.
struct Found {
  Entry* entry = nullptr;
  Fault fault = Fault::None;
};

// From the raw bytes of a block, at `position`.
Found recordAt(Bytes block, size_t position, Bytes key);

// From a block of one record, which becomes the entry without a copy.
Found readRecord(const Input& input, Identity identity, uint64_t offset, Bytes key);

}  // namespace memoize::runtime

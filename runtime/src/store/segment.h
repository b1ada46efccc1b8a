// One file of saved results, open for reading. Opening reads the header alone, and a lookup one page and one block.
//
// It is read with pread and not mapped, so a file that is cut short while it is open causes no signal.
// Once open, it is constant and serves any number of threads.

#pragma once

#include "store/block.h"

namespace memoize::runtime {

class BlockCache;

class Segment {
 public:
  // A small file is read whole and closed again, which spares the program's descriptors.
  static constexpr uint64_t kHeldInMemory = 32 << 10;

  // `identity` is the one in its name.
  Fault open(const char* path, Identity identity);
  Fault open(Bytes contents);  // which must outlive it

  const FileHeader& header() const { return header_; }
  uint64_t size() const { return size_; }
  int64_t lastUse() const { return file_.status().st_atime; }
  bool holdsDescriptor() const { return file_.isOpen(); }
  bool hasLostItsFile() const { return file_.isOpen() && !file_.isStillOurs(); }
  const Input& input() const { return input_; }

  Found find(uint64_t hash, Bytes key, BlockCache& cache) const;

  // Blocks come in the order of their offsets, with no gap between them.
  Fault readTable(List<BlockInfo>& blocks) const;
  // Replaces `slots` by those in use.
  Fault readPage(uint64_t page, List<Slot>& slots) const;
  Fault checkBlock(const BlockInfo& block) const;
  // Reads every byte.
  Fault check() const;

 private:
  Fault openFile(const char* path);
  Fault readHeader();
  uint64_t indexOffset() const { return header_.table_offset + header_.blocks * sizeof(BlockInfo); }
  size_t pageSize() const { return sizeof(uint64_t) + header_.slots_in_page * sizeof(Slot); }
  Fault readPage(uint64_t page, Buffer& slots) const;

  File file_;
  Buffer contents_;
  Input input_{};
  uint64_t size_ = 0;
  uint64_t serial_ = 0;  // tells its blocks from all others in a cache
  FileHeader header_{};
};

}  // namespace memoize::runtime

// A file of saved results while it is being written. It gets its name, by a rename, only when it is complete.
//
// The first failure is remembered, and makes the rest do nothing. A draft that is not finished removes its file.
// It holds a lock on that file, so one that is not locked was left by a process that died.

#pragma once

#include <array>

#include "store/directory.h"
#include "store/segment.h"

namespace memoize::runtime {

class Draft {
 public:
  // Its index is in memory until it is finished.
  static constexpr size_t kMostRecords = 2 << 20;

  Draft(const char* directory, const char* function, Identity identity);
  Draft(const Draft&) = delete;
  ~Draft();

  size_t records() const { return slots_.size(); }

  // Of two records for a key, the one added later counts.
  void add(const Entry& entry, uint64_t cost);

  // Takes a block over as it is. Returns its new offset, for addSlot.
  uint64_t copyBlock(const Input& input, const BlockInfo& block);
  void addSlot(Slot slot) { slots_.push(slot); }

  struct Stamps {
    uint64_t written;  // as in the header
    int64_t last_use;
    bool is_durable;  // it is on the disk before it has its name, since other files will be removed for it
  };
  // Returns 0 or an errno. Without records it leaves no file.
  int finish(Stamps stamps);

 private:
  struct OpenBlock {
    Buffer raw;
    List<Slot> slots;  // without the block's offset
    uint64_t cost = 0;
  };

  uint64_t position() const { return flushed_ + output_.size(); }
  void flush(size_t at_least = 256 << 10);
  void close(OpenBlock& block);
  void writeIndex();
  void failUnless(bool succeeded);

  const char* const directory_;
  const FileName name_;
  File file_;
  int error_ = 0;
  FileHeader header_{};
  Buffer output_;
  uint64_t flushed_ = sizeof(FileHeader);
  Compressor compressor_;
  std::array<OpenBlock, 16> open_blocks_;  // by worth, so that pruning can drop whole blocks
  List<BlockInfo> blocks_;
  List<Slot> slots_;
};

// Whether no process is writing the draft any more.
bool isAbandoned(const char* path);

}  // namespace memoize::runtime

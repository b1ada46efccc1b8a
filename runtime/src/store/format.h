// Version 1 of the files of saved results, which docs/format.md describes. All numbers are little-endian.
//
// A file is a header, blocks of records, a table of the blocks, and the pages of an index. It never changes once it has
// its name. Every byte is under a checksum, and every checksum starts from the identity of the function.

#pragma once

#include <cstddef>

#include "support/buffer.h"
#include "table/hash.h"

namespace memoize::runtime {

// Stands for a function and for all that decides its results.
struct Identity {
  uint64_t low, high;
  bool operator==(const Identity&) const = default;
};

inline constexpr char kMagic[8] = {'\x89', 'M', 'E', 'M', 'O', 'I', 'Z', 'E'};
inline constexpr uint32_t kFormatVersion = 1;

struct FileHeader {
  char magic[8];
  uint32_t version;
  uint32_t slots_in_page;
  Identity identity;
  uint64_t records;
  uint64_t blocks;
  uint64_t table_offset;
  uint64_t pages;
  uint64_t cost;     // of all records, in nanoseconds
  uint64_t written;  // nanoseconds since 1970; of two records for a key, the later one counts
  uint64_t table_checksum;
  char name[160];  // of the function; ends with a zero
  uint64_t checksum;

  uint64_t expectedChecksum() const { return hashBytes(this, offsetof(FileHeader, checksum), 0); }
};
static_assert(sizeof(FileHeader) == 256);

// A block is one or more chunks. It holds one large record, or small ones that are about equally valuable.
struct ChunkHeader {
  static constexpr uint32_t kMore = 1U << 31;  // in raw_size: another chunk follows
  static constexpr size_t kLargest = 512 << 10;

  uint32_t raw_size;
  uint32_t stored_size;  // less than the raw size for a zlib stream, and equal to it for plain bytes
  uint64_t checksum;

  // `previous` is the checksum of the chunk before, or for the first, the low word of the identity.
  uint64_t expectedChecksum(Bytes stored, uint64_t previous) const {
    return hashBytes(stored.data(), stored.size(), previous + (uint64_t{stored_size} << 32 | raw_size));
  }
};

// The key, the value and the marks follow.
struct RecordHeader {
  uint32_t key_size, value_size, marks_size;
  float cost;

  uint64_t size() const { return sizeof(RecordHeader) + uint64_t{key_size} + value_size + marks_size; }
};

inline constexpr size_t kSmallBlock = 4096;  // raw bytes; a hit inflates all of them

struct BlockInfo {
  uint64_t offset, size, cost;
};

// A page is its slots, sorted by hash, and then a checksum. The unused slots come last, and have every bit set.
struct Slot {
  static constexpr uint64_t kUnused = ~uint64_t{0};
  static constexpr uint16_t kLargeRecord = 0xFFFF;  // in place of a position
  static constexpr size_t kMostInPage = 1024;

  static Slot at(uint64_t hash, uint64_t block, uint16_t position) { return {hash, block << 16 | position}; }
  uint64_t block() const { return place >> 16; }
  uint16_t position() const { return static_cast<uint16_t>(place); }

  uint64_t hash;
  uint64_t place;
};

inline uint64_t hashOfKey(Bytes key) { return hashBytes(key.data(), key.size(), 0); }
inline uint64_t pageOf(uint64_t hash, uint64_t pages) { return (hash >> 32) * pages >> 32; }
inline uint64_t pageChecksum(Bytes slots, Identity identity, uint64_t page) {
  return hashBytes(slots.data(), slots.size(), identity.low + page);
}

// Why something could not be read. Only Damaged says that the bytes are bad. Unreadable leaves its cause in errno.
enum class Fault { None, Missing, Unreadable, Foreign, Newer, Damaged };

inline const char* describe(Fault fault) {
  switch (fault) {
    case Fault::None: return "it is whole";
    case Fault::Missing: return "it is gone";
    case Fault::Unreadable: return std::strerror(errno);
    case Fault::Foreign: return "it is not a plain file of this user's";
    case Fault::Newer: return "it has a newer format version";
    case Fault::Damaged: break;
  }
  return "it is damaged";
}

inline Fault noMemory() {
  errno = ENOMEM;
  return Fault::Unreadable;
}

}  // namespace memoize::runtime

#include "store/draft.h"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <bit>
#include <cstdio>
#include "support/kernel.h"

namespace memoize::runtime {

Draft::Draft(const char* directory, const char* function, Identity identity)
    : directory_(directory), name_(FileName::fresh(function, identity)) {
  std::memcpy(header_.magic, kMagic, sizeof kMagic);
  header_.version = kFormatVersion;
  header_.identity = identity;
  std::snprintf(header_.name, sizeof header_.name, "%s", function);
  failUnless(makeDirectory(directory) && file_.open(Path(directory, name_).text, O_WRONLY | O_CREAT | O_EXCL));
  if (file_.isOpen()) kernel::flock(file_.descriptor(), LOCK_EX | LOCK_NB);
}

Draft::~Draft() {
  if (file_.isOpen()) kernel::unlink(Path(directory_, name_).text);
}

void Draft::failUnless(bool succeeded) {
  if (!succeeded && error_ == 0) error_ = errno != 0 ? errno : EIO;
}

void Draft::flush(size_t at_least) {
  if (output_.failed() && error_ == 0) error_ = ENOMEM;
  if (output_.size() < at_least) return;
  failUnless(error_ == 0 && file_.write(flushed_, output_.from(0)));
  flushed_ += output_.size();
  output_.truncate(0);
}

void Draft::add(const Entry& entry, uint64_t cost) {
  if (error_ != 0) return;
  const RecordHeader record = headerOf(entry, cost);
  const uint64_t hash = hashOfKey(entry.key());
  Compressor::earn(cost);
  if (record.size() > kSmallBlock) {
    const uint64_t offset = position();
    BlockEncoder(header_.identity, compressor_).addRecord(entry, cost, output_, [this] { flush(); });
    blocks_.push({offset, position() - offset, cost});
    slots_.push(Slot::at(hash, offset, Slot::kLargeRecord));
    return;
  }
  const auto worth = static_cast<size_t>(std::bit_width(cost / (record.size() + sizeof(Slot)))) / 2;
  OpenBlock& block = open_blocks_[std::min(worth, open_blocks_.size() - 1)];
  if (block.raw.size() + record.size() > kSmallBlock) close(block);
  block.slots.push({hash, block.raw.size()});
  block.raw.append(bytesIn(record));
  block.raw.append(entry.contents());
  block.cost += cost;
  if (block.raw.failed()) error_ = ENOMEM;
}

void Draft::close(OpenBlock& block) {
  if (block.slots.empty() || error_ != 0) return;
  const uint64_t offset = position();
  BlockEncoder(header_.identity, compressor_).addChunk(block.raw.from(0), true, output_);
  blocks_.push({offset, position() - offset, std::exchange(block.cost, 0)});
  for (const Slot slot : block.slots.all()) slots_.push(Slot::at(slot.hash, offset, slot.position()));
  block.raw.clear();
  block.slots.clear();
  flush();
}

uint64_t Draft::copyBlock(const Input& input, const BlockInfo& block) {
  const uint64_t offset = position();
  for (uint64_t done = 0, size = 0; done < block.size && error_ == 0; done += size) {
    size = std::min<uint64_t>(block.size - done, ChunkHeader::kLargest);
    unsigned char* const room = output_.extend(static_cast<size_t>(size));
    if (room) failUnless(input.read(block.offset + done, room, static_cast<size_t>(size)) == Fault::None);
    flush();
  }
  blocks_.push({offset, block.size, block.cost});
  return offset;
}

// Pages have room for the fullest, so each can be found without reading another.
void Draft::writeIndex() {
  constexpr size_t kSlotsInPage = 128;  // on average
  std::span<Slot> slots = slots_.all();
  std::ranges::sort(slots, [](Slot a, Slot b) { return a.hash != b.hash ? a.hash < b.hash : a.place > b.place; });
  slots = slots.first(slots.size() - std::ranges::unique(slots, {}, &Slot::hash).size());
  header_.pages = (slots.size() + kSlotsInPage - 1) / kSlotsInPage;
  const auto forEachPage = [this, slots](auto use) {
    auto next = slots.begin();
    for (uint64_t page = 0; page < header_.pages; ++page) {
      const auto end =
          std::find_if(next, slots.end(), [&](Slot slot) { return pageOf(slot.hash, header_.pages) != page; });
      use(page, std::span(next, std::min<size_t>(static_cast<size_t>(end - next), Slot::kMostInPage)));
      next = end;
    }
  };
  forEachPage([this](uint64_t /*page*/, std::span<Slot> used) {
    header_.slots_in_page = std::max(header_.slots_in_page, static_cast<uint32_t>(used.size()));
    header_.records += used.size();
  });
  forEachPage([this](uint64_t page, std::span<Slot> used) {
    const size_t size = header_.slots_in_page * sizeof(Slot);
    if (unsigned char* const room = output_.extend(size)) {
      std::memset(room, 0xFF, size);
      std::memcpy(room, used.data(), used.size_bytes());
      output_.append(bytesIn(pageChecksum({room, size}, header_.identity, page)));
    }
    flush();
  });
}

int Draft::finish(Stamps stamps) {
  for (OpenBlock& block : open_blocks_) close(block);
  if (blocks_.failed() || slots_.failed()) return ENOMEM;
  if (error_ != 0 || slots_.empty()) return error_;
  const Bytes table = blocks_.bytes().from(0);
  header_.blocks = blocks_.size();
  header_.table_offset = position();
  header_.table_checksum = hashBytes(table.data(), table.size(), header_.identity.low);
  for (const BlockInfo& block : blocks_.all()) header_.cost += block.cost;
  header_.written = stamps.written;
  output_.append(table);
  writeIndex();
  flush(0);
  header_.checksum = header_.expectedChecksum();
  failUnless(error_ == 0 && file_.write(0, bytesIn(header_)) &&
             (!stamps.is_durable || kernel::fdatasync(file_.descriptor()) == 0));
  file_.setLastUse(stamps.last_use);
  // A network file system sends the data, and reports a full disk, when a descriptor is closed.
  if (const int copy = error_ == 0 ? kernel::fcntl(file_.descriptor(), F_DUPFD_CLOEXEC, STDERR_FILENO + 1) : -1;
      copy >= 0)
    failUnless(kernel::close(copy) == 0);
  failUnless(error_ == 0 && kernel::rename(Path(directory_, name_).text, Path(directory_, name_.finished()).text) == 0);
  if (error_ == 0) file_.close();
  return error_;
}

bool isAbandoned(const char* path) {
  constexpr int64_t kDay = 24 * 3600;
  File file;
  if (!file.open(path, O_RDWR)) return false;
  const int64_t age = secondsSince1970() - file.status().st_mtime;
  // A new one is empty until it has been locked. Its writer asks for the lock only once, so we must not be holding it.
  if (file.status().st_size == 0 && age <= 60) return false;
  // Some file systems have no locks.
  return kernel::flock(file.descriptor(), LOCK_EX | LOCK_NB) == 0 || (errno != EWOULDBLOCK && age > kDay);
}

}  // namespace memoize::runtime

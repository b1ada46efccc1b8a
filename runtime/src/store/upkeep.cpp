#include "store/upkeep.h"

#include <fcntl.h>
#include <sys/file.h>

#include <bit>

#include "store/draft.h"
#include "store/rewrite.h"
#include "support/kernel.h"

namespace memoize::runtime {
namespace {

struct Sized {
  FileName name;
  uint64_t bytes;
  int64_t last_use;
};

// The finished files. Returns their bytes.
uint64_t measure(const char* directory, std::span<const FileName> names, List<Sized>& files) {
  uint64_t total = 0;
  for (const FileName& name : names) {
    struct stat status{};
    if (name.is_draft || kernel::lstat(Path(directory, name).text, &status) != 0 || !S_ISREG(status.st_mode)) continue;
    files.push({name, static_cast<uint64_t>(status.st_size), status.st_atime});
    total += static_cast<uint64_t>(status.st_size);
  }
  return total;
}

// Drops the blocks of the lowest classes of worth, up to a number of bytes.
class Pruner final : public BlockFilter {
 public:
  void count(const Segment& segment, const BlockInfo& block) {
    bytes_[classOf(segment, block)] += weightOf(segment, block);
    total_ += weightOf(segment, block);
  }

  void chooseToKeep(double bytes) {
    quota_ = total_ - bytes;
    for (; threshold_ + 1 < kClasses && quota_ > bytes_[threshold_]; ++threshold_) quota_ -= bytes_[threshold_];
  }

  bool mayDrop(const Segment& segment, const BlockInfo& block) const {
    const size_t worth = classOf(segment, block);
    return worth < threshold_ || (worth == threshold_ && quota_ > 0);
  }

  bool keeps(const Segment& segment, const BlockInfo& block) override {
    if (!mayDrop(segment, block)) return true;
    if (classOf(segment, block) == threshold_) quota_ -= weightOf(segment, block);
    return false;
  }

 private:
  static constexpr size_t kClasses = 256;  // four to an octave

  // With its share of the header and the index.
  static double weightOf(const Segment& segment, const BlockInfo& block) {
    return static_cast<double>(block.size) * static_cast<double>(segment.size()) /
           static_cast<double>(segment.header().table_offset - sizeof(FileHeader));
  }

  size_t classOf(const Segment& segment, const BlockInfo& block) const {
    constexpr double kDay = 24 * 3600;
    const double days = static_cast<double>(std::max<int64_t>(now_ - segment.lastUse(), 0)) / kDay;
    const double worth = static_cast<double>(block.cost) / weightOf(segment, block) / (1 + days);
    const auto quarter_octaves = [](double x) { return static_cast<int64_t>(std::bit_cast<uint64_t>(x) >> 50); };
    return static_cast<size_t>(std::clamp<int64_t>(quarter_octaves(worth) - quarter_octaves(0x1p-24), 0, kClasses - 1));
  }

  const int64_t now_ = secondsSince1970();
  std::array<double, kClasses> bytes_{};
  double total_ = 0;
  size_t threshold_ = 0;
  double quota_ = 0;  // of the class at the threshold
};

// Calls `use` with the segment and its blocks, if they can be read.
template <class Use>
void withBlocks(const char* directory, const FileName& name, Use use) {
  Segment segment;
  List<BlockInfo> blocks;
  if (openOrDiscard(directory, name, segment, blocks)) use(segment, blocks.all());
}

int dropLeastValuable(const char* directory, std::span<Sized> files, uint64_t bytes_to_keep) {
  Pruner pruner;
  for (const Sized& file : files) {
    withBlocks(directory, file.name, [&](const Segment& segment, std::span<BlockInfo> blocks) {
      for (const BlockInfo& block : blocks) pruner.count(segment, block);
    });
  }
  pruner.chooseToKeep(static_cast<double>(bytes_to_keep));
  std::ranges::sort(files, {}, &Sized::last_use);
  int error = 0;
  for (const Sized& file : files) {
    bool is_affected = false;
    withBlocks(directory, file.name, [&](const Segment& segment, std::span<BlockInfo> blocks) {
      is_affected = std::ranges::any_of(blocks, [&](const BlockInfo& block) { return pruner.mayDrop(segment, block); });
    });
    if (is_affected) error = std::max(error, rewriteFiles(directory, {&file.name, 1}, &pruner));
  }
  return error;
}

}  // namespace

UpkeepLock::UpkeepLock(const char* directory)
    : descriptor_(kernel::open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC)),
      is_held_(descriptor_ < 0 || kernel::flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) {}

UpkeepLock::~UpkeepLock() {
  if (descriptor_ < 0) return;
  kernel::flock(descriptor_, LOCK_UN);  // the child of a fork may have the descriptor too
  kernel::close(descriptor_);
}

int mend(const char* directory, const FileName& name) {
  Segment segment;
  Fault fault = segment.open(Path(directory, name).text, name.identity);
  if (fault == Fault::None) fault = segment.check();
  if (fault != Fault::Damaged) return 0;
  if (const int error = rewriteFiles(directory, {&name, 1})) return error;
  return kernel::unlink(Path(directory, name).text) == 0 || errno == ENOENT ? 0 : errno;
}

int consolidate(const char* directory, Identity function) {
  constexpr size_t kMostFiles = 12;
  constexpr size_t kLeastMerged = 6;
  constexpr size_t kMostMerged = 128;
  List<FileName> names;
  if (!listFiles(directory, &function, names)) return errno;
  if (names.size() <= kMostFiles) return 0;
  List<Sized> files;
  measure(directory, names.all(), files);
  std::ranges::sort(files.all(), {}, &Sized::bytes);

  // Beyond the first few, a file joins if it is no larger than those before it together. So a record is copied only as
  // often as the size of its file can double.
  names.clear();
  uint64_t bytes = 0;
  uint64_t records = 0;
  for (const Sized& file : files.all()) {
    if (names.size() == kMostMerged || (names.size() >= kLeastMerged && file.bytes > bytes)) break;
    Segment segment;
    if (segment.open(Path(directory, file.name).text, function) != Fault::None ||
        records + segment.header().records > Draft::kMostRecords)
      continue;
    records += segment.header().records;
    bytes += file.bytes;
    names.push(file.name);
  }
  return names.size() >= kLeastMerged ? rewriteFiles(directory, names.all()) : 0;
}

int prune(const char* directory, uint64_t limit) {
  constexpr int kMostRounds = 3;  // the share of a block in the index is an estimate
  for (int round = 0; round < kMostRounds; ++round) {
    List<FileName> names;
    if (!listFiles(directory, nullptr, names)) return errno;
    for (const FileName& name : names.all())
      if (name.is_draft && isAbandoned(Path(directory, name).text)) kernel::unlink(Path(directory, name).text);
    List<Sized> files;
    if (measure(directory, names.all(), files) <= limit) break;
    if (const int error = dropLeastValuable(directory, files.all(), limit - limit / 8)) return error;
  }
  return 0;
}

}  // namespace memoize::runtime

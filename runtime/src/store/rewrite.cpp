#include "store/rewrite.h"

#include "store/draft.h"
#include "support/kernel.h"

namespace memoize::runtime {
namespace {

struct Source {
  const FileName* name = nullptr;
  Segment segment;
  List<BlockInfo> blocks;
};

// A slot of the file at `rank` in the order of their writing.
struct RankedSlot {
  Slot slot;
  size_t rank;
};

class Rewriter {
 public:
  Rewriter(const char* directory, BlockFilter* filter) : directory_(directory), filter_(filter) {}
  Rewriter(const Rewriter&) = delete;
  ~Rewriter() {
    for (Source* source : sources_.all()) destroy(source);
  }

  void open(const FileName& name) {
    auto* const source = create<Source>();
    if (!source) return;
    source->name = &name;
    if (openOrDiscard(directory_, name, source->segment, source->blocks)) sources_.push(source);
    if (sources_.empty() || sources_.back() != source) destroy(source);
  }

  int run() {
    if (sources_.empty()) return 0;
    std::ranges::sort(sources_.all(), {}, [](const Source* source) { return source->segment.header().written; });
    if (!readSlots()) return errno;
    const FileHeader& newest = sources_.back()->segment.header();
    auto* const draft = create<Draft>(directory_, static_cast<const char*>(newest.name), newest.identity);
    if (!draft) return ENOMEM;
    int64_t last_use = 0;
    for (const Source* source : sources_.all()) last_use = std::max(last_use, source->segment.lastUse());
    const int error = copyBlocks(*draft) ? draft->finish({newest.written, last_use, true}) : errno;
    destroy(draft);
    if (error != 0) return error;
    for (const Source* source : sources_.all()) kernel::unlink(Path(directory_, *source->name).text);
    return 0;
  }

 private:
  // Keeps the latest for each hash, in the order of files and blocks.
  bool readSlots() {
    List<Slot> page_slots;
    for (size_t rank = 0; rank < sources_.size(); ++rank) {
      const Segment& segment = sources_.all()[rank]->segment;
      for (uint64_t page = 0; page < segment.header().pages; ++page) {
        const Fault fault = segment.readPage(page, page_slots);
        if (fault == Fault::Unreadable) return false;
        if (fault != Fault::None) continue;
        for (const Slot slot : page_slots.all()) slots_.push({slot, rank});
      }
    }
    errno = ENOMEM;
    if (slots_.failed()) return false;
    const auto hashOf = [](const RankedSlot& one) { return one.slot.hash; };
    std::ranges::sort(slots_.all(), {}, [](const RankedSlot& one) { return std::pair(one.slot.hash, ~one.rank); });
    slots_.truncate(slots_.size() - std::ranges::unique(slots_.all(), {}, hashOf).size());
    std::ranges::sort(slots_.all(), {}, [](const RankedSlot& one) { return std::pair(one.rank, one.slot.place); });
    return true;
  }

  bool copyBlocks(Draft& draft) {
    const std::span<RankedSlot> slots = slots_.all();
    for (auto first = slots.begin(), end = first; first != slots.end(); first = end) {
      const uint64_t offset = first->slot.block();
      end = std::find_if(first, slots.end(),
                         [&](const RankedSlot& one) { return one.rank != first->rank || one.slot.block() != offset; });
      const Source& source = *sources_.all()[first->rank];
      const std::span<BlockInfo> blocks = source.blocks.all();
      const auto block = std::ranges::lower_bound(blocks, offset, {}, &BlockInfo::offset);
      if (block == blocks.end() || block->offset != offset || (filter_ && !filter_->keeps(source.segment, *block)))
        continue;
      const Fault fault = source.segment.checkBlock(*block);
      if (fault == Fault::Unreadable) return false;
      if (fault != Fault::None) continue;
      const uint64_t moved = draft.copyBlock(source.segment.input(), *block);
      for (const RankedSlot& one : std::span(first, end))
        draft.addSlot(Slot::at(one.slot.hash, moved, one.slot.position()));
    }
    return true;
  }

  const char* const directory_;
  BlockFilter* const filter_;
  List<Source*> sources_;
  List<RankedSlot> slots_;
};

}  // namespace

bool openOrDiscard(const char* directory, const FileName& name, Segment& segment, List<BlockInfo>& blocks) {
  const Path path(directory, name);
  Fault fault = segment.open(path.text, name.identity);
  if (fault == Fault::None) fault = segment.readTable(blocks);
  if (fault == Fault::Damaged) kernel::unlink(path.text);
  return fault == Fault::None;
}

int rewriteFiles(const char* directory, std::span<const FileName> names, BlockFilter* filter) {
  Rewriter rewriter(directory, filter);
  for (const FileName& name : names) rewriter.open(name);
  return rewriter.run();
}

}  // namespace memoize::runtime

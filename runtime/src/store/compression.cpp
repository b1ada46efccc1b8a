#include "store/compression.h"

#include <pthread.h>
#define ZLIB_CONST
#include <zlib.h>

#include <atomic>

#include "process/settings.h"
#include "store/sparse.h"
#include "support/library.h"

namespace memoize::runtime {
namespace {

struct {
  decltype(&deflateInit2_) init;
  decltype(&deflateReset) reset;
  decltype(&deflate) run;
  decltype(&deflateEnd) end;
  decltype(&inflateInit_) init_expansion;
  decltype(&inflate) expand;
  decltype(&inflateEnd) end_expansion;
  bool is_loaded;
} zlib;

constinit std::atomic<int64_t> time_allowed{50 * kMillisecond};

// Left to itself, zlib would call the program's malloc.
z_stream newStream() {
  z_stream stream{};
  stream.zalloc = [](void* /*context*/, uInt count, uInt size) { return allocate(size_t{count} * size); };
  stream.zfree = [](void* /*context*/, void* block) { deallocate(block); };
  return stream;
}

}  // namespace

void loadZlib() {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, [] {
    Library library("libz.so.1");
    library.find(zlib.init, "deflateInit2_");
    library.find(zlib.reset, "deflateReset");
    library.find(zlib.run, "deflate");
    library.find(zlib.end, "deflateEnd");
    library.find(zlib.init_expansion, "inflateInit_");
    library.find(zlib.expand, "inflate");
    library.find(zlib.end_expansion, "inflateEnd");
    zlib.is_loaded = library.finish();
  });
}

Compressor::~Compressor() {
  if (stream_) zlib.end(static_cast<z_stream*>(stream_));
  deallocate(stream_);
}

void Compressor::earn(uint64_t cost) {
  time_allowed.fetch_add(static_cast<int64_t>(cost / 100), std::memory_order_relaxed);
}

Bytes Compressor::compress(Bytes raw) {
  constexpr size_t kLeast = 128;
  constexpr size_t kSample = 1024;
  const std::optional<unsigned> level = settings().compression;
  if (!zlib.is_loaded || raw.size() < kLeast || level == 0U) return {};
  if (level) return deflateAll(raw);
  if (raw.size() > kSmallBlock && compressSparse(raw, output_)) return output_.from(0);
  if (time_allowed.load(std::memory_order_relaxed) <= 0) return {};
  const uint64_t start = readClock(CLOCK_THREAD_CPUTIME_ID);
  // Most arrays of reals do not compress, and to find that out from all their bytes would be slow.
  const bool promises = raw.size() <= kSmallBlock || !deflateAll(raw.subspan(raw.size() / 2, kSample)).empty();
  const Bytes stored = promises ? deflateAll(raw) : Bytes();
  time_allowed.fetch_sub(static_cast<int64_t>(readClock(CLOCK_THREAD_CPUTIME_ID) - start), std::memory_order_relaxed);
  return stored;
}

Bytes Compressor::deflateAll(Bytes raw) {
  auto* stream = static_cast<z_stream*>(stream_);
  if (!stream) {
    const std::optional<unsigned> level = settings().compression;
    stream = create<z_stream>(newStream());
    // A small hash table is quick to clear for each small block.
    const int memory_level = level ? 8 : 5;
    if (!stream || zlib.init(stream, static_cast<int>(level.value_or(1)), Z_DEFLATED, MAX_WBITS, memory_level,
                             Z_DEFAULT_STRATEGY, ZLIB_VERSION, sizeof *stream) != Z_OK) {
      deallocate(stream);
      return {};
    }
    stream_ = stream;
  }
  const size_t worthwhile = raw.size() - raw.size() / 8;
  output_.truncate(0);
  if (!output_.extend(worthwhile) || zlib.reset(stream) != Z_OK) return {};
  stream->next_in = raw.data();
  stream->avail_in = static_cast<uInt>(raw.size());
  stream->next_out = output_.data();
  stream->avail_out = static_cast<uInt>(worthwhile);
  return zlib.run(stream, Z_FINISH) == Z_STREAM_END ? Bytes(output_.data(), stream->total_out) : Bytes();
}

Fault decompress(Bytes stored, std::span<unsigned char> raw) {
  if (!zlib.is_loaded) {
    errno = ELIBACC;
    return Fault::Unreadable;
  }
  z_stream stream = newStream();
  stream.next_in = stored.data();
  stream.avail_in = static_cast<uInt>(stored.size());
  stream.next_out = raw.data();
  stream.avail_out = static_cast<uInt>(raw.size());
  if (zlib.init_expansion(&stream, ZLIB_VERSION, sizeof stream) != Z_OK) return noMemory();
  const int status = zlib.expand(&stream, Z_FINISH);
  const bool is_whole = status == Z_STREAM_END && stream.total_out == raw.size();
  zlib.end_expansion(&stream);
  return is_whole ? Fault::None : status == Z_MEM_ERROR ? noMemory() : Fault::Damaged;
}

}  // namespace memoize::runtime

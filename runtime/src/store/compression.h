// zlib, which is loaded on first use. Without it, chunks are written raw and compressed ones cannot be read.

#pragma once

#include "store/format.h"

namespace memoize::runtime {

// Call it on one of the program's threads before anything else here.
void loadZlib();

// For one thread at a time.
class Compressor {
 public:
  Compressor() = default;
  Compressor(const Compressor&) = delete;
  ~Compressor();

  // Empty if that would gain too little or take too long. Valid until the next call.
  Bytes compress(Bytes raw);

  // Unless a level is set, compression takes 50 ms of a run, and 1% of the time that the results took to compute.
  static void earn(uint64_t cost);

 private:
  Bytes deflateAll(Bytes raw);

  void* stream_ = nullptr;
  Buffer output_;
};

// `raw` must come out exactly full.
Fault decompress(Bytes stored, std::span<unsigned char> raw);

}  // namespace memoize::runtime

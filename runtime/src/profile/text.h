// Text that is put together in memory. The streams of the C library would take their buffers from the program's malloc.

#pragma once

#include <string_view>

#include "support/buffer.h"

namespace memoize::runtime {

class Text {
 public:
  void add(std::string_view text) { bytes_.append(text.data(), text.size()); }
  void add(char character) { bytes_.append(&character, 1); }
  [[gnu::format(printf, 2, 3)]] void print(const char* format, ...);

  // False, with errno set, if memory ran out or the file did not take it all.
  bool writeTo(int file) const;

 private:
  Buffer bytes_;
};

}  // namespace memoize::runtime

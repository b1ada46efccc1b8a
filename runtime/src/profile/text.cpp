#include "profile/text.h"

#include <cstdarg>
#include <cstdio>

namespace memoize::runtime {

void Text::print(const char* format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const auto size = static_cast<size_t>(std::max(std::vsnprintf(nullptr, 0, format, arguments), 0));
  va_end(arguments);
  unsigned char* const room = bytes_.extend(size + 1);
  if (!room) return;
  va_start(arguments, format);
  std::vsnprintf(reinterpret_cast<char*>(room), size + 1, format, arguments);
  va_end(arguments);
  bytes_.truncate(bytes_.size() - 1);
}

bool Text::writeTo(int file) const {
  if (bytes_.failed()) errno = ENOMEM;
  return !bytes_.failed() && writeAll(file, bytes_.data(), bytes_.size());
}

}  // namespace memoize::runtime

// Growable storage that remembers a failed allocation instead of reporting it.
//
// Once failed() is true the contents are incomplete, though still safe to use, until the next clear().

#pragma once

#include <memoize/detail/engine.h>

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include "support/system.h"

namespace memoize::runtime {

using Bytes = std::span<const unsigned char>;

template <class T>
Bytes bytesIn(const T& object) {
  return {reinterpret_cast<const unsigned char*>(&object), sizeof object};
}

// GCC turns a memcpy whose size it knows to be bounded into `rep movs`, which is slow to start. This hides the bound.
inline void copyBytes(void* to, const void* from, size_t bytes) {
  __asm__("" : "+r"(bytes));
  std::memcpy(to, from, bytes);
}

// Its base is the free room, which inline code fills directly.
class Buffer : public memoize_call {
 public:
  Buffer() : memoize_call{nullptr, nullptr} {}
  Buffer(const Buffer&) = delete;
  ~Buffer() { deallocate(begin_); }

  unsigned char* data() const { return begin_; }
  size_t size() const { return static_cast<size_t>(next - begin_); }
  Bytes from(size_t offset) const { return {begin_ + offset, next}; }
  bool failed() const { return failed_; }

  // Adds room for `bytes` more and returns it, or null.
  unsigned char* extend(size_t bytes) {
    if (MEMOIZE_UNLIKELY(bytes > static_cast<size_t>(end - next)) && !grow(bytes)) return nullptr;
    return std::exchange(next, next + bytes);
  }

  void append(const void* source, size_t bytes) {
    if (bytes == 0) return;
    if (unsigned char* room = extend(bytes)) std::memcpy(room, source, bytes);
  }

  void append(Bytes bytes) { append(bytes.data(), bytes.size()); }
  void truncate(size_t bytes) { next = begin_ + bytes; }

  void swap(Buffer& other) noexcept {
    std::swap(static_cast<memoize_call&>(*this), static_cast<memoize_call&>(other));
    std::swap(begin_, other.begin_);
    std::swap(limit_, other.limit_);
    std::swap(failed_, other.failed_);
  }

  // Until the next clear(), growing past this size fails.
  void limitTo(size_t bytes) { limit_ = std::min<size_t>(bytes, PTRDIFF_MAX); }

  // Keeps the storage for the next use unless it is large.
  void clear() {
    if (MEMOIZE_UNLIKELY(end - begin_ > kKeptBytes)) deallocate(release());
    next = begin_;
    failed_ = false;
    limit_ = PTRDIFF_MAX;
  }

  // Hands the storage to the caller.
  unsigned char* release() {
    next = end = nullptr;
    return std::exchange(begin_, nullptr);
  }

 private:
  static constexpr ptrdiff_t kKeptBytes = 64 << 10;

  [[gnu::noinline]] bool grow(size_t bytes) {
    const size_t used = size();
    const size_t capacity = std::max({used + bytes, 2 * used, size_t{128}});
    void* grown = failed_ || bytes > limit_ - std::min(used, limit_) ? nullptr : reallocate(begin_, capacity);
    failed_ = grown == nullptr;
    if (failed_) return false;
    begin_ = static_cast<unsigned char*>(grown);
    next = begin_ + used;
    end = begin_ + capacity;
    expectToFill(begin_, end);
    return true;
  }

  unsigned char* begin_ = nullptr;
  size_t limit_ = PTRDIFF_MAX;
  bool failed_ = false;
};

// A buffer of trivially copyable elements.
template <class T>
class List {
 public:
  void push(const T& element) {
    if (void* room = bytes_.extend(kSize)) new (room) T(element);
  }
  std::span<T> all() const { return {reinterpret_cast<T*>(bytes_.data()), bytes_.size() / kSize}; }
  bool empty() const { return bytes_.size() == 0; }
  T& back() const { return reinterpret_cast<T*>(bytes_.next)[-1]; }
  bool failed() const { return bytes_.failed(); }
  void pop() { bytes_.next -= kSize; }
  void clear() { bytes_.clear(); }
  size_t size() const { return all().size(); }
  void truncate(size_t count) { bytes_.truncate(count * kSize); }
  void swap(List& other) noexcept { bytes_.swap(other.bytes_); }
  Buffer& bytes() { return bytes_; }

 private:
  static constexpr size_t kSize = sizeof(T);  // NOLINT(bugprone-sizeof-expression): T may be a pointer
  Buffer bytes_;
};

}  // namespace memoize::runtime

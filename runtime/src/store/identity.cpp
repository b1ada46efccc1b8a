#include "store/identity.h"

#include <langinfo.h>

#include <clocale>
#include <string_view>

#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif

namespace memoize::runtime {
namespace {

void addText(Buffer& text, const char* part) { text.append(part ? part : "", part ? std::strlen(part) + 1 : 1); }

// Clang names an unnamed type by its place, as in "(lambda at a.cpp:3:5)", which must be free to move.
void addSignature(Buffer& text, std::string_view signature) {
  for (size_t at; (at = signature.find(" at ")) != std::string_view::npos;) {
    text.append(signature.data(), at);
    signature.remove_prefix(std::min(signature.find(')', at), signature.size()));
  }
  text.append(signature.data(), signature.size());
  addText(text, "");
}

// What decides results though no compiler knows it: the C library, the code that this picks for the processor, the
// modes of arithmetic, which a link with -ffast-math changes, and the thread's locale.
void addSurroundings(Buffer& text) {
#ifdef __GLIBC__
  addText(text, gnu_get_libc_version());
#endif
  uint64_t modes = 0;
#if defined(__x86_64__) || defined(__i386__)
  constexpr unsigned kSseModes = 0xE040, kX87Modes = 0x0F00;
  uint32_t sse = 0;
  uint16_t x87 = 0;
  __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(sse), "=m"(x87));
  __builtin_cpu_init();
  modes = (sse & kSseModes) | (x87 & kX87Modes) | (__builtin_cpu_supports("fma") ? 1U : 0U) |
          (__builtin_cpu_supports("avx2") ? 2U : 0U);
#elif defined(__aarch64__)
  __asm__ volatile("mrs %0, fpcr" : "=r"(modes));
#endif
  text.append(bytesIn(modes));
  for (const int category : {LC_CTYPE, LC_NUMERIC, LC_COLLATE}) addText(text, nl_langinfo(_NL_LOCALE_NAME(category)));
}

}  // namespace

bool identify(const memoize_table& table, Identity& identity) {
  Buffer text;
  addText(text, table.name);
  addSignature(text, table.signature ? table.signature : "");
  addText(text, table.lasting->fingerprint);
  addText(text, table.options & MEMOIZE_DIGEST ? "digest" : "");
  if (table.lasting->build) {
    addText(text, table.lasting->build);
    addSurroundings(text);
  }
  const Digest digest = digestBytes(text.data(), text.size());
  identity = {digest.low, digest.high};
  return !text.failed();
}

}  // namespace memoize::runtime

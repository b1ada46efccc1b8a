// Goes through memoize-rewrite.

#include "subjects.h"

[[memoize]] static uint64_t cppFew(uint64_t x) { return slowScramble(x); }
[[memoize]] static uint64_t cppMany(uint64_t x) { return slowScramble(x); }
[[memoize]] static uint64_t ofString(const std::string& text) { return slowScramble(text.size()); }

// These are cheap, so that they are quick to fill and a miss costs only the table's work. Their hits run the same code.
[[memoize(always)]] static uint64_t cppNew(uint64_t x) { return scramble(x); }
[[memoize(always)]] static uint64_t fullFew(uint64_t x) { return scramble(x); }
[[memoize(always)]] static uint64_t fullMany(uint64_t x) { return scramble(x); }
[[memoize(always, in(key[count]))]] uint64_t cppArray(const uint64_t* key, size_t count) {
  return scramble(key[count - 1]);
}

uint64_t fullFewKeys(const uint64_t* keys, size_t count) { return sumOver<fullFew>(keys, count); }
uint64_t fullManyKeys(const uint64_t* keys, size_t count) { return sumOver<fullMany>(keys, count); }
uint64_t cppFewKeys(const uint64_t* keys, size_t count) { return sumOver<cppFew>(keys, count); }
uint64_t cppManyKeys(const uint64_t* keys, size_t count) { return sumOver<cppMany>(keys, count); }
uint64_t cppNewKeys(const uint64_t* keys, size_t count) { return sumOver<cppNew>(keys, count); }
uint64_t cppStrings(const std::vector<std::string>& keys) { return sumOver<ofString>(keys.data(), keys.size()); }

// Goes through memoize-rewrite.

#include "subjects.h"

[[memoize]] static uint64_t cppFew(uint64_t x) { return scramble(x); }
[[memoize]] static uint64_t cppMany(uint64_t x) { return scramble(x); }
[[memoize]] static uint64_t cppNew(uint64_t x) { return scramble(x); }
[[memoize]] static uint64_t ofString(const std::string& text) { return scramble(text.size()); }
[[memoize(in(key[count]))]] uint64_t cppArray(const uint64_t* key, size_t count) { return scramble(key[count - 1]); }

uint64_t cppFewKeys(const uint64_t* keys, size_t count) { return sumOver<cppFew>(keys, count); }
uint64_t cppManyKeys(const uint64_t* keys, size_t count) { return sumOver<cppMany>(keys, count); }
uint64_t cppNewKeys(const uint64_t* keys, size_t count) { return sumOver<cppNew>(keys, count); }
uint64_t cppStrings(const std::vector<std::string>& keys) { return sumOver<ofString>(keys.data(), keys.size()); }

// What the benchmarks time: loops over a cached function, each in the file of that function, so that the compiler may
// inline it or not as it would in a user's program. Every cache holds results of the same function, scramble.

#ifndef MEMOIZE_BENCH_SUBJECTS_H
#define MEMOIZE_BENCH_SUBJECTS_H

#include <stddef.h>
#include <stdint.h>

// Cheap, so that the time of a miss is the table's.
static inline uint64_t scramble(uint64_t x) { return (x ^ x >> 31) * 0xD6E8FEB86659FD93U; }

// The same result from a function that is worth memoizing, and so stays on with the default settings.
static inline uint64_t slowScramble(uint64_t x) {
  uint64_t walk = x | 1;
  for (int i = 0; i < 1000; ++i) walk = scramble(walk);
  return walk != 0 ? scramble(x) : 0;
}

// Returns the sum of the function over the keys.
typedef uint64_t Loop(const uint64_t* keys, size_t count);

// One design of cache, with a table for each use.
struct Subject {
  Loop* few_keys;
  Loop* many_keys;
  Loop* new_keys;
  void (*forget_new_keys)(void);
};

#ifdef __cplusplus
extern "C" {
#endif

Loop c_few_keys, c_many_keys, c_new_keys;

#ifdef __cplusplus
}

#include <string>
#include <vector>

template <auto Function, class Key>
uint64_t sumOver(const Key* keys, size_t count) {
  uint64_t sum = 0;
  for (size_t i = 0; i < count; ++i) sum += Function(keys[i]);
  return sum;
}

Loop cppFewKeys, cppManyKeys, cppNewKeys, fullFewKeys, fullManyKeys;
uint64_t cppStrings(const std::vector<std::string>& keys);
uint64_t cppArray(const uint64_t* key, size_t count);

extern const Subject kBoost, kCuckoo, kTbb, kUthash;
uint64_t boostStrings(const std::vector<std::string>& keys);
uint64_t cuckooStrings(const std::vector<std::string>& keys);
#endif

#endif

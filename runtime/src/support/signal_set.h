// A set of signals, without sigaddset and its like: those names are free for the program to define.

#pragma once

#include <climits>
#include <csignal>
#include <initializer_list>

namespace memoize::runtime {

struct SignalSet {
  static constexpr size_t kKernelBytes = (NSIG - 1) / CHAR_BIT;

  static SignalSet of(int number) {
    SignalSet one;
    one.set.__val[wordOf(number)] = bitOf(number);
    return one;
  }

  static SignalSet allBut(std::initializer_list<int> numbers) {
    SignalSet rest;
    for (unsigned long& word : rest.set.__val) word = ULONG_MAX;
    for (const int number : numbers) rest.set.__val[wordOf(number)] &= ~bitOf(number);
    return rest;
  }

  bool contains(int number) const { return (set.__val[wordOf(number)] & bitOf(number)) != 0; }

  sigset_t set{};

 private:
  static int wordOf(int number) { return (number - 1) / LONG_WIDTH; }
  static unsigned long bitOf(int number) { return 1UL << (number - 1) % LONG_WIDTH; }
};

}  // namespace memoize::runtime

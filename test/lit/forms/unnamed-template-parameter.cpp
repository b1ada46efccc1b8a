// RUN: %same_cxx %s -std=c++17 | FileCheck %s
#include <cstdio>

// CHECK: Box::doubled hits=1 misses=1
template <class T, class = void>
struct Box {
  T value;
  [[memoize]] Box doubled() const { return {2 * value}; }
};

int main() { std::printf("%d\n", Box<int>{2}.doubled().value + Box<int>{2}.doubled().value); }

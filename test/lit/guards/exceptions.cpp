// A path that must throw needs no guard, whatever it does. A handler has one, since it ends such a path.
// RUN: %same_cxx -std=c++17 %s | FileCheck %s
// RUN: memoize-rewrite --explain must_throw %s -- -std=c++17 | FileCheck %s --check-prefix=EXPLAINED
// CHECK: Model::in_member hits=2 misses=4 bypassed=0 unstored=3

#include <cstdio>
#include <memory>
#include <stdexcept>
#include <string>

int thrown;
struct Failure {
  explicit Failure(int x) : text(std::make_shared<std::string>(std::to_string(x + ++thrown))) { std::puts("made"); }
  std::shared_ptr<std::string> text;
};
void fail(int x) { throw Failure(x); }

// CHECK: catches hits=2 misses=4 bypassed=0 unstored=3
[[memoize]] int catches(int x) {
  try {
    if (x < 0) fail(x);
    return x;
  } catch (const Failure& failure) {
    return static_cast<int>(failure.text->size());
  }
}

// CHECK: in_constant hits=2 misses=4 bypassed=0 unstored=3
constexpr int halved(int x) { return x < 0 ? std::puts("negative") : x / 2; }
static_assert(halved(4) == 2);
[[memoize]] int in_constant(int x) { return halved(x); }

// CHECK: in_destructor hits=2 misses=4 bypassed=0 unstored=3
struct Scope {
  int x;
  ~Scope() {
    if (x < 0) std::puts("left");
  }
};
[[memoize]] int in_destructor(int x) {
  const Scope scope{x};
  return x + 1;
}

struct Model {
  int failures = 0;
  int checked(int x) {
    if (x < 0) ++failures;
    return x;
  }
  [[memoize]] int in_member(int x) { return checked(x) * 2; }
};

// CHECK: must_throw hits=2 misses=4 bypassed=0 unstored=0
// EXPLAINED-NOT: guards,
[[memoize]] int must_throw(int x) {
  if (x < 0) {
    std::printf("giving up on %d\n", x);
    fail(x);
  }
  return x * 3;
}

int main() {
  Model model;
  for (int i = 0; i < 6; ++i) {
    const int x = i % 2 == 0 ? 4 : -4;
    for (const auto function : {catches, in_constant, in_destructor, must_throw}) {
      try {
        std::printf("%d\n", function(x));
      } catch (const Failure& failure) {
        std::puts(failure.text->c_str());
      }
    }
    const int result = model.in_member(x);
    std::printf("%d %d\n", result, model.failures);
  }
}

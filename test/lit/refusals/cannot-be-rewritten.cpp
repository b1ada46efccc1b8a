// RUN: %exits 1 memoize-rewrite --check %s -- -std=c++20 2>&1 | FileCheck %s --implicit-check-not=error:
#include <coroutine>
#include <source_location>

// CHECK: :[[@LINE+1]]:17: error: cannot memoize 'varargs': it takes a variable number of arguments
[[memoize]] int varargs(int n, ...) { return n; }

#define BODY { return n; }
// CHECK: :[[@LINE+1]]:17: error: cannot memoize 'made': its body comes from a macro
[[memoize]] int made(int n) BODY

struct Task {
  struct promise_type {
    Task get_return_object() { return {}; }
    std::suspend_never initial_suspend() { return {}; }
    std::suspend_never final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() {}
  };
};
// CHECK: :[[@LINE+1]]:18: error: cannot memoize 'resumable': it is a coroutine
[[memoize]] Task resumable() { co_return; }

// CHECK: :[[@LINE+1]]:28: error: cannot memoize 'Point::Point': it is a constructor or a destructor
struct Point { [[memoize]] Point(int) {} };

// CHECK: :[[@LINE+1]]:25: error: cannot memoize 'caller': it asks for its own name
[[memoize]] const char* caller() { return std::source_location::current().function_name(); }

// CHECK: :[[@LINE+1]]:37: error: cannot memoize 'count': it is recursive, and its result type is deduced
template <class T> [[memoize]] auto count(T n) { if (n == 0) return 0; return count(n - 1) + 1; }
int three = count(3);

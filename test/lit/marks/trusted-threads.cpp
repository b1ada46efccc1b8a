// What a thread or an unseen callee runs on the function's behalf is analysed like the function's own code.
// RUN: %same_cxx %s -std=c++17 -pthread | FileCheck %s
#include <pthread.h>

#include <cstdio>
#include <thread>

static double gain;

struct Job { const double* in; double* out; };
static void* work(void* job) { return *static_cast<Job*>(job)->out = gain * *static_cast<Job*>(job)->in, nullptr; }

// CHECK: by_pthread hits=3 misses=3
[[memoize(trust(pthread_create, pthread_join))]] static void by_pthread(const double* in, double* out) {
  Job job{in, out};
  pthread_t thread;
  pthread_create(&thread, nullptr, work, &job);
  pthread_join(thread, nullptr);
}

// CHECK: by_thread hits=3 misses=3
[[memoize(assume_pure)]] static void by_thread(const double* in, double* out) {
  std::thread([=] { *out = gain * *in; }).join();
}

int main() {
  for (int round = 0; round < 6; ++round) {
    const double in = round < 2 ? 1 : 2;
    double first = 0, second = 0;
    gain = round < 4 ? 3 : 5;
    by_pthread(&in, &first);
    by_thread(&in, &second);
    std::printf("%g %g\n", first, second);
  }
}

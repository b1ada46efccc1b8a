// A library for scenarios.c to load and unload.

#include "c_intercepts.h"

__attribute__((visibility("default"))) long plugin_work(void) {
  const int x[] = {1, 2};
  int y[2];
  reverse(x, y, 2);
  return paths(5, 5) + y[0];
}

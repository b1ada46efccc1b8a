#include "process/memory_limit.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>
#include <cstring>

#include "support/system.h"

namespace memoize::runtime {
namespace {

// In a container the group's own directory is often the root, and the path to it does not exist.
uint64_t leastOnPath(const char* root, const char* hierarchy, char* group, const char* file) {
  uint64_t least = UINT64_MAX;
  for (char* end = group + std::strlen(group); end; end = std::strrchr(group, '/')) {
    *end = '\0';
    char path[1024];
    char text[32];
    if (std::snprintf(path, sizeof path, "%s%s%s/%s", root, hierarchy, group, file) >= int{sizeof path}) continue;
    if (const uint64_t limit = std::strtoull(readInto(text, path), nullptr, 10)) least = std::min(least, limit);
  }
  return least;
}

}  // namespace

uint64_t cgroupLimit(const char* membership, const char* root) {
  char text[4096];
  char* rest = nullptr;
  uint64_t least = UINT64_MAX;
  // Each line is "number:controllers:path".
  for (char* line = strtok_r(readInto(text, membership), "\n", &rest); line; line = strtok_r(nullptr, "\n", &rest)) {
    char* const controllers = std::strchr(line, ':');
    char* const colon = controllers ? std::strchr(controllers + 1, ':') : nullptr;
    if (!colon) continue;
    *colon = '\0';
    if (controllers[1] == '\0') least = std::min(least, leastOnPath(root, "", colon + 1, "memory.max"));
    if (std::strstr(controllers, "memory"))
      least = std::min(least, leastOnPath(root, "/memory", colon + 1, "memory.limit_in_bytes"));
  }
  return least;
}

uint64_t memoryLimit() {
  const KeepErrno keep;
  uint64_t least = cgroupLimit("/proc/self/cgroup", "/sys/fs/cgroup");
  if (const uint64_t physical = physicalMemory()) least = std::min(least, physical);
  return std::min(least, addressSpaceLimit() / 4);
}

}  // namespace memoize::runtime

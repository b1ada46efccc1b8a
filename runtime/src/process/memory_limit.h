// How much memory this process may use.

#pragma once

#include <cstdint>

namespace memoize::runtime {

// The least of physical memory, the limits of the process's cgroups, and a quarter of its limits on address space and
// data, since a flat table may take four times as much address space as memory.
uint64_t memoryLimit();

// The least limit on the cgroups that the file `membership` lists and their ancestors, in a version 1 or 2 hierarchy
// under `root`. UINT64_MAX if there is none.
uint64_t cgroupLimit(const char* membership, const char* root);

}  // namespace memoize::runtime

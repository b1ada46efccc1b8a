// The MEMOIZE_* environment variables, read once as the program starts. docs/settings.md describes them.

#pragma once

#include <climits>

namespace memoize::runtime {

struct Settings {
  bool disable = false;
  bool verify = false;
  bool stats = false;
  char stats_file[PATH_MAX] = {};       // empty for a table on standard error; may hold %p
  char start_directory[PATH_MAX] = {};  // what a relative stats_file is relative to
};

// Thread-safe, and usable before main.
const Settings& settings();

}  // namespace memoize::runtime

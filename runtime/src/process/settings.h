// The MEMOIZE_* environment variables, read once as the program starts. docs/settings.md describes them.

#pragma once

#include <climits>
#include <cstddef>
#include <optional>
#include <string_view>

namespace memoize::runtime {

class Buffer;

struct Settings {
  // Appends the path that one of the files stands for in this process, and a zero.
  void expand(const char* file, Buffer& path) const;

  bool disable = false;
  bool verify = false;
  bool adapt = true;
  std::optional<size_t> budget;
  bool stats = false;
  char stats_file[PATH_MAX] = {};  // empty for a table on standard error; may hold %p
  char trace_file[PATH_MAX] = {};  // empty for none; may hold %p
  char start_directory[PATH_MAX] = {};

  char directory[PATH_MAX] = {};  // of saved results; absolute, or empty if there is none
  std::optional<size_t> directory_limit;
  std::optional<unsigned> compression;
  std::optional<unsigned> checkpoint_seconds;
  char store[4096] = {};
  std::optional<unsigned> store_timeout_ms;
};

// A number of bytes such as "4096", "64k", "1.5GB" or "256MiB". Units are powers of 1,024.
std::optional<size_t> parseSize(std::string_view text);

// Thread-safe, and usable before main.
const Settings& settings();

}  // namespace memoize::runtime

// The names of our files. A directory may hold anything else too, which is never touched.
//
// A file is NAME-IDENTITY-SERIAL.memo, with 32 and 16 hexadecimal digits, and ends in .draft while it is being written.

#pragma once

#include <climits>

#include "store/format.h"

namespace memoize::runtime {

struct FileName {
  // One that no other process will choose.
  static FileName fresh(const char* function, Identity identity);

  bool operator==(const FileName& other) const { return std::strcmp(text, other.text) == 0; }
  FileName finished() const;

  char text[112];
  Identity identity;
  bool is_draft;
};

struct Path {
  Path(const char* directory, const FileName& name);
  char text[PATH_MAX];
};

// Of one function, or with null, of all. A directory that does not exist has none. Failure leaves its cause in errno.
bool listFiles(const char* directory, const Identity* function, List<FileName>& names);

// With its parents, for the user alone.
bool makeDirectory(const char* directory);

}  // namespace memoize::runtime

// How the runtime is told about the user's types.

#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace memoize {

/// How C code, which has no templates to work it out, finds the bytes of a type that count.
struct Layout {
  enum Kind : std::uint8_t { Dense, LongDouble, Record };
  Kind kind = Dense;
  std::size_t record = 0;  ///< An index into Plan::records.

  bool operator==(const Layout&) const = default;
};

/// The fields of a user's class or struct.
struct Record {
  struct Field {
    enum Kind : std::uint8_t { Named, AtOffset, Bits };
    Kind kind = Named;
    std::string text;         ///< The name, or for AtOffset the type.
    std::int64_t offset = 0;  ///< In bytes for AtOffset, in bits for Bits.
    std::int64_t width = 0;
    Layout layout = {};

    bool operator==(const Field&) const = default;
  };
  std::string type;  ///< Empty if it cannot be named here, so that its size and field names must identify it.
  std::int64_t size = 0;
  std::vector<Field> fields;

  bool operator==(const Record&) const = default;
};

}  // namespace memoize

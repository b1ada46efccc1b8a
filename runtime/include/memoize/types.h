// Describes C types that have padding, so that only their significant bits reach a key or a value.
//
//   static const memoize_field item_fields[] = {MEMOIZE_FIELD(struct item, kind), MEMOIZE_FIELD(struct item, mass)};
//   static const memoize_type item_type = MEMOIZE_TYPE(struct item, item_fields);
//
// Descriptions are constants. They must list every field, and outlive the calls that use them.

#ifndef MEMOIZE_TYPES_H
#define MEMOIZE_TYPES_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/base.h"

typedef struct memoize_type memoize_type;

typedef struct MEMOIZE_ALIGNED memoize_field {
  memoize_size offset, size;  // in bytes, or in bits for a bit-field
  memoize_size scalar;        // the size of each scalar in a dense field; 0 for a bit-field
  const memoize_type* type;   // null unless the field is one or more described objects
} memoize_field;

struct MEMOIZE_ALIGNED memoize_type {
  memoize_size size;
  const memoize_field* fields;
  memoize_size field_count;
};

// In place of a description: every byte is significant.
#define MEMOIZE_DENSE MEMOIZE_NULL

// Describes long double, and so also its complex type and its arrays.
MEMOIZE_API const memoize_type memoize_long_double;

// An integer or a real is written whole or not at all. Of anything else, each byte counts as a scalar.
#define MEMOIZE_SCALAR_SIZE(object) (1 + (sizeof(object) - 1) * (0x11EU >> (MEMOIZE_TYPE_CLASS(object) & 31) & 1))

#define MEMOIZE_MEMBER(T, member) (MEMOIZE_CAST(T*, 0)->member)  // NOLINT(bugprone-macro-parentheses)

// A field without padding.
#define MEMOIZE_FIELD(T, member)                                                                                    \
  {__builtin_offsetof(T, member), sizeof MEMOIZE_MEMBER(T, member), MEMOIZE_SCALAR_SIZE(MEMOIZE_MEMBER(T, member)), \
   MEMOIZE_NULL}

// An array, of any rank, of scalars of `scalar_size` bytes.
#define MEMOIZE_ARRAY_FIELD(T, member, scalar_size) \
  {__builtin_offsetof(T, member), sizeof MEMOIZE_MEMBER(T, member), scalar_size, MEMOIZE_NULL}

// An object that `type` points at the description of, or an array of them of any rank.
#define MEMOIZE_NESTED_FIELD(T, member, type) {__builtin_offsetof(T, member), sizeof MEMOIZE_MEMBER(T, member), 1, type}

#define MEMOIZE_LONG_DOUBLE_FIELD(T, member) MEMOIZE_NESTED_FIELD(T, member, &memoize_long_double)

// `width` is at most 128.
#define MEMOIZE_BIT_FIELD(bit_offset, width) {bit_offset, width, 0, MEMOIZE_NULL}

#define MEMOIZE_TYPE(T, fields) {sizeof(T), fields, sizeof(fields) / sizeof((fields)[0])}

// Room for a result that cannot be assigned because it has const members: fill .memoize_bytes, return .memoize_value.
#define MEMOIZE_STORAGE(T)                  \
  union {                                   \
    unsigned char memoize_bytes[sizeof(T)]; \
    T memoize_value;                        \
  }

#endif

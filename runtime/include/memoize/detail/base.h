// The types and attributes that the other headers would otherwise take from the C library.

#ifndef MEMOIZE_DETAIL_BASE_H
#define MEMOIZE_DETAIL_BASE_H

#if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "memoize supports little-endian targets only"
#endif

typedef __SIZE_TYPE__ memoize_size;
typedef __UINTPTR_TYPE__ memoize_address;
typedef __UINT64_TYPE__ memoize_word;

// Names a call between its lookup and its store. It owns nothing, so dropping one is harmless.
typedef memoize_word memoize_ticket;
#define MEMOIZE_TICKET_SKIP 0U  // run the original and store nothing
#define MEMOIZE_TICKET_HIT 1U
#define MEMOIZE_TICKET_MISS 2U  // what the library makes of larger tickets is its own affair

#ifdef __cplusplus
#define MEMOIZE_API extern "C" __attribute__((__visibility__("default")))
#define MEMOIZE_NOTHROW noexcept
#define MEMOIZE_NULL nullptr
#define MEMOIZE_CAST(type, value) static_cast<type>(value)
#define MEMOIZE_REINTERPRET(type, value) reinterpret_cast<type>(value)
#else
#define MEMOIZE_API extern __attribute__((__visibility__("default")))
#define MEMOIZE_NOTHROW __attribute__((__nothrow__))
#define MEMOIZE_NULL ((void*)0)
#define MEMOIZE_CAST(type, value) ((type)(value))
#define MEMOIZE_REINTERPRET(type, value) ((type)(value))
#endif

// In C, GCC would warn that a float is promoted when it is given to this builtin.
#ifdef __cplusplus
#define MEMOIZE_TYPE_CLASS(object) __builtin_classify_type(object)
#else
#define MEMOIZE_TYPE_CLASS(object) \
  __builtin_classify_type(         \
      __builtin_choose_expr(__builtin_types_compatible_p(__typeof__(object), float), (double)0, object))
#endif

// The structures that the library shares with a program have this and no inner padding, so packing cannot change them.
#define MEMOIZE_ALIGNED __attribute__((__aligned__(__alignof__(void*))))

// Forced inlining keeps keys in registers. Without optimisation it would only enlarge the intercept's frame.
#if defined(__cplusplus) && defined(__OPTIMIZE__)
#define MEMOIZE_INLINE inline __attribute__((__always_inline__))
#elif defined(__cplusplus)
#define MEMOIZE_INLINE inline
#elif defined(__OPTIMIZE__)
#define MEMOIZE_INLINE extern __inline__ __attribute__((__always_inline__, __gnu_inline__))
#else
#define MEMOIZE_INLINE static __inline__
#endif

// For loops whose count is a small constant once inlined. Clang unrolls those unasked.
#if defined(__clang__) || !defined(__OPTIMIZE__)
#define MEMOIZE_UNROLL
#else
#define MEMOIZE_UNROLL _Pragma("GCC unroll 16")
#endif

// Sure enough that registers are saved around a miss and not on every call, but not so sure that the code of a miss,
// which may include the original, is compiled for size.
#define MEMOIZE_LIKELY(condition) __builtin_expect_with_probability(!!(condition), 1, 0.997)
#define MEMOIZE_UNLIKELY(condition) __builtin_expect_with_probability(!!(condition), 0, 0.997)

#if defined(__SANITIZE_THREAD__)
#define MEMOIZE_THREAD_SANITIZER 1
#elif defined(__has_feature)
#if __has_feature(thread_sanitizer)
#define MEMOIZE_THREAD_SANITIZER 1
#endif
#endif

// The x87 format fills 10 bytes and leaves the rest as padding.
#if __LDBL_MANT_DIG__ == 64
#define MEMOIZE_LONG_DOUBLE_BYTES 10U
#else
#define MEMOIZE_LONG_DOUBLE_BYTES sizeof(long double)
#endif

// A part of this many bytes or more is taken for a wrong count, and the call bypasses the table.
#define MEMOIZE_MAX_PART_BYTES (1ULL << (sizeof(void*) > 4 ? 32 : 30))

#endif

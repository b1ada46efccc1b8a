/* The rewriter puts its statements between MEMOIZE_BEGIN_GENERATED and MEMOIZE_END_GENERATED. The program's warnings
 * do not apply there: a key may test a pointer that cannot be null, or compare a bool with a number. */

#ifndef MEMOIZE_DETAIL_GENERATED_H
#define MEMOIZE_DETAIL_GENERATED_H

#define MEMOIZE_PRAGMA(words) _Pragma(#words)
#define MEMOIZE_IGNORE(warning) MEMOIZE_PRAGMA(GCC diagnostic ignored warning)

/* GCC has no name for all its warnings. These are the ones that a declaration or an expression can raise. The first
 * covers those that an older GCC lacks. */
/* clang-format off */
#define MEMOIZE_IGNORE_COMMON \
  MEMOIZE_IGNORE("-Wpragmas") \
  MEMOIZE_IGNORE("-Wpedantic") \
  MEMOIZE_IGNORE("-Waddress") \
  MEMOIZE_IGNORE("-Waddress-of-packed-member") \
  MEMOIZE_IGNORE("-Waggregate-return") \
  MEMOIZE_IGNORE("-Warith-conversion") \
  MEMOIZE_IGNORE("-Warray-bounds") \
  MEMOIZE_IGNORE("-Wattributes") \
  MEMOIZE_IGNORE("-Wbool-compare") \
  MEMOIZE_IGNORE("-Wbool-operation") \
  MEMOIZE_IGNORE("-Wcast-align") \
  MEMOIZE_IGNORE("-Wcast-qual") \
  MEMOIZE_IGNORE("-Wchar-subscripts") \
  MEMOIZE_IGNORE("-Wclobbered") \
  MEMOIZE_IGNORE("-Wconversion") \
  MEMOIZE_IGNORE("-Wdeprecated-declarations") \
  MEMOIZE_IGNORE("-Wdiv-by-zero") \
  MEMOIZE_IGNORE("-Wdouble-promotion") \
  MEMOIZE_IGNORE("-Wduplicated-branches") \
  MEMOIZE_IGNORE("-Wduplicated-cond") \
  MEMOIZE_IGNORE("-Wenum-compare") \
  MEMOIZE_IGNORE("-Wextra") \
  MEMOIZE_IGNORE("-Wfloat-conversion") \
  MEMOIZE_IGNORE("-Wfloat-equal") \
  MEMOIZE_IGNORE("-Winline") \
  MEMOIZE_IGNORE("-Wint-in-bool-context") \
  MEMOIZE_IGNORE("-Wlogical-not-parentheses") \
  MEMOIZE_IGNORE("-Wlogical-op") \
  MEMOIZE_IGNORE("-Wlong-long") \
  MEMOIZE_IGNORE("-Wmaybe-uninitialized") \
  MEMOIZE_IGNORE("-Wmisleading-indentation") \
  MEMOIZE_IGNORE("-Wmissing-braces") \
  MEMOIZE_IGNORE("-Wmissing-field-initializers") \
  MEMOIZE_IGNORE("-Wnonnull") \
  MEMOIZE_IGNORE("-Wnonnull-compare") \
  MEMOIZE_IGNORE("-Wnull-dereference") \
  MEMOIZE_IGNORE("-Woverflow") \
  MEMOIZE_IGNORE("-Woverlength-strings") \
  MEMOIZE_IGNORE("-Wpadded") \
  MEMOIZE_IGNORE("-Wparentheses") \
  MEMOIZE_IGNORE("-Wpointer-arith") \
  MEMOIZE_IGNORE("-Wredundant-decls") \
  MEMOIZE_IGNORE("-Wrestrict") \
  MEMOIZE_IGNORE("-Wshadow") \
  MEMOIZE_IGNORE("-Wshadow=local") \
  MEMOIZE_IGNORE("-Wshadow=compatible-local") \
  MEMOIZE_IGNORE("-Wsign-compare") \
  MEMOIZE_IGNORE("-Wsign-conversion") \
  MEMOIZE_IGNORE("-Wstrict-aliasing") \
  MEMOIZE_IGNORE("-Wstrict-overflow") \
  MEMOIZE_IGNORE("-Wtautological-compare") \
  MEMOIZE_IGNORE("-Wtype-limits") \
  MEMOIZE_IGNORE("-Wuninitialized") \
  MEMOIZE_IGNORE("-Wunused-but-set-variable") \
  MEMOIZE_IGNORE("-Wunused-const-variable") \
  MEMOIZE_IGNORE("-Wunused-local-typedefs") \
  MEMOIZE_IGNORE("-Wunused-macros") \
  MEMOIZE_IGNORE("-Wunused-result") \
  MEMOIZE_IGNORE("-Wunused-value") \
  MEMOIZE_IGNORE("-Wunused-variable") \
  MEMOIZE_IGNORE("-Wvla")

#define MEMOIZE_IGNORE_C \
  MEMOIZE_IGNORE("-Wbad-function-cast") \
  MEMOIZE_IGNORE("-Wc++-compat") \
  MEMOIZE_IGNORE("-Wc90-c99-compat") \
  MEMOIZE_IGNORE("-Wc99-c11-compat") \
  MEMOIZE_IGNORE("-Wdeclaration-after-statement") \
  MEMOIZE_IGNORE("-Wdiscarded-qualifiers") \
  MEMOIZE_IGNORE("-Wjump-misses-init") \
  MEMOIZE_IGNORE("-Wnested-externs") \
  MEMOIZE_IGNORE("-Wtraditional") \
  MEMOIZE_IGNORE("-Wtraditional-conversion") \
  MEMOIZE_IGNORE("-Wunsuffixed-float-constants")

#define MEMOIZE_IGNORE_CXX \
  MEMOIZE_IGNORE("-Wconditionally-supported") \
  MEMOIZE_IGNORE("-Weffc++") \
  MEMOIZE_IGNORE("-Wignored-qualifiers") \
  MEMOIZE_IGNORE("-Wmismatched-tags") \
  MEMOIZE_IGNORE("-Wnoexcept") \
  MEMOIZE_IGNORE("-Wold-style-cast") \
  MEMOIZE_IGNORE("-Wredundant-tags") \
  MEMOIZE_IGNORE("-Wsign-promo") \
  MEMOIZE_IGNORE("-Wuseless-cast") \
  MEMOIZE_IGNORE("-Wzero-as-null-pointer-constant")
/* clang-format on */

#if defined(__clang__)
#define MEMOIZE_IGNORE_ALL MEMOIZE_IGNORE("-Weverything")
#elif defined(__cplusplus)
#define MEMOIZE_IGNORE_ALL MEMOIZE_IGNORE_COMMON MEMOIZE_IGNORE_CXX
#else
#define MEMOIZE_IGNORE_ALL MEMOIZE_IGNORE_COMMON MEMOIZE_IGNORE_C
#endif

#define MEMOIZE_BEGIN_GENERATED _Pragma("GCC diagnostic push") MEMOIZE_IGNORE_ALL
#define MEMOIZE_END_GENERATED _Pragma("GCC diagnostic pop")

#endif

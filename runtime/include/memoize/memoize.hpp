// The C++ interface of the memoize runtime (C++14 and later). docs/runtime.md shows it in use.
//
//   static memoize_table table = MEMOIZE_TABLE_INIT("scale", "void (const double *, double *, int)", __FILE__, 7);
//   return memoize::call(table, [&] { return original_scale(x, y, n); }, memoize::in(x, n), memoize::out(y, n));
//
// Like the C interface, it includes no system header. It may be included inside extern "C".

#ifndef MEMOIZE_MEMOIZE_HPP
#define MEMOIZE_MEMOIZE_HPP

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#ifndef MEMOIZE_NAMESPACE
#define MEMOIZE_NAMESPACE memoize
#endif

// The program may have left a #pragma pack open.
#pragma pack(push)
#pragma pack()
// GCC gives some warnings even in a system header, once its code is inlined.
#include "detail/generated.h"
#ifndef MEMOIZE_CHECK_HEADERS
MEMOIZE_BEGIN_GENERATED
#endif
extern "C++" {
#include "detail/call.hpp"
#include "detail/codec_associative.hpp"
#include "detail/codec_custom.hpp"
#include "detail/codec_fixed.hpp"
#include "detail/codec_sequence.hpp"
#include "detail/codec_sum.hpp"
#include "detail/codec_unordered.hpp"
#include "detail/member.hpp"
#include "detail/state.hpp"
#include "memoize.h"
}
#ifndef MEMOIZE_CHECK_HEADERS
MEMOIZE_END_GENERATED
#endif
#pragma pack(pop)

#endif

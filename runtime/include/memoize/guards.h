/* Guards and versions: what the rewriter adds to the code that a memoized function calls (C89, C++11 and later).
 * docs/guards.md describes them.
 *
 *   if (x < 0) { MEMOIZE_GUARD("it sets 'errno'"); errno = EDOM; }
 *
 * A file with no intercept includes this header alone. */

#if !defined(MEMOIZE_GUARDS_H) && !defined(__ASSEMBLER__)
#define MEMOIZE_GUARDS_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/generated.h"

#ifndef MEMOIZE_CHECK_HEADERS
MEMOIZE_BEGIN_GENERATED
#endif

#include "detail/guard.h"
#include "detail/state.h"

#ifndef MEMOIZE_CHECK_HEADERS
MEMOIZE_END_GENERATED
#endif

#endif

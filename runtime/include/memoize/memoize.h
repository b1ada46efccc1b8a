/* The C interface of the memoize runtime (C89 and later). docs/runtime.md shows it in use.
 *
 * Rewritten files include this before their own feature macros, so no header of ours includes a system header, and
 * every name declared starts with memoize_ or MEMOIZE_.
 *
 * The public headers count as system headers however they are found, so that the program's warnings do not apply to
 * them. The project's own builds define MEMOIZE_CHECK_HEADERS. */

#ifndef MEMOIZE_MEMOIZE_H
#define MEMOIZE_MEMOIZE_H

#ifndef MEMOIZE_CHECK_HEADERS
#pragma GCC system_header
#endif

#include "detail/generated.h"

#ifndef MEMOIZE_CHECK_HEADERS
MEMOIZE_BEGIN_GENERATED /* for -Wsystem-headers */
#endif

#include "clauses.h"
#include "control.h"
#include "guards.h"
#include "lasting.h"
#include "parts.h"
#include "small.h"
#include "store.h"
#include "table.h"

#ifndef MEMOIZE_CHECK_HEADERS
    MEMOIZE_END_GENERATED
#endif

#endif

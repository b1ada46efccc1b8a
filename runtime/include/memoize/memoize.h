// The C interface of the memoize runtime (C99 and later). docs/runtime.md shows it in use.
//
// Rewritten files include this before their own feature macros, so no header of ours includes a system header, and
// every name declared starts with memoize_ or MEMOIZE_.

#ifndef MEMOIZE_MEMOIZE_H
#define MEMOIZE_MEMOIZE_H

#include "clauses.h"
#include "control.h"
#include "lasting.h"
#include "parts.h"
#include "small.h"
#include "store.h"
#include "table.h"

#endif

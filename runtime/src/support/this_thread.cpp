#include "support/this_thread.h"

namespace memoize::runtime {

constinit thread_local Thread* this_thread = nullptr;
constinit thread_local bool is_reentry_barred = false;

}  // namespace memoize::runtime

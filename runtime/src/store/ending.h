#pragma once

namespace memoize::runtime {

// How the library comes to its end. A signal handler that calls exit may have interrupted malloc, or us.
enum class Ending { Exit, ExitFromHandler, Unloading };

// Call it before blocking any signal.
Ending endingNow();

}  // namespace memoize::runtime

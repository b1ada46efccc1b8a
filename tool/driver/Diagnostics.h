#pragma once

#include <string>

#include "marks/Scanner.h"

namespace clang {
class DiagnosticConsumer;
}

namespace memoize {

/// For Clang's own diagnostics.
std::unique_ptr<clang::DiagnosticConsumer> printerTo(llvm::raw_ostream& out, bool color);

/// The problem as Clang would print an error with its notes. It must have a site. Its clause is offered at `slot`, a
/// place in the unit of that site.
std::string format(const Problem& problem, const ClauseSlot& slot, bool color);

}  // namespace memoize

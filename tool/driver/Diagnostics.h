#pragma once

#include <string>

#include "marks/Scanner.h"

namespace clang {
class DiagnosticConsumer;
}

namespace memoize {

/// For Clang's own diagnostics.
std::unique_ptr<clang::DiagnosticConsumer> printerTo(llvm::raw_ostream& out, bool color);

/// The problem as Clang would print an error, or a note, with its notes. It must have a site. Its clause is offered at
/// `slot`, a place in the unit of that site.
std::string format(const Problem& problem, const ClauseSlot& slot, bool color, bool isError = true);

/// The problem as an item of a numbered list, with a line for each note.
std::string formatAsItem(const Problem& problem, std::size_t number);

struct Position {
  std::string file;  ///< Absolute: the site may be in another unit, which has its own working directory.
  unsigned line = 0;
};

/// For a site in a macro, the position of the macro's use.
Position positionOf(Site site);

}  // namespace memoize

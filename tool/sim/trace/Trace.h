// A trace of any format, as a stream of requests.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/Support/Error.h"

namespace memoize {

struct Request {
  std::uint64_t key = 0;  ///< A hash, unless the trace has numbers.
  double time = 0;        ///< In seconds.
  std::uint32_t size = 0;
  float cost = 0;  ///< In seconds.
  std::uint16_t table = 0;
  std::uint16_t device = 0;
  bool isWrite = false;
};

struct TracedTable {
  std::string name, file;
  unsigned line = 0;
};

/// What is known of a trace besides its requests. The lists grow as it is read.
struct TraceFacts {
  bool hasTimes = false, hasSizes = false, hasCosts = false;
  std::vector<TracedTable> tables = {{}};
  std::vector<std::string> devices = {"disk"};
  std::vector<std::string> warnings;
};

/// A stretch of a trace. Reading one is quick, and leaves what it can of the decoding to whichever thread has it.
class Stretch {
 public:
  using Take = llvm::function_ref<void(llvm::ArrayRef<Request>)>;
  using Decode = void (*)(llvm::StringRef bytes, Take take);

  [[nodiscard]] bool empty() const { return requests.empty() && bytes.empty(); }
  /// In order, a few at a time.
  void forEach(Take take) const { decode ? decode(bytes, take) : take(requests); }

  std::vector<Request> requests;
  llvm::StringRef bytes;  ///< Within `storage`.
  llvm::SmallVector<char, 0> storage;
  Decode decode = nullptr;
};

class Trace {
 public:
  virtual ~Trace() = default;

  /// Replaces `stretch` by the next one, which takes about so much memory. It is empty at the end.
  virtual llvm::Error read(std::size_t bytes, Stretch& stretch) = 0;

  /// Before any read: so many traces that make up this one, and can be read at once. Empty if it has to be read in
  /// turn.
  virtual std::vector<std::unique_ptr<Trace>> split(unsigned /*parts*/) { return {}; }

  TraceFacts facts;
};

enum class TraceFormat : std::uint8_t { Detect, Memoize, Text, Csv, Oracle };

/// "-" is standard input. A gzipped file is unpacked.
llvm::Expected<std::unique_ptr<Trace>> openTrace(const std::string& path, TraceFormat format);

}  // namespace memoize

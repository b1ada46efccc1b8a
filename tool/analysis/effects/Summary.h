// Everything a caller can observe of a function and its callees: what is read, written and escapes, and through
// which parameter or global.
#pragma once

#include <compare>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "analysis/ir/Body.h"
#include "llvm/ADT/SmallVector.h"

namespace memoize {

/// An index into Summary::nodes.
using NodeId = std::uint32_t;

struct Pointer {
  NodeId node = 0;
  Offset offset;

  /// Orders pointers by node first. Nodes are far fewer than 2^20.
  [[nodiscard]] std::uint64_t bits() const {
    return std::uint64_t{node} << 44 | std::uint64_t{offset.flags} << 32 | static_cast<std::uint32_t>(offset.bytes);
  }
};

/// A sorted set. Too many offsets into one node become "anywhere in it", which keeps every set finite.
class PointerSet {
 public:
  using value_type = Pointer;

  /// Returns whether the set grew.
  bool insert(Pointer pointer);
  /// Inserts each of `other`, which must be another set, moved by `offset`.
  bool insert(const PointerSet& other, Offset offset = {});

  [[nodiscard]] const Pointer* begin() const { return pointers_.begin(); }
  [[nodiscard]] const Pointer* end() const { return pointers_.end(); }
  [[nodiscard]] bool empty() const { return pointers_.empty(); }
  [[nodiscard]] std::size_t size() const { return pointers_.size(); }

 private:
  /// `first` is the index of the first pointer into the same node or a later one.
  bool insertFrom(std::size_t first, Pointer pointer);

  llvm::SmallVector<Pointer, 2> pointers_;
};

/// One way to an effect: a chain of calls, and last the place where it happens.
struct Witness {
  Site site;
  FunctionId callee = kNoFunction;
  const Witness* next = nullptr;
};

struct Summary {
  struct Load {  ///< On entry, the pointer stored at `offset` of `from` points to `to`.
    NodeId from;
    std::int32_t offset;
    NodeId to;
    std::uint32_t type;
  };
  struct Store {  ///< `values` escape into `offset` of `to`.
    NodeId to;
    std::int32_t offset;
    PointerSet values;
  };
  struct Access {
    Pointer at;
    AccessKind kind;
    bool number;
    bool trusted;  ///< It happens inside a function that the user trusts.
    std::uint32_t size;
    const Witness* witness;
  };
  struct Compare {
    NodeId left, right;
    bool inLibrary;
    const Witness* witness;
  };
  /// A call whose target comes from outside. Each caller resolves what it can of it.
  struct OpenCall {
    const Body::Call* origin;
    PointerSet through;
    std::vector<PointerSet> arguments;
    NodeId result;
    bool trusted;
    const Witness* witness;
  };
  struct Performed {
    const Effect* effect;
    const Witness* witness;
  };

  std::vector<Object> nodes;
  std::vector<Load> loads;
  std::vector<Store> stores;
  std::vector<Access> accesses;  ///< Of external nodes, and of the addresses of functions and constants.
  std::vector<Compare> compares;
  std::vector<OpenCall> openCalls;
  PointerSet returned;
  std::vector<NodeId> written;     ///< The Fresh nodes whose bytes may have changed since they were made, in order.
  std::vector<Performed> effects;  ///< The first few that differ. The rest of the summary still holds.
  std::vector<GuardId> guards;     ///< In order. The rest holds only for a call that meets none of them.
  bool reliesOnCopy = false;       ///< They are sure to be there only where a call of the function is inlined.
  bool startsThreads = false;      ///< See Body.
  bool mayNotReturn = false;       ///< See Body.
  bool mustNotBeCaught = false;    ///< See Body.
  bool setsSigngam = false;        ///< See Body.
  bool tooLarge = false;           ///< A limit was reached, and nothing else in the summary can be used.

  /// Grows whenever the summary does.
  [[nodiscard]] std::size_t weight() const;
  /// Whether a Fresh node may hold other bytes than it was made with. An open call may write all that it can reach.
  [[nodiscard]] bool mayBeWritten(NodeId fresh) const;
  /// Checks what every summary guarantees, for use in assertions.
  [[nodiscard]] bool isWellFormed() const;
};

}  // namespace memoize

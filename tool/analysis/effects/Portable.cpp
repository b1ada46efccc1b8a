#include "analysis/effects/Portable.h"

#include "support/Archive.h"

namespace memoize {

static auto fieldsOf(Object& v) { return std::tie(v.kind, v.id); }
static auto fieldsOf(Effect& v) { return std::tie(v.kind, v.subject); }
static auto fieldsOf(Allocation& v) { return std::tie(v.kind, v.size); }
static auto fieldsOf(Pointer& v) { return std::tie(v.node, v.offset.bytes, v.offset.flags); }
static auto fieldsOf(Summary::Load& v) { return std::tie(v.from, v.offset, v.to, v.type); }
static auto fieldsOf(Summary::Store& v) { return std::tie(v.to, v.offset, v.values); }
static auto fieldsOf(Summary::Access& v) { return std::tie(v.at, v.kind, v.number, v.trusted, v.size); }
static auto fieldsOf(Summary::Compare& v) { return std::tie(v.left, v.right, v.inLibrary); }
static auto fieldsOf(Summary::OpenCall& v) { return std::tie(v.through, v.arguments, v.result, v.trusted); }
static auto fieldsOf(Summary& v) {
  return std::tie(v.nodes, v.loads, v.stores, v.accesses, v.compares, v.openCalls, v.returned, v.written,
                  v.mayNotReturn, v.mustNotBeCaught, v.setsSigngam, v.tooLarge);
}
static auto fieldsOf(PortableSummary& v) { return std::tie(v.summary, v.globals, v.allocations, v.effects, v.isExact); }

std::string toBytes(const PortableSummary& summary) { return serialise(summary); }

std::optional<PortableSummary> summaryFromBytes(llvm::StringRef bytes) { return deserialise<PortableSummary>(bytes); }

}  // namespace memoize

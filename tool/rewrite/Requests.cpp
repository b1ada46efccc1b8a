#include "rewrite/Requests.h"

#include <map>

#include "llvm/ADT/StringExtras.h"
#include "llvm/Support/xxhash.h"
#include "rewrite/Calls.h"
#include "support/Assert.h"
#include "support/Files.h"

namespace memoize {
namespace {

std::string slicesOf(const SuppliedState& state, const std::string& name) {
  if (state.slices.empty()) return "";
  std::string records;
  for (const Record& record : state.records)
    records += (records.empty() ? ", MEMOIZE_NAMESPACE::records(" : ", ") +
               cppRecord(record, "MEMOIZE_NAMESPACE::", "memoize_o");
  if (!records.empty()) records += ")";
  Lines slices;
  for (const auto& [depth, offset, size, type] : state.slices) {
    const std::string write =
        type.empty()
            ? "MEMOIZE_NULL"
            : "[](memoize_call* memoize_c, const void* memoize_p, int memoize_w) { MEMOIZE_NAMESPACE::supply<" + type +
                  ">(memoize_c, memoize_p, memoize_w" + records + "); }";
    slices.push_back("{" + std::to_string(depth) + ", " + std::to_string(offset) + ", " + std::to_string(size) + ", " +
                     write + "}");
  }
  return "static const memoize_slice " + name + "[] = {" + llvm::join(slices, ", ") + "}; ";
}

std::string sliceArguments(const SuppliedState& state, const std::string& name) {
  return state.slices.empty() ? "MEMOIZE_NULL, 0" : name + ", " + std::to_string(state.slices.size());
}

std::string publicationOf(const SuppliedState& state, bool isGuarded) {
  const std::string name = state.symbol + "_slices";
  const std::string arguments = state.symbol + ", " + state.variable + ", " + sliceArguments(state, name);
  const std::string publish = isGuarded ? "MEMOIZE_PUBLISH_GUARDED(" + arguments + ", " +
                                              stringLiteral("the first use of '" + state.name + "'") + ")"
                                        : "MEMOIZE_PUBLISH(" + arguments + ");";
  // All instantiations of a template have this text, and the slices would not fit a variable of another size.
  const std::string test =
      state.size == 0 ? "" : "if (sizeof " + state.variable + " == " + std::to_string(state.size) + ") ";
  return " MEMOIZE_BEGIN_GENERATED " + test + "{ " + slicesOf(state, name) + publish + " } MEMOIZE_END_GENERATED ";
}

void merge(std::optional<Prologue>& prologue, const Prologue& other) {
  if (!prologue) prologue = other;
  if (prologue->hasOnlyGuards && !other.hasOnlyGuards) {
    prologue->hasOnlyGuards = false;
    prologue->isC = other.isC;
    prologue->renamesNamespace = other.renamesNamespace;
  }
  prologue->hiddenMacros.insert(other.hiddenMacros.begin(), other.hiddenMacros.end());
  prologue->declarations.insert(other.declarations.begin(), other.declarations.end());
}

/// Wraps nest, so at one offset the inner ones end first and begin last.
void addEdits(std::vector<Wrap> wraps, EditedFile& file) {
  llvm::sort(wraps, [](const Wrap& a, const Wrap& b) {
    return std::tuple(a.begin, a.end != a.begin, b.end, a.before.starts_with('('), a.before, a.after) <
           std::tuple(b.begin, b.end != b.begin, a.end, b.before.starts_with('('), b.before, b.after);
  });
  wraps.erase(llvm::unique(wraps), wraps.end());
  for (const Wrap& wrap : llvm::reverse(wraps)) {
    if (!wrap.after.empty()) file.edits.push_back({wrap.end, 0, wrap.after});
  }
  for (const Wrap& wrap : wraps) file.edits.push_back({wrap.begin, 0, wrap.before});
}

}  // namespace

Wrap wrapFor(const Addition& guard, std::size_t offset, const std::string& effect) {
  const auto wrap = [&](std::string before, std::string after = {}) {
    return Wrap{offset, offset + guard.length, std::move(before), std::move(after)};
  };
  const std::string text = "(" + stringLiteral(effect) + ")";
  switch (guard.kind) {
    case Addition::GuardBefore: return wrap("MEMOIZE_GUARD" + text + "; ");
    case Addition::GuardAround: return wrap("{ MEMOIZE_GUARD" + text + "; ", " }");
    case Addition::GuardOperand: return wrap("(MEMOIZE_GUARD" + text + ", ", ")");
    case Addition::GuardFirstPass: return wrap(" { MEMOIZE_GUARD_FIRST_PASS" + text + " }");
    case Addition::MakeInline: return wrap("MEMOIZE_KEEP_GUARDS inline ");
    default: MEMOIZE_ASSERT(guard.kind == Addition::Inline); return wrap("MEMOIZE_KEEP_GUARDS ");
  }
}

Wrap wrapFor(const Addition& addition, std::size_t offset, unsigned line, const SuppliedState& state) {
  const auto wrap = [&](std::string before, std::string after = {}) {
    return Wrap{offset, offset + addition.length, std::move(before), std::move(after)};
  };
  const std::string writes =
      (addition.kind == Addition::MarkAround ? "{ MEMOIZE_WRITES(" : "{ MEMOIZE_WRITES_AND_CALLS(") + state.symbol +
      ");";
  const auto wrote = [&](const char* when) {
    return "MEMOIZE_WROTE(" + state.symbol + ", " + state.symbol + when + std::to_string(offset) + ");";
  };
  switch (addition.kind) {
    case Addition::MarkAround:
    case Addition::MarkAroundCalls: return wrap(writes + " ", " }");
    case Addition::MarkDirective: return wrap(writes + "\n#line " + std::to_string(line) + "\n", " }");
    case Addition::MarkBeside: return wrap(wrote("_before_") + " ", " " + wrote("_after_"));
    default: return wrap(publicationOf(state, addition.kind == Addition::PublishGuarded));
  }
}

std::string declarationOf(const std::string& symbol, SuppliedState::Linkage linkage) {
  return (linkage == SuppliedState::Own ? "MEMOIZE_DECLARE_OWN_STATE(" : "MEMOIZE_DECLARE_STATE(") + symbol + ")";
}

std::string definitionOf(const SuppliedState& state) {
  const std::string& symbol = state.symbol;
  const std::string define =
      (state.linkage == SuppliedState::Own ? "MEMOIZE_DEFINE_OWN_STATE(" : "MEMOIZE_DEFINE_STATE(") + symbol;
  if (state.linkage == SuppliedState::Shared) {
    return "#ifndef " + symbol + "_defined\n#define " + symbol + "_defined\n" + declarationOf(symbol, state.linkage) +
           " " + definitionOfToken(symbol) + "\n#endif";
  }
  if (state.publication) return define + ", MEMOIZE_EMPTY_STATE)";
  const std::string name = symbol + "_slices";
  const std::string exposure = state.isMember ? "MEMOIZE_EXPOSE(" + symbol + ", " + state.variable + ") " : "";
  const std::string address = state.isMember ? symbol + "_address()" : "MEMOIZE_ADDRESS_OF(" + state.variable + ")";
  return exposure + slicesOf(state, name) + define + ", MEMOIZE_STATE_INIT(" + address + ", " +
         sliceArguments(state, name) + "))";
}

std::string definitionOfToken(const std::string& symbol) {
  return "MEMOIZE_DEFINE_STATE(" + symbol + ", MEMOIZE_EMPTY_STATE)";
}

llvm::Error applyRequests(llvm::ArrayRef<const Request*> requests, std::vector<EditedFile>& files) {
  std::map<std::string, std::string> texts;
  for (const EditedFile& file : files) texts[file.realPath] = file.original;
  const auto isStale = [&](const FilePatch& patch) {
    const auto [text, added] = texts.try_emplace(patch.realPath);
    if (added) text->second = llvm::expectedToOptional(readFile(patch.realPath)).value_or("");
    return llvm::xxh3_64bits(text->second) != patch.hash;
  };
  std::string changed;
  std::map<std::size_t, std::vector<Wrap>> wraps;  // By position in `files`.
  for (const Request* request : requests) {
    if (const auto stale = llvm::find_if(request->patches, isStale); stale != request->patches.end()) {
      changed = stale->realPath;
      continue;
    }
    for (const FilePatch& patch : request->patches) {
      const std::size_t position = std::ranges::find(files, patch.realPath, &EditedFile::realPath) - files.begin();
      if (position == files.size()) files.push_back({patch.realPath, patch.spelledPath, texts[patch.realPath], {}, {}});
      merge(files[position].prologue, patch.prologue);
      files[position].epilogue.insert(patch.epilogue.begin(), patch.epilogue.end());
      llvm::append_range(wraps[position], patch.wraps);
    }
  }
  for (auto& [position, all] : wraps) addEdits(std::move(all), files[position]);
  return changed.empty() ? llvm::Error::success()
                         : llvm::createStringError("'" + changed + "' changed while it was checked");
}

}  // namespace memoize

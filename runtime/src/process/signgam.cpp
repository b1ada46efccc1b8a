// Finds out whether anything in the process could notice that a hit leaves signgam as it was.

#include <link.h>
#include <memoize/table.h>

#include <algorithm>
#include <atomic>
#include <span>
#include <string_view>

namespace memoize::runtime {
namespace {

using namespace std::string_view_literals;

// These define the variable or set it, and never read it.
constexpr std::string_view kWriters[] = {"libm.so", "libquadmath.so", "libasan.so", "libtsan.so"};

struct Search {
  bool is_dynamic = false;
  bool is_mentioned = false;
};

// A file that uses a variable of a shared library has its name among its dynamic strings.
bool mentionsSigngam(const ElfW(Dyn) * entry, ElfW(Addr) base) {
  ElfW(Addr) address = 0;
  size_t size = 0;
  size_t own_name = 0;
  for (; entry->d_tag != DT_NULL; ++entry) {
    if (entry->d_tag == DT_STRTAB) address = entry->d_un.d_ptr;
    if (entry->d_tag == DT_STRSZ) size = entry->d_un.d_val;
    if (entry->d_tag == DT_SONAME) own_name = entry->d_un.d_val;
  }
  // The loader relocates the entry only if it can be written.
  // NOLINTNEXTLINE(performance-no-int-to-ptr)
  const auto* text = reinterpret_cast<const char*>(address < base ? base + address : address);
  const std::string_view name(text + own_name, size - own_name);
  return std::ranges::none_of(kWriters, [&](std::string_view writer) { return name.starts_with(writer); }) &&
         std::string_view(text, size).find("signgam\0"sv) != std::string_view::npos;
}

int searchFile(dl_phdr_info* file, size_t /*size*/, void* state) {
  Search& search = *static_cast<Search*>(state);
  for (const ElfW(Phdr) & segment : std::span(file->dlpi_phdr, file->dlpi_phnum)) {
    search.is_dynamic |= segment.p_type == PT_INTERP;
    if (segment.p_type != PT_DYNAMIC) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr)
    const auto* entries = reinterpret_cast<const ElfW(Dyn)*>(file->dlpi_addr + segment.p_vaddr);
    search.is_mentioned |= mentionsSigngam(entries, file->dlpi_addr);
  }
  return 0;
}

enum class Answer : unsigned char { Unknown, Unread, MayBeRead };
constinit std::atomic<Answer> answer{Answer::Unknown};

}  // namespace
}  // namespace memoize::runtime

int memoize_signgam_is_unread() noexcept {
  using namespace memoize::runtime;  // NOLINT(google-build-using-namespace)
  Answer known = answer.load(std::memory_order_relaxed);
  if (known == Answer::Unknown) {
    Search search;
    dl_iterate_phdr(searchFile, &search);
    known = search.is_dynamic && !search.is_mentioned ? Answer::Unread : Answer::MayBeRead;
    answer.store(known, std::memory_order_relaxed);
  }
  return known == Answer::Unread;
}

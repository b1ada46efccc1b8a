#include "store/shared/items.h"

#include <cinttypes>
#include <cstdio>

namespace memoize::runtime {
namespace {

struct ItemHeader {
  char magic[8];
  uint32_t version;
  uint32_t more_items;
  uint64_t block_hash;
};

struct ItemName {
  ItemName(Identity identity, Bytes key) {
    const Digest words[] = {{identity.low, identity.high}, digestBytes(key.data(), key.size())};
    const Digest digest = digestBytes(words, sizeof words);
    std::snprintf(text, sizeof text, "memoize:%u:%016" PRIx64 "%016" PRIx64, kFormatVersion, digest.high, digest.low);
  }
  ItemName piece(const ItemHeader& header, uint32_t number) const {
    ItemName name = *this;
    const size_t size = std::strlen(text);
    std::snprintf(name.text + size, sizeof text - size, ":%016" PRIx64 ":%" PRIu32, header.block_hash, number);
    return name;
  }
  char text[96];
};

}  // namespace

bool putResult(Client& client, Identity identity, const Entry& entry, uint64_t cost, Compressor& compressor) {
  Buffer all;
  all.extend(sizeof(ItemHeader));
  Compressor::earn(cost);
  BlockEncoder(identity, compressor).addRecord(entry, cost, all, [] {});
  if (all.failed()) return false;
  const size_t most = client.largestValue();
  const Bytes block = all.from(sizeof(ItemHeader));
  ItemHeader header{{}, kFormatVersion, static_cast<uint32_t>((all.size() - 1) / most), hashOfKey(block)};
  std::memcpy(header.magic, kMagic, sizeof kMagic);
  std::memcpy(all.data(), &header, sizeof header);
  const ItemName name(identity, entry.key());
  for (uint32_t number = header.more_items + 1; number-- != 0;) {
    const Bytes rest = all.from(number * most);
    if (client.put(number == 0 ? name.text : name.piece(header, number).text,
                   rest.first(std::min(most, rest.size()))) != MEMOIZE_STORE_DONE)
      return false;
  }
  return true;
}

Answer getResult(Client& client, Identity identity, Bytes key) {
  const uint64_t start = readClock();
  const ItemName name(identity, key);
  Buffer all;
  all.limitTo(Entry::kLargest);
  memoize_store_status status = client.get(name.text, all);
  ItemHeader header{};
  bool is_sound = Input{nullptr, all.from(0)}.read(0, &header, sizeof header) == Fault::None &&
                  std::memcmp(header.magic, kMagic, sizeof kMagic) == 0 && header.version == kFormatVersion;
  // A piece that was evicted is a miss like any other.
  for (uint32_t number = 0; is_sound && status == MEMOIZE_STORE_DONE && !all.failed() && number < header.more_items;)
    status = client.get(name.piece(header, ++number).text, all);
  Answer answer;
  if (status == MEMOIZE_STORE_DONE && !all.failed()) {
    is_sound = is_sound && hashOfKey(all.from(sizeof header)) == header.block_hash;
    if (is_sound) answer.entry = readRecord({nullptr, all.from(0)}, identity, sizeof header, key).entry;
    if (!answer.entry) client.warnOnce("it gave a value that is damaged, or is not for the key");
  }
  if (status == MEMOIZE_STORE_DONE || status == MEMOIZE_STORE_MISS) answer.time = readClock() - start + 1;
  return answer;
}

}  // namespace memoize::runtime

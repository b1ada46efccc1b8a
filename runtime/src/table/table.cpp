#include "table/table.h"

namespace memoize::runtime {
namespace {

Key keyOf(const memoize_word* words, SlotShape shape) { return {keyIn(words, shape), {}}; }

}  // namespace

void Table::enlist() {
  next_ = budget_.tables.load(std::memory_order_acquire);
  while (!budget_.tables.compare_exchange_weak(next_, this, std::memory_order_acq_rel)) {
  }
}

// Among many tables it looks only at the asker, the last loser, and a few more in turn.
Table::Victim Table::chooseVictim(Budget& budget, const Need& need) {
  constexpr unsigned kTablesInTurn = 4;
  Victim victim;
  const auto consider = [&](Table* table) {
    if (!table || (need.spares_asker && table == need.asker)) return;
    const double worth = std::min(table->flat_.leastWorth(), table->entries_.leastWorth());
    if (worth < victim.worth) victim = {table, worth};
  };
  Table* const last_loser = budget.last_loser.load(std::memory_order_acquire);
  consider(last_loser);
  if (need.asker != last_loser) consider(need.asker);

  Table* const cursor = budget.cursor.load(std::memory_order_acquire);
  Table* const first = cursor ? cursor : budget.tables.load(std::memory_order_acquire);
  Table* table = first;
  for (unsigned seen = 0; table && (seen < kTablesInTurn || !victim.table); ++seen) {
    if (table != last_loser && table != need.asker) consider(table);
    table = table->next_ ? table->next_ : budget.tables.load(std::memory_order_acquire);
    if (table == first) break;
  }
  if (table != cursor) budget.cursor.store(table, std::memory_order_release);
  if (victim.table && victim.table != last_loser) budget.last_loser.store(victim.table, std::memory_order_release);
  return victim;
}

bool Table::makeRoom(Budget& budget, const Need& need) {
  constexpr unsigned kPatientSweeps = 8;  // hits from other threads may warm a table as fast as it is swept
  for (unsigned sweeps = 0; !budget.fits(need.bytes);) {
    const Victim victim = chooseVictim(budget, need);
    if (victim.worth > need.most_worth) return false;
    if (victim.table->flat_.leastWorth() <= victim.worth)
      victim.table->flat_.evict(victim.worth, ++sweeps > kPatientSweeps && !need.spares_asker);
    else
      victim.table->entries_.evict(victim.worth);
  }
  return true;
}

bool Table::put(Entry* entry) {
  const FloatScope float_scope;
  entry->measure();
  const size_t bytes = entry->bytes();
  Need need{.bytes = bytes, .asker = this};
  // A small entry always gets its chance. A large one must not push out many that are worth more.
  const bool is_large = bytes > budget_.limit() / 16 && !entries_.isExact();
  if (is_large) need.most_worth = budget_.floor.level() + promiseAfterHits(entry->nanoseconds(), bytes, 1);
  while (!budget_.tryCharge(bytes)) {
    if (bytes <= budget_.limit() && makeRoom(budget_, need)) continue;
    // It counts as evicted, so that what kept it out grows older.
    if (is_large && bytes <= budget_.limit()) budget_.floor.raiseTo(need.most_worth);
    entry->release();
    return false;
  }
  entries_.put(entry);
  makeRoom(budget_, {.asker = this});
  return true;
}

void Table::putSmall(const memoize_word* words, SlotShape shape, uint64_t cost, bool recurses) {
  if (MEMOIZE_UNLIKELY(entries_.takesSmallKeys())) {
    if (Entry* entry = Entry::make(keyIn(words, shape), valueIn(words, shape), cost)) adoptSmall(entry, words, shape);
    return;
  }
  const SlotState state(cost, recurses ? SlotState::Hot : SlotState::New);
  for (FlatTable::Growth growth; (growth = flat_.put(words, shape, state)).to != 0;) {
    const FloatScope float_scope;
    Need need{.bytes = growth.to - growth.from, .asker = this, .spares_asker = true};
    if (growth.from != 0) need.bytes += flat_.spare();
    // Like a small entry, a small array displaces anything. Beyond that, it displaces only what has fallen to the
    // floor.
    if (growth.from != 0 && growth.to > flat_.spare()) need.most_worth = budget_.floor.level();
    if (growth.from != 0 || need.bytes <= budget_.limit()) makeRoom(budget_, need);
    budget_.returnFreed();
    flat_.grow(words, shape, cost);
    trim(budget_);  // another thread may have counted on the same room
  }
}

void Table::adoptSmall(Entry* entry, const memoize_word* words, SlotShape shape) {
  if (entries_.takesSmallKeys()) {
    entry->hash = keyOf(words, shape).hash();
    put(entry);
  } else {
    putSmall(words, shape, entry->nanoseconds());
    entry->release();
  }
}

uint64_t Table::findAsEntry(memoize_word* words, SlotShape shape, bool* has_earned_saving) {
  uint64_t cost = 0;
  entries_.find(keyOf(words, shape), [&](Entry& entry) {
    if (has_earned_saving) *has_earned_saving = hasEarnedSaving(entry);
    copyBytes(words + shape.key_words, entry.value().data(), entry.value_size);
    cost = entry.nanoseconds();
  });
  return cost;
}

void Table::setCost(const memoize_word* words, SlotShape shape, uint64_t cost) {
  entries_.takesSmallKeys() ? setCost(keyOf(words, shape).hash(), cost) : flat_.setCost(words, shape, cost);
}

Usage Table::usage() {
  const Usage flat = flat_.usage();
  const Usage other = entries_.usage();
  return {flat.entries + other.entries, flat.bytes + other.bytes, flat.evictions + other.evictions};
}

void Table::clear() {
  const FloatScope float_scope;
  flat_.clear();
  entries_.clear();
}

void Table::lock() {
  flat_.lock();
  entries_.lock();
}

void Table::unlock() {
  entries_.unlock();
  flat_.unlock();
}

void Table::forgetEvictions() {
  flat_.forgetEvictions();
  entries_.forgetEvictions();
}

}  // namespace memoize::runtime

// The entries of a cache, by id, with that of the lowest rank on top. The caller locks.
//
// A hit raises an entry's rank without telling the heap, so it costs no more than a store to the entry. The heap
// catches up with an entry when it comes to the top. Ranks must never fall, except in a rerank.

#pragma once

#include <algorithm>
#include <span>
#include <utility>

#include "support/system.h"

namespace memoize::runtime {

template <class Rank>
class LazyHeap {
 public:
  struct Node {
    Rank rank;
    uint64_t id;
  };

  LazyHeap() = default;
  LazyHeap(const LazyHeap&) = delete;
  ~LazyHeap() { clear(); }

  size_t size() const { return size_; }
  size_t bytes() const { return footprint(room_ * sizeof(Node)); }

  // Returns false if there is no memory for the next push.
  bool prepare() { return size_ < room_ || resize(room_ + room_ / 2 + 2); }

  void push(Rank rank, uint64_t id) {
    nodes_[size_++] = {rank, id};
    std::push_heap(nodes_, nodes_ + size_, above);
  }

  // Its rank is a lower bound on those of all entries.
  const Node& top() const { return nodes_[0]; }

  // Makes the top the entry whose rank is really lowest.
  template <class RankOf>
  const Node& settle(RankOf rank_of) {
    for (Rank rank; top().rank < (rank = rank_of(top().id));) {
      std::pop_heap(nodes_, nodes_ + size_, above);
      nodes_[size_ - 1].rank = rank;
      std::push_heap(nodes_, nodes_ + size_, above);
    }
    return top();
  }

  void pop() {
    std::pop_heap(nodes_, nodes_ + size_--, above);
    if (size_ == 0) return clear();
    if (size_ < room_ / 4) resize(room_ / 2);
  }

  // `change` may reorder the nodes and give them any ranks.
  template <class Change>
  void rerank(Change change) {
    change(std::span(nodes_, size_));
    std::make_heap(nodes_, nodes_ + size_, above);
  }

  void clear() {
    deallocate(std::exchange(nodes_, nullptr));
    size_ = room_ = 0;
  }

  static constexpr auto above = [](const Node& a, const Node& b) { return b.rank < a.rank; };

 private:
  bool resize(size_t room) {
    void* const block = reallocate(nodes_, room * sizeof(Node));
    if (!block) return false;
    nodes_ = static_cast<Node*>(block);
    room_ = room;
    return true;
  }

  Node* nodes_ = nullptr;
  size_t size_ = 0;
  size_t room_ = 0;
};

}  // namespace memoize::runtime

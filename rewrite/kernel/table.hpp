// A hash table that keeps its items together.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace qhaar {

// Items in the order of their arrival, found by their members `monomial` and `tag`.
template <class Item>
class Table {
  public:
    std::vector<Item> items;

    template <class Key>
    Item* find(const Key& monomial, uint64_t tag) {
        if (slots.empty()) return nullptr;
        uint64_t slot = probe(monomial, tag, monomial.hash(tag));
        return slots[slot] ? &items[uint32_t(slots[slot]) - 1] : nullptr;
    }
    // The item, which is added if it is new. References last until the next call.
    template <class Key>
    Item& get(const Key& monomial, uint64_t tag) {
        if (2 * items.size() >= slots.size()) grow();
        uint64_t hash = monomial.hash(tag), slot = probe(monomial, tag, hash);
        if (slots[slot]) return items[uint32_t(slots[slot]) - 1];
        items.emplace_back();
        items.back().monomial = monomial;
        items.back().tag = tag;
        slots[slot] = hash << 32 | items.size();
        return items.back();
    }
    // Whether the slots are too many for the processor's cache, so that it pays to prefetch them.
    bool is_large() const { return slots.size() > (1 << 15); }
    template <class Key>
    const void* slot_of(const Key& monomial, uint64_t tag) const {
        return &slots[monomial.hash(tag) & (slots.size() - 1)];
    }
    void clear() {
        items.clear();
        slots.clear();
    }
    // For an empty table that is about to get at least this many items.
    void expect(size_t count) {
        size_t size = 64;
        while (size < 3 * count) size *= 2;
        slots.assign(size, 0);
    }
    size_t bytes() const { return items.capacity() * sizeof(Item) + slots.capacity() * sizeof(uint64_t); }

  private:
    std::vector<uint64_t> slots;  // the hash, and the item's place from 1

    template <class Key>
    uint64_t probe(const Key& monomial, uint64_t tag, uint64_t hash) const {
        for (uint64_t slot = hash & (slots.size() - 1);; slot = (slot + 1) & (slots.size() - 1)) {
            if (!slots[slot]) return slot;
            if (slots[slot] >> 32 != hash) continue;
            const Item& item = items[uint32_t(slots[slot]) - 1];
            if (item.tag == tag && item.monomial == monomial) return slot;
        }
    }
    void grow() {
        if (slots.empty()) return slots.assign(64, 0);
        std::vector<uint64_t> old(4 * slots.size());
        old.swap(slots);
        for (uint64_t entry : old) {
            if (!entry) continue;
            uint64_t slot = (entry >> 32) & (slots.size() - 1);
            while (slots[slot]) slot = (slot + 1) & (slots.size() - 1);
            slots[slot] = entry;
        }
    }
};

}  // namespace qhaar

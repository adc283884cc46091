// The normal words met so far, and each of them times a letter, as a tree of beginnings.
#pragma once

#include "pages.hpp"
#include "trie.hpp"

namespace qhaar::f4 {

// A word, as its place in the store. The words u x for one u are neighbours, and form a block.
using Node = uint32_t;
constexpr Node EMPTY = 0;

class Store {
  public:
    // What a link says, unless it is the start of the block of a normal word.
    static constexpr uint32_t UNSEEN = 0, LEAF = 1, ENTRY = 1u << 31;  // ENTRY plus a number in the tables

    struct Cell {
        uint32_t link = UNSEEN;
        uint32_t place = 0;  // in the accumulator, or 0
    };
    LargeVector<Cell> cells;
    Degree heaviest = 0;  // of the words that were seen

    Store(const Order& order, const Trie& trie) : order(order), trie(trie), letters(order.size()) { clear(); }

    void clear() {
        cells.assign(2 * letters, {});  // two idle blocks, so that no other starts at UNSEEN or LEAF
        blocks.assign(2, {});
        cells[EMPTY].link = LEAF;
        heaviest = 0;
    }

    // Of a normal word.
    Node times(Node word, Letter x) {
        uint32_t link = cells[word].link;
        return (link == LEAF ? branch(word) : link) + x;
    }

    static bool is_normal(uint32_t link) { return link != UNSEEN && link < ENTRY; }
    Node parent(Node word) const { return blocks[word / letters].owner; }
    Degree weight(Node word) const { return word ? blocks[word / letters].weight + order.weights[word % letters] : 0; }

    // For a word that is UNSEEN: the rule whose left side ends it, or NONE once it is marked as normal.
    QHAAR_APART uint32_t classify(Node word) {
        heaviest = std::max(heaviest, weight(word));
        Trie::State state = trie.next(state_of(word / letters), word % letters);
        if (state & Trie::MATCH) return state ^ Trie::MATCH;
        cells[word].link = LEAF;
        return NONE;
    }

    // Of a word whose proper beginnings are normal.
    Node find(Letters word) {
        Node node = EMPTY;
        for (Letter x : word)
            if (node = times(node, x); cells[node].link == UNSEEN) classify(node);
        return node;
    }

    void spell(Node word, Word& onto) const {
        size_t start = onto.size();
        for (; word; word = parent(word)) onto.push_back(Letter(word % letters));
        std::reverse(onto.begin() + start, onto.end());
    }

    void trie_changed() { ++epoch; }
    size_t bytes() const { return sizeof(Cell) * cells.size() + sizeof(Block) * blocks.size(); }

  private:
    struct Block {
        Degree weight;
        Node owner;
        Trie::State state;
        uint32_t epoch;  // of the trie that the state belongs to
    };
    const Order& order;
    const Trie& trie;
    uint32_t letters, epoch = 1;
    LargeVector<Block> blocks;
    std::vector<uint32_t> path;

    QHAAR_APART uint32_t branch(Node word) {
        uint32_t start = uint32_t(cells.size());
        if (start + letters >= ENTRY) throw Exceeded{"result"};
        blocks.push_back({weight(word), word, 0, 0});
        cells.resize(start + letters);
        return cells[word].link = start;
    }

    Trie::State state_of(uint32_t block) {
        for (; blocks[block].epoch != epoch && blocks[block].owner; block = blocks[block].owner / letters)
            path.push_back(block);
        Trie::State state = blocks[block].state;
        for (; !path.empty(); path.pop_back()) {
            Block& below = blocks[path.back()];
            below.state = state = trie.next(state, below.owner % letters);
            below.epoch = epoch;
        }
        return state;
    }
};

}  // namespace qhaar::f4

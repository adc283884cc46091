// Normal forms by the tables "normal word times letter", whose entries are computed when they are first needed.
//
// An entry is a reducer of F4 that is fully reduced, and serves every later degree and every word that begins with it.
// A sum of words is multiplied out from the left by Horner's scheme, so that words with the same ending share the work.
#pragma once

#include "../basis.hpp"

namespace qhaar::f4 {

template <class Ring>
class Tables {
  public:
    size_t terms = 0;  // in all entries

    Tables(Basis<Ring>& basis, Accumulator<Ring>& accumulator, const Ring& ring, Meter& meter, size_t room)
        : basis(basis), store(basis.store), accumulator(accumulator), ring(ring), meter(meter), room(room) {}

    size_t size() const { return entries.size(); }
    size_t bytes() const { return sizeof(Term<Ring>) * (terms + stack.size()) + 48 * entries.size(); }

    // Of products that are sorted by their endings.
    void normalize(const std::vector<Product<Ring>>& products, Row<Ring>& result) {
        if (bytes() > room) forget();
        frames.clear();
        levels.clear();
        top = 0;
        open(products, EMPTY, NONE);
        Ring::run([&] {
            while (!frames.empty())
                if (advance(frames.back())) close();
        });
        result.assign(stack.begin(), stack.begin() + top);
    }

    // Makes a word that has no multiples in the store stand for this row.
    QHAAR_APART void define(Node word, Row<Ring> row) {
        store.cells[word].link = Store::ENTRY | uint32_t(entries.size());
        terms += row.size();
        entries.push_back(std::move(row));
        owners.push_back(word);
    }

    // Replaces the words of the row that were defined since it was made. Says whether there were any.
    bool refresh(Row<Ring>& row) {
        auto is_defined = [&](auto& term) { return store.cells[term.word].link >= Store::ENTRY; };
        if (std::none_of(row.begin(), row.end(), is_defined)) return false;
        Row<Ring> fresh;
        Ring::run([&] {
            accumulate(row.data(), row.data() + row.size());
            accumulator.empty_into(fresh);
        });
        row = std::move(fresh);
        return true;
    }

    // After words of this degree were defined.
    void refresh_entries(Degree degree) {
        for (size_t i = 0; i < entries.size(); ++i) {
            if (store.weight(owners[i]) < degree) continue;
            terms -= entries[i].size();
            refresh(entries[i]);
            terms += entries[i].size();
        }
    }

    // Drops the entries from this one on, and of at least this degree. They come back when they are needed.
    void forget(size_t first = 0, Degree degree = 0) {
        size_t kept = first;
        for (size_t i = first; i < entries.size(); ++i) {
            if (store.weight(owners[i]) >= degree) {
                store.cells[owners[i]].link = Store::UNSEEN;
                terms -= entries[i].size();
            } else {
                store.cells[owners[i]].link = Store::ENTRY | uint32_t(kept);
                std::swap(entries[kept], entries[i]);
                owners[kept++] = owners[i];
            }
        }
        entries.resize(kept);
        owners.resize(kept);
    }

  private:
    static constexpr uint64_t STEP = 4, NEW_ENTRY = 40;  // their work, which is mostly waiting for memory

    // The terms from `begin` on the stack, all to be multiplied by the same `depth` letters.
    struct Level {
        size_t begin;
        uint32_t depth;
    };
    // One sum that is being multiplied out. It waits while an entry that it needs is computed: chains of them are
    // too long for the machine's stack.
    struct Frame {
        const Product<Ring>*next, *end;
        Node start, target;
        uint32_t shared;  // by the last product and the next
        size_t checked;   // the terms of its last level before this one are known to be normal or to have entries
        bool reducible, waiting;
    };

    Basis<Ring>& basis;
    Store& store;
    Accumulator<Ring>& accumulator;
    const Ring& ring;
    Meter& meter;
    size_t room;  // in bytes
    std::vector<Row<Ring>> entries;
    std::vector<Node> owners;
    std::vector<Frame> frames;
    std::vector<Level> levels;
    Row<Ring> stack;
    size_t top = 0;

    QHAAR_APART void open(const std::vector<Product<Ring>>& products, Node start, Node target) {
        frames.push_back({products.data(), products.data() + products.size(), start, target, 0, 0, false, false});
        levels.push_back({top, 0});
    }

    QHAAR_APART void open_entry(Node word, uint32_t rule) {
        meter.spend(NEW_ENTRY);
        meter.overhead += cost::TABLE_ENTRY;
        Node start = word;
        for (size_t i = basis.rules[rule].left.size(); i--;) start = store.parent(start);
        open(basis.spelt(rule).products, start, word);
    }

    QHAAR_APART void close() {
        Node target = frames.back().target;
        size_t begin = levels.back().begin;
        frames.pop_back();
        levels.pop_back();
        if (target == NONE) return;
        define(target, Row<Ring>(stack.begin() + begin, stack.begin() + top));
        top = begin;
    }

    QHAAR_APART void grow(size_t room) { stack.resize(2 * room); }

    // Goes on until the sum is normal, or until it has opened another frame.
    bool advance(Frame& frame) {
        for (;; frame.waiting = false) {
            if (!frame.waiting) {
                while (frame.next != frame.end && levels.back().depth <= frame.shared) push(frame);
                frame.checked = levels.back().begin;
                frame.reducible = false;
            }
            if (!settle(frame)) return false;
            Level& level = levels.back();
            if (!level.depth) return true;
            Letter x = *(frame.next[-1].end - level.depth);
            for (size_t i = level.begin; i < top; ++i) stack[i].word = store.times(stack[i].word, x);
            if (--level.depth == (&level)[-1].depth) levels.pop_back();
        }
    }

    // Takes the next product, and at once those of its letters that leave it a normal word of its own.
    void push(Frame& frame) {
        const Product<Ring>& product = *frame.next++;
        Node word = product.start == NONE ? frame.start : product.start;
        uint32_t depth = product.length, below = levels.back().depth, alone = std::max(below, product.shared);
        frame.shared = product.shared;
        for (; depth > alone && Store::is_normal(store.cells[word].link); --depth)
            word = store.times(word, *(product.end - depth));
        if (depth > below) levels.push_back({top, depth});
        if (top == stack.size()) grow(top + 1);
        stack[top++] = {word, product.value};
    }

    // Makes the terms of the last level normal, unless an entry is missing.
    bool settle(Frame& frame) {
        for (size_t i = frame.checked; i < top; ++i) {
            Node word = stack[i].word;
            uint32_t link = store.cells[word].link, rule;
            frame.reducible |= link >= Store::ENTRY;
            if (link == Store::UNSEEN && (rule = store.classify(word)) != NONE) {
                frame.checked = i;
                frame.waiting = true;
                open_entry(word, rule);
                return false;
            }
        }
        size_t begin = levels.back().begin;
        meter.spend(STEP * (top - begin + 1));
        if (top == begin + 1 && frame.reducible) {
            const Row<Ring>& entry = entries[store.cells[stack[begin].word].link ^ Store::ENTRY];
            const auto scale = stack[top = begin].value;
            if (top + entry.size() > stack.size()) grow(top + entry.size());
            for (auto& term : entry) stack[top++] = {term.word, ring.product(term.value, scale)};
        } else if (frame.reducible || (top > begin + 1 && !levels.back().depth)) {
            accumulate(&stack[begin], stack.data() + top);
            if (begin + accumulator.size() > stack.size()) grow(begin + accumulator.size());
            top = size_t(accumulator.empty_into(&stack[begin]) - stack.data());
        }
        return true;
    }

    void accumulate(const Term<Ring>* term, const Term<Ring>* end) {
        for (; term != end; ++term) {
            uint32_t link = store.cells[term->word].link;
            if (link < Store::ENTRY) {
                accumulator.add(term->word, term->value);
            } else {
                const Row<Ring>& entry = entries[link ^ Store::ENTRY];
                accumulator.add_multiple(entry, term->value);
                meter.spend(entry.size());
            }
        }
    }
};

}  // namespace qhaar::f4

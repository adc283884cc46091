// Products of sorted monomials. This is rewrite/engines/pbw.py over the rings of ../rings.
//
// A product is built in two passes. The first only links each term of the result to the coefficients that feed it. The
// second adds up one term's links at a time, in a buffer that stays in the processor's cache.
#pragma once

#include <algorithm>
#include <functional>
#include <memory>
#include <queue>

#include "../arena.hpp"
#include "../rings/link.hpp"
#include "../table.hpp"
#include "monomial.hpp"

namespace qhaar {

// y x = sign q^shift x y
struct Skew {
    int generator;
    int64_t shift;
    bool negative;
};

template <class Ring, int W>
class Engine {
  public:
    using Key = Monomial<W>;
    using Value = typename Ring::Value;
    using Scale = typename Ring::Scale;
    using Summand = typename Ring::Summand;

    // Rules may have denominators. `poles` counts the factors of their common denominator below a polynomial.
    template <class Coefficient>
    struct Term {
        Key monomial;
        uint32_t poles;
        Coefficient value;
    };
    using Part = Term<Scale>;
    struct Element {
        explicit Element(Pool& pool) : arena(pool) {}
        std::vector<Term<Value>> terms;
        Arena arena;
    };
    using Shared = std::shared_ptr<const Element>;

    // A right factor, sorted by `backwards`.
    struct Factor {
        const Part *begin = nullptr, *end = nullptr;
    };
    struct Relation {
        Key leading;
        Factor factor;
    };
    struct Generator {
        Key blocks;                // the generators that this one cannot simply slide past
        Key keeps;                 // those that the memo's key for this one holds
        std::vector<Skew> passes;  // the larger generators that it slides past at a factor other than 1
        std::vector<int> drops;    // the generators left out of its key that have to slide back
        std::vector<Skew> below;   // the smaller generators that it slides past at a factor other than 1
        int64_t weight = 1;
    };

    Pool pool, memo_pool;
    Layout<W> layout;
    std::vector<Generator> generators;
    Ring ring;
    size_t max_terms = 0, max_memo = 0;
    uint64_t next_pause = 0;
    std::function<void()> pause;  // called now and then; may throw

    explicit Engine(int size) : layout(size), generators(size), slope(size), odd(size) {}

    void add_rule(int y, int x, const Element& right) {
        rules.get(layout.power(y, 1), x).factor = backwards(to_factor(right, rule_arena));
    }
    size_t memo_bytes() const { return memo_arena.bytes + memo.bytes(); }
    void release() {
        depth = 0;
        spare.clear();
        ring.release();
        if (pool_peak > (size_t(1) << 22)) pool.trim();
        pool_peak = 0;
    }

    Factor to_factor(const Element& element, Arena& arena) {
        Part *parts = arena.take<Part>(element.terms.size()), *next = parts;
        for (auto& term : element.terms) *next++ = {term.monomial, term.poles, Ring::to_scale(term.value, arena)};
        return {parts, next};
    }
    // Order by the exponent of the last generator, then of the one before, so that equal endings are neighbours.
    Factor backwards(Factor factor) {
        std::sort(const_cast<Part*>(factor.begin), const_cast<Part*>(factor.end), [&](auto& a, auto& b) {
            for (int g = layout.size() - 1; g >= 0; --g)
                if (int64_t d = layout.exponent(a.monomial, g) - layout.exponent(b.monomial, g)) return d > 0;
            return false;
        });
        return factor;
    }

    Shared times(const Shared& left, Factor right) { return collect(horner(left, right, layout.size() - 1)); }

    // Divide by central relations, from the largest monomial down: all that feeds a term is then known when it is met.
    Shared reduce(const Shared& element, const std::vector<Relation>& relations, bool mirrored, bool counting) {
        struct Waiting {
            int64_t degree;
            Key rank;
            size_t place;
        };
        auto smaller = [counting](const Waiting& a, const Waiting& b) {
            return a.degree != b.degree ? a.degree < b.degree : counting ? a.rank < b.rank : b.rank < a.rank;
        };
        std::priority_queue<Waiting, std::vector<Waiting>, decltype(smaller)> queue(smaller);
        Sums sums(pool);
        Arena used(pool);
        auto result = std::make_shared<Element>(pool);
        for (auto& term : element->terms) link(sums, term.monomial, term.poles, term.value, Ring::UNIT, 0, 1);
        for (size_t queued = 0;;) {
            for (enter_all(sums); queued < sums.table.items.size(); ++queued) {
                Waiting waiting{0, {}, queued};
                for (int g = 0; g < layout.size(); ++g) {
                    int64_t exponent = layout.exponent(sums.table.items[queued].monomial, g);
                    waiting.degree += exponent * generators[g].weight;
                    waiting.rank = waiting.rank + layout.power(mirrored ? layout.size() - 1 - g : g, exponent);
                }
                queue.push(waiting);
            }
            if (queue.empty()) return result;
            const Sum sum = sums.table.items[queue.top().place];
            queue.pop();
            auto relation = std::find_if(relations.begin(), relations.end(),
                                         [&](auto& r) { return divides(r.leading, sum.monomial); });
            bool normal = relation == relations.end();
            Value value = add_up(sum, normal ? result->arena : used);
            uint32_t poles = sum.first->poles;
            if (value.is_zero()) continue;
            if (normal) {
                result->terms.push_back({sum.monomial, poles, value});
                continue;
            }
            Factor row = to_factor(*times(single(sum.monomial - relation->leading), relation->factor), used);
            auto is_top = [&](const Part& part) { return part.monomial == sum.monomial; };
            const Part* top = std::find_if(row.begin, row.end, is_top);
            if (std::count_if(row.begin, row.end, is_top) != 1 || top->poles || !top->value.unit_sign())
                throw Unsupported{};
            const Value* kept = new (used.template take<Value>(1)) Value(value);
            for (const Part* part = row.begin; part != row.end; ++part)
                if (part != top)
                    link(sums, part->monomial, poles + part->poles, *kept, part->value, -top->value.low,
                         -top->value.unit_sign());
        }
    }

  private:
    // A product that is not carried out yet: element * scale * generator^power.
    struct Pending {
        Shared element;
        const Part* scale;  // null for 1; a unit if there is a generator
        int generator;
        int64_t power;
    };
    using Pendings = std::vector<Pending>;
    struct Sum {
        Key monomial;
        uint64_t tag;  // what keeps the pieces of one coefficient apart
        Summand* first = nullptr;
    };
    struct Sums {
        explicit Sums(Pool& pool) : links(pool) {}
        Table<Sum> table;
        Arena links;
        bool mixed = false;  // whether that is left to the ring
        std::array<Sum, 16> announced;  // links that wait until their slots are in the cache
        size_t waiting = 0;
    };
    struct Entry {
        Key monomial;
        uint64_t tag;  // the generator that multiplies it
        Factor factor;
    };

    Arena rule_arena{memo_pool}, memo_arena{memo_pool};
    Table<Entry> rules, memo;
    std::vector<std::unique_ptr<Sums>> spare;
    std::vector<int64_t> slope, odd;
    int depth = 0;
    size_t pool_peak = 0;

    Shared single(const Key& monomial) {
        auto element = std::make_shared<Element>(pool);
        element->terms.push_back({monomial, 0, Ring::ONE});
        return element;
    }
    bool divides(const Key& divisor, const Key& monomial) const {
        for (int g = 0; g < layout.size(); ++g)
            if (layout.exponent(divisor, g) > layout.exponent(monomial, g)) return false;
        return true;
    }

    // left * right by Horner's scheme from the last letters of `right`, which holds no generator above `top`.
    Pendings horner(const Shared& left, Factor right, int top) {
        Pendings total;
        for (const Part* part = right.begin; part != right.end;) {
            int x = layout.last(part->monomial, top);
            if (x < 0) {
                total.push_back({left, part++, -1, 0});
                continue;
            }
            Pendings ending;
            while (int64_t power = part == right.end ? 0 : layout.exponent(part->monomial, x)) {
                const Part* first = part;
                while (part != right.end && layout.exponent(part->monomial, x) == power) ++part;
                for (Pending& pending : horner(left, {first, part}, x - 1)) ending.push_back(std::move(pending));
                raise(ending, x, power - (part == right.end ? 0 : layout.exponent(part->monomial, x)));
            }
            total.push_back(std::move(ending[0]));
        }
        return total;
    }

    // Multiply a sum by x^power. It comes back as one pending product.
    void raise(Pendings& sum, int x, int64_t power) {
        Pending& first = sum[0];
        if (sum.size() > 1 || first.generator >= 0 || (first.scale && !first.scale->value.unit_sign()))
            sum = {{collect(std::move(sum)), nullptr, -1, 0}};
        const Key& blocks = generators[x].blocks;
        auto slides = [&](auto& term) { return (term.monomial & blocks).empty(); };
        for (; power > 1 && !sum[0].element->terms.empty(); --power) {
            auto& terms = sum[0].element->terms;
            if (!layout.exponent(blocks, x) && std::all_of(terms.begin(), terms.end(), slides)) break;
            sum[0].generator = x;
            sum[0].power = 1;
            sum = {{collect(std::move(sum)), nullptr, -1, 0}};
        }
        sum[0].generator = x;
        sum[0].power = power;
    }

    Shared collect(Pendings pendings) {
        std::unique_ptr<Sums> sums;
        if (spare.empty()) {
            sums = std::make_unique<Sums>(pool);
            sums->mixed = ring.mixes_pieces();
        } else {
            sums = std::move(spare.back());
            spare.pop_back();
        }
        sums->table.expect(pendings.empty() ? 0 : pendings[0].element->terms.size());
        Shared partial;
        for (const Pending& pending : pendings) {
            const Scale& scale = pending.scale ? pending.scale->value : Ring::UNIT;
            uint32_t poles = pending.scale ? pending.scale->poles : 0;
            for (auto& term : pending.element->terms) {
                if (pending.generator < 0) {
                    link(*sums, term.monomial, term.poles + poles, term.value, scale, 0, 1);
                    continue;
                }
                multiply(*sums, term, pending.generator, pending.power, poles, scale.low, scale.unit_sign());
                if (!depth && memo_bytes() > max_memo) {  // the links point into the memo, so add them up first
                    partial = finish(*sums);
                    memo = {};
                    memo_arena.clear();
                    memo_pool.trim();
                    for (auto& t : partial->terms) link(*sums, t.monomial, t.poles, t.value, Ring::UNIT, 0, 1);
                }
            }
        }
        Shared result = finish(*sums);
        spare.push_back(std::move(sums));
        return result;
    }

    Shared finish(Sums& sums) {
        enter_all(sums);
        auto result = std::make_shared<Element>(pool);
        result->terms.reserve(sums.table.items.size());
        for (const Sum& sum : sums.table.items) {
            auto keep = [&](uint32_t poles, const Value& value) {
                result->terms.push_back({sum.monomial, poles, value});
            };
            if (sums.mixed) {
                if (ring.work >= next_pause) pause();
                ring.add_up(sum.first, result->arena, pool.limit, keep);
            } else if (Value value = add_up(sum, result->arena); !value.is_zero()) {
                keep(sum.first->poles, value);
            }
        }
        pool_peak = std::max(pool_peak, pool.in_use);
        ring.work += 200;
        sums.table.clear();
        sums.links.clear();
        return result;
    }

    Value add_up(const Sum& sum, Arena& arena) {
        if (ring.work >= next_pause) pause();
        return ring.sum(sum.first, arena, pool.limit);
    }

    void link(Sums& sums, const Key& monomial, uint32_t poles, const Value& source, const Scale& factor, int64_t shift,
              int32_t sign) {
        int64_t low = ring.place(source.low + factor.low + shift, sign);
        uint64_t tag = sums.mixed ? 0 : ring.tag(low, poles);
        Summand* summand =
            new (sums.links.template take<Summand>(1)) Summand{&source, &factor, nullptr, low, sign, poles};
        if (!sums.table.is_large()) return enter(sums, monomial, tag, summand);
        PREFETCH(sums.table.slot_of(monomial, tag));
        Sum& oldest = sums.announced[sums.waiting % sums.announced.size()];
        if (sums.waiting++ >= sums.announced.size()) enter(sums, oldest.monomial, oldest.tag, oldest.first);
        oldest = {monomial, tag, summand};
    }
    void enter(Sums& sums, const Key& monomial, uint64_t tag, Summand* summand) {
        summand->next = std::exchange(sums.table.get(monomial, tag).first, summand);
        if (sums.table.items.size() > max_terms) throw Exceeded{"terms"};
    }
    void enter_all(Sums& sums) {
        for (size_t i = std::min(std::exchange(sums.waiting, 0), sums.announced.size()); i--;)
            enter(sums, sums.announced[i].monomial, sums.announced[i].tag, sums.announced[i].first);
    }

    // Link term * x^power. The power is 1 unless x slides into place.
    void multiply(Sums& sums, const Term<Value>& term, int x, int64_t power, uint32_t poles, int64_t shift,
                  int32_t sign) {
        const Generator& generator = generators[x];
        poles += term.poles;
        if ((term.monomial & generator.blocks).empty()) {
            for (const Skew& skew : generator.passes) {
                int64_t swaps = power * layout.exponent(term.monomial, skew.generator);
                shift += swaps * skew.shift;
                if (skew.negative && swaps & 1) sign = -sign;
            }
            return link(sums, term.monomial + layout.power(x, power), poles, term.value, Ring::UNIT, shift, sign);
        }
        // The term is a multiple of rest * key, where `rest` skew-commutes with all that is smaller than it in key * x.
        Key key = term.monomial & generator.keeps, rest = term.monomial - key;
        Factor product = entry(key, x);
        int top = 0;
        for (int z : generator.drops) {
            int64_t exponent = layout.exponent(rest, z);
            if (!exponent) continue;
            for (; top < z; ++top) slope[top] = odd[top] = 0;
            for (const Skew& skew : generators[z].below) {
                slope[skew.generator] += exponent * skew.shift;
                odd[skew.generator] += exponent * skew.negative;
            }
        }
        for (const Part* part = product.begin; part != product.end; ++part) {
            int64_t moved = 0, swaps = 0;
            for (int y = 0; y < top; ++y) {
                int64_t change = layout.exponent(part->monomial, y) - layout.exponent(key, y);
                moved += change * slope[y];
                swaps += change * odd[y];
            }
            link(sums, rest + part->monomial, poles + part->poles, term.value, part->value, shift + moved,
                 swaps & 1 ? -sign : sign);
        }
    }

    // key * x, from the product of its last power with x.
    Factor entry(const Key& key, int x) {
        if (Entry* known = memo.find(key, x)) return known->factor;
        if (++depth > 300) throw Unsupported{};
        int last = layout.last(key, layout.size() - 1);
        Entry* rule = last < 0 ? nullptr : rules.find(layout.power(last, 1), x);
        Factor product;
        if (!rule) {
            product = to_factor(*single(key + layout.power(x, 1)), memo_arena);
        } else if (key == rule->monomial) {
            product = rule->factor;
        } else {
            int64_t power = layout.exponent(key, last);
            bool alone = key == layout.power(last, power);
            if (alone) power = power <= 32 || memo.find(key - rule->monomial, x) ? 1 : power / 2;
            Key tail = layout.power(last, power);
            product = to_factor(*times(single(key - tail), entry(tail, x)), memo_arena);
            if (alone) backwards(product);
        }
        --depth;
        return memo.get(key, x).factor = product;
    }
};

}  // namespace qhaar

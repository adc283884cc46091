// Faugere's F4 for words: in each round, all overlaps and relations of the lowest degree are reduced and eliminated.
#pragma once

#include <map>

#include "echelon.hpp"
#include "overlaps.hpp"
#include "tables.hpp"

namespace qhaar::f4 {

struct Bounds {
    uint64_t rules, terms, bytes;
};

// For each round, the overlaps and relations that gave rules. Other images of the field need only these.
using Plan = std::vector<std::vector<Overlap>>;

template <class Ring>
class F4 {
    using Scalar = typename Ring::Scalar;

  public:
    Ring ring;
    Meter meter;
    Basis<Ring> basis;
    Plan plan;
    std::vector<Scalar> divisors;  // the leading coefficients, before they were made 1
    bool trivial = false;          // whether 1 = 0
    Degree degree = 0;             // all overlaps below it join

    // The relations are homogeneous for `grading`, whose sums are taken modulo 2^31 - 1.
    F4(const Ring& given, const Order& order, std::vector<uint64_t> grading, Bounds bounds)
        : ring(given), basis(order), grading(std::move(grading)), bounds(bounds), accumulator(basis.store, ring),
          tables(basis, accumulator, ring, meter), echelon(basis, accumulator, ring, meter) {}

    void add_relation(Spelt<Ring> relation) {
        relation.finish();
        Degree highest = 0;
        for (auto& product : relation.products) highest = std::max(highest, basis.order.weight(product.letters()));
        if (!relation.products.empty()) waiting.emplace(highest, uint32_t(relations.size()));
        relations.push_back(std::move(relation));
    }

    // Takes the relations for rules whose overlaps are known to join up to this degree.
    void assume_joined(Degree up_to) {
        complete(0);
        known = {up_to, uint32_t(basis.rules.size())};
        degree = 0;
    }

    // Relations are taken whatever their degree.
    void complete(Degree max_degree) {
        while (!trivial) {
            Degree lowest = waiting.empty() ? NEVER : waiting.begin()->first;
            if (degree > max_degree && lowest == NEVER) return;
            Degree now = degree > max_degree ? lowest : std::min(degree, lowest), next = degree;
            std::vector<Overlap> work;
            for (auto [it, end] = waiting.equal_range(now); it != end; ++it) work.push_back({it->second, NONE, 0});
            bool with_overlaps = now == degree && now <= max_degree;
            if (with_overlaps) {
                uint32_t old = std::max(joined[now], now <= known.first ? known.second : 0);
                next = find_overlaps(basis, now, meter, [&](Overlap overlap) {
                    if (std::max(overlap.first, overlap.second) >= old) work.push_back(overlap);
                    return true;
                });
            }
            eliminate(work, now, now >= max_degree);
            if (with_overlaps) joined[now] = uint32_t(basis.rules.size());
            waiting.erase(now);
            degree = next;
            adopt();
        }
    }

    // Whether all the other overlaps are seen to join, within this much work.
    bool is_confluent(uint64_t budget) {
        meter.budget = budget == NEVER ? NEVER : meter.work + budget;
        meter.next = 0;
        bool joins = true;
        try {
            for (Degree now = degree; joins && !trivial && now != NEVER;) {
                shown = now;
                std::vector<Overlap> work;
                auto flush = [&] {
                    joins = all_vanish(work);
                    work.clear();
                    return joins;
                };
                size_t batch = 16;
                now = find_overlaps(basis, now, meter, [&](Overlap overlap) {
                    work.push_back(overlap);
                    return work.size() < batch || (batch *= 4, flush());
                });
                if (joins) flush();
            }
        } catch (OutOfBudget) {
            joins = false;
            abandon_row();
        } catch (Exceeded) {
            joins = false;
            abandon_row();
        }
        meter.budget = NEVER;
        return joins;
    }

    void replay(const Plan& given) {
        for (auto& round : given) {
            rows = round.size();
            for (const Overlap& overlap : round) {
                size_t most = overlap.second == NONE ? relations.size() : basis.rules.size();
                if (overlap.first >= most || (overlap.second != NONE && !fits(overlap))) throw Unlucky{};
                residue(&overlap, &overlap + 1);
                if (row.empty()) throw Unlucky{};
                echelon.lead(row);
                insert(overlap);
            }
            echelon.finish();
            adopt();
        }
    }

    // After an exception, brings back the state at the end of the last round.
    void recover() {
        meter.budget = NEVER;
        echelon.clear();
        useful.clear();
        divisors.resize(adopted_divisors);
        renormalize();
    }

    struct Progress {
        Degree degree;
        size_t rules, rows, columns;
    };
    Progress progress() const {
        return {shown, basis.live.size() + echelon.pivots.size(), rows + tables.size(), basis.store.cells.size()};
    }

    void check_memory() const {
        if (bytes() > bounds.bytes) throw Exceeded{"result"};
    }

  private:
    std::vector<uint64_t> grading;
    Bounds bounds;
    Accumulator<Ring> accumulator;
    Tables<Ring> tables;
    Echelon<Ring> echelon;
    std::vector<Spelt<Ring>> relations;       // those that were given, and rules that were displaced
    std::multimap<Degree, uint32_t> waiting;  // relations by their degree
    std::map<Degree, uint32_t> joined;        // for a degree, the overlaps among so many first rules are done
    std::pair<Degree, uint32_t> known{0, 0};  // the same for all degrees up to one
    std::vector<Overlap> useful;
    std::vector<Product<Ring>> products;
    Row<Ring> row;
    size_t terms = 0, rows = 0, adopted_divisors = 0;
    Degree shown = 0, heaviest_left = 0;
    uint64_t zeros = 0, typical_work = 0;  // how many rows vanished in a run, and what one row costs

    size_t bytes() const {
        return tables.bytes() + basis.store.bytes() + basis.trie.bytes() + 2 * sizeof(Product<Ring>) * (terms + echelon.terms);
    }

    bool fits(const Overlap& overlap) const {
        return overlap.second < basis.rules.size() && overlap.shared < basis.rules[overlap.first].left.size() &&
               overlap.shared < basis.rules[overlap.second].left.size();
    }

    uint64_t grade(Letters word) const {
        uint64_t total = 0;
        for (Letter x : word) total += grading[x];
        return total;
    }

    uint64_t grade(const Overlap& overlap) const {
        uint64_t total = overlap.second == NONE ? grade(relations[overlap.first].products[0].letters())
                                                : grade(basis.rules[overlap.first].left) + grade(after(overlap));
        return total % 0x7FFFFFFF;
    }

    Letters after(const Overlap& overlap) const {
        Letters left = basis.rules[overlap.second].left;
        return {left.begin() + overlap.shared, left.end()};
    }

    // Sorts the work by grade, and calls `block` for each range of one grade until it says no.
    template <class Block>
    bool by_blocks(std::vector<Overlap>& work, Block block) {
        std::vector<std::pair<uint64_t, Overlap>> graded;
        for (const Overlap& o : work)
            graded.push_back({grade(o), o});
        std::stable_sort(graded.begin(), graded.end(), [](auto& a, auto& b) { return a.first < b.first; });
        for (size_t begin = 0, end = 0; begin < work.size(); begin = end) {
            for (; end < work.size() && graded[end].first == graded[begin].first; ++end) work[end] = graded[end].second;
            if (!block(work.data() + begin, work.data() + end)) return false;
        }
        return true;
    }

    // Sets `row` to what is left of one overlap or relation, or of a random combination of several.
    void residue(const Overlap* begin, const Overlap* end) {
        if (tables.bytes() > bounds.bytes / 2) tables.forget();
        products.clear();
        for (const Overlap* overlap = begin; overlap != end; ++overlap) {
            size_t first = products.size();
            if (overlap->second == NONE) {
                auto& given = relations[overlap->first].products;
                products.insert(products.end(), given.begin(), given.end());
            } else {
                const Rule<Ring>& rule = basis.rules[overlap->first];
                Letters left = rule.left, rest = after(*overlap);
                Node before = basis.store.find({left.begin(), left.end() - overlap->shared});
                for (auto& term : rule.right) products.push_back({rest.end(), uint32_t(rest.size()), 0, term.word, term.value});
                for (auto& p : basis.spelt(overlap->second).products)
                    products.push_back({p.end, p.length, 0, before, ring.negative(p.value)});
            }
            if constexpr (Ring::SAMPLED)
                if (overlap != begin)
                    for (auto scale = ring.random(); first < products.size(); ++first)
                        products[first].value = ring.product(products[first].value, scale);
        }
        sort_by_ending(products);
        tables.normalize(products, row);
        echelon.reduce(row);
    }

    // Most rows vanish, and one random combination shows that for many. The longer the run of zeros, the more are tried.
    size_t group_size() const { return Ring::SAMPLED && typical_work > 300 ? std::max<size_t>(1, zeros / 2) : 1; }

    // Gives the first from `next` on that does not vanish, with its residue in `row`.
    const Overlap* next_useful(const Overlap* next, const Overlap* end) {
        while (next != end) {
            size_t size = std::min(group_size(), size_t(end - next));
            uint64_t before = meter.work;
            residue(next, next + size);
            if (size == 1) typical_work = (7 * typical_work + meter.work - before) / 8;
            if (row.empty()) {
                zeros += size;
                next += size;
            } else {
                zeros = size / 2;
                if (size == 1) break;
            }
        }
        return next;
    }

    bool all_vanish(std::vector<Overlap>& work) {
        rows = work.size();
        return by_blocks(work, [&](const Overlap* begin, const Overlap* end) { return next_useful(begin, end) == end; });
    }

    void abandon_row() {
        row.clear();
        accumulator.forget();
        for (auto& cell : basis.store.cells) cell.place = 0;
    }

    void eliminate(std::vector<Overlap>& work, Degree now, bool is_last) {
        shown = now;
        rows = work.size();
        by_blocks(work, [&](const Overlap* next, const Overlap* end) {
            size_t older = tables.size();
            std::vector<std::pair<Overlap, Row<Ring>>> postponed;
            for (; (next = next_useful(next, end)) != end; ++next) {
                echelon.lead(row);
                if (ring.complexity(row.back().value))
                    postponed.emplace_back(*next, row);
                else
                    insert(*next);
            }
            insert_simplest(postponed);
            // No other block has words of this grade, and no later round will ask for them.
            if (is_last && tables.terms > 1 << 22 && tables.size() > older) tables.forget(older, now);
            return true;
        });
        echelon.finish();
    }

    // A pivot with parameters becomes an assumption and a denominator, so the simplest goes first.
    void insert_simplest(std::vector<std::pair<Overlap, Row<Ring>>>& candidates) {
        std::multimap<uint64_t, size_t> queue;
        for (size_t i = 0; i < candidates.size(); ++i) queue.emplace(ring.complexity(candidates[i].second.back().value), i);
        while (!queue.empty()) {
            auto [expected, i] = *queue.begin();
            queue.erase(queue.begin());
            std::swap(row, candidates[i].second);
            echelon.reduce(row);
            if (row.empty()) continue;
            echelon.lead(row);
            if (uint64_t actual = ring.complexity(row.back().value); actual > expected) {
                std::swap(row, candidates[i].second);
                queue.emplace(actual, i);
            } else {
                insert(candidates[i].first);
            }
        }
    }

    void insert(const Overlap& origin) {
        echelon.insert(row);
        divisors.push_back(row.back().value);
        useful.push_back(origin);
        if (basis.live.size() + echelon.pivots.size() > bounds.rules) throw Exceeded{"rules"};
        if (terms + echelon.terms > bounds.terms) throw Exceeded{"terms"};
    }

    // Makes rules of the pivots.
    void adopt() {
        if (useful.empty()) return;
        plan.push_back(std::exchange(useful, {}));
        adopted_divisors = divisors.size();
        Store& store = basis.store;
        const size_t older = basis.live.size();
        std::vector<Node> lefts;
        Degree lowest = NEVER;
        for (auto& pivot : echelon.pivots) {
            Rule<Ring> rule{{}, store.weight(pivot.word), std::move(pivot.right), nullptr};
            store.spell(pivot.word, rule.left);
            lowest = std::min(lowest, rule.degree);
            heaviest_left = std::max(heaviest_left, rule.degree);
            terms += rule.right.size();
            lefts.push_back(pivot.word);
            basis.live.push_back(uint32_t(basis.rules.size()));
            basis.rules.push_back(std::move(rule));
        }
        echelon.clear();
        degree = std::min(degree, lowest + 1);
        if (!lowest) {
            trivial = true;
            basis.live.clear();
            return;
        }
        // Unless the degree fell, no word holds a new left side without being it, and the tables can be kept.
        if (!basis.order.graded() || lowest < std::max(heaviest_left, store.heaviest)) return displace();
        basis.index(false);
        for (size_t i = 0; i < lefts.size(); ++i) tables.define(lefts[i], basis.rules[basis.live[older + i]].right);
        for (size_t i = 0; i < older; ++i)
            if (Rule<Ring>& rule = basis.rules[basis.live[i]]; rule.degree == lowest && tables.refresh(rule.right))
                rule.spelt.reset();
        tables.refresh_entries(lowest);
    }

    // Rules whose left sides are no longer minimal become relations again.
    void displace() {
        for (uint32_t number : basis.index(true)) {
            Rule<Ring>& rule = basis.rules[number];
            Spelt<Ring> relation;
            for (Letter x : rule.left) relation.letters.push_back(x);
            relation.close(0, ring.negative(ring.one()));
            for (auto& term : rule.right) {
                size_t start = relation.letters.size();
                basis.store.spell(term.word, relation.letters);
                relation.close(start, term.value);
            }
            add_relation(std::move(relation));
            rule.right = {};
            rule.spelt.reset();
        }
        renormalize();
    }

    // Starts the store and the tables anew.
    void renormalize() {
        for (uint32_t number : basis.live) basis.spelt(number);
        tables.forget();
        basis.store.clear();
        accumulator.forget();
        terms = heaviest_left = 0;
        for (uint32_t number : basis.live) {
            Rule<Ring>& rule = basis.rules[number];
            tables.normalize(rule.spelt->products, rule.right);
            rule.spelt.reset();
            terms += rule.right.size();
            heaviest_left = std::max(heaviest_left, rule.degree);
        }
    }
};

}  // namespace qhaar::f4

// Knuth-Bendix completion of equations between two words, which needs no coefficients.
//
// Each pass builds the automaton of the left sides, and joins the new overlaps up to a degree that hold no third left
// side. The degree rises once a pass finds nothing. Of many equations only the shortest become rules, since those make
// most of the others needless.
#pragma once

#include <algorithm>
#include <vector>

#include "../f4/words/word.hpp"

namespace qhaar::monoid {

using f4::Degree, f4::Letter, f4::Meter, f4::NEVER, f4::Order, f4::Word;

struct Rule {
    Word left, right;
    Degree degree = 0, joined = 0;  // its overlaps with older rules are known to join up to `joined`
};

class Completion {
  public:
    std::vector<Rule> rules, equations;

    Completion(const Order& order, Meter& meter) : order(order), meter(meter), letters(order.size()) { index(); }

    // Makes rules of all equations, and takes their overlaps up to a degree as joined.
    void begin(Degree known) {
        while (!equations.empty()) adopt();
        for (Rule& rule : rules) rule.joined = known;
    }

    void restore(std::vector<Rule>&& earlier) {
        rules = std::move(earlier);
        equations = {};
        index();
    }

    // Returns a lower bound for the next degree that has overlaps, or NEVER.
    Degree complete(Degree degree) {
        for (;; adopt()) {
            Degree next = overlaps(degree, [&](Rule&& found) { return equations.push_back(std::move(found)), true; });
            for (Rule& rule : rules) rule.joined = std::max(rule.joined, degree);
            if (equations.empty()) return next;
        }
    }

    bool is_confluent() {
        bool joins = true;
        overlaps(NEVER - 1, [&](Rule&&) { return joins = false; });
        return joins;
    }

    void reduce(Word& word) {
        unread.assign(word.rbegin(), word.rend());
        word.clear();
        states.assign(1, 0);
        uint64_t steps = 0;
        for (; !unread.empty(); ++steps) {
            const uint32_t state = moves[states.back() * letters + unread.back()];
            word.push_back(unread.back());
            unread.pop_back();
            if (!(state & MATCH)) {
                states.push_back(state);
                continue;
            }
            const Rule& rule = rules[state ^ MATCH];
            word.resize(word.size() - rule.left.size());
            states.resize(word.size() + 1);
            unread.insert(unread.end(), rule.right.rbegin(), rule.right.rend());
        }
        meter.spend(steps + 10);
    }

  private:
    static constexpr uint32_t MATCH = 1u << 31;
    const Order& order;
    Meter& meter;
    const size_t letters;
    std::vector<uint32_t> moves, depths, states;  // a move is a state, or MATCH and the number of a rule
    Word unread;

    // Builds the automaton of Aho and Corasick. A rule whose left side holds another becomes an equation again.
    void index() {
        moves.assign(letters, 0);
        depths.assign(1, 0);
        for (uint32_t number = 0; number < rules.size(); ++number) {
            const Word& left = rules[number].left;
            size_t slot = left[0];
            for (size_t k = 1; k < left.size() && !(moves[slot] & MATCH); slot = moves[slot] * letters + left[k++])
                if (!moves[slot]) {
                    moves[slot] = uint32_t(depths.size());
                    depths.push_back(uint32_t(k));
                    moves.resize(moves.size() + letters);
                }
            if (moves.size() >= MATCH) throw f4::Exceeded{"rules"};
            if (!(moves[slot] & MATCH)) moves[slot] = MATCH | number;
        }
        std::vector<uint32_t> numbers(rules.size(), MATCH);  // the new number of each rule that stays
        std::vector<std::pair<uint32_t, uint32_t>> queue{{0, 0}};  // a state, and its longest proper ending
        for (size_t next = 0; next < queue.size(); ++next)
            for (size_t x = 0; x < letters; ++x) {
                auto [state, ending] = queue[next];
                uint32_t &move = moves[state * letters + x], shorter = state ? moves[ending * letters + x] : 0;
                if (!move || shorter & MATCH) move = shorter;
                else if (move & MATCH) numbers[move ^ MATCH] = 0;
                else queue.emplace_back(move, shorter);
            }
        uint32_t kept = 0;
        for (size_t number = 0; number < rules.size(); ++number)
            if (numbers[number] == MATCH) equations.push_back(std::move(rules[number]));
            else if ((numbers[number] = kept++) != number) rules[kept - 1] = std::move(rules[number]);
        if (kept < rules.size())
            for (uint32_t& move : moves) move = move & MATCH ? MATCH | numbers[move ^ MATCH] : move;
        rules.resize(kept);
        meter.spend(4 * moves.size());
    }

    // Reduces and orients an equation, and returns whether its sides differ.
    bool orient(Rule& equation) {
        reduce(equation.left), reduce(equation.right);
        if (equation.left == equation.right) return false;
        if (order.less(equation.left, equation.right)) equation.left.swap(equation.right);
        equation.degree = order.weight(equation.left), equation.joined = 0;
        return true;
    }

    void adopt() {
        std::vector<Rule> waiting;
        for (Rule& equation : std::exchange(equations, {}))
            if (orient(equation)) waiting.push_back(std::move(equation));
        auto is_less = [&](const Rule& a, const Rule& b) {
            return a.left == b.left ? order.less(a.right, b.right) : order.less(a.left, b.left);
        };
        std::sort(waiting.begin(), waiting.end(), is_less);
        const size_t older = rules.size();
        for (Rule& equation : waiting)
            if (rules.size() > older && equation.left == rules.back().left)
                equations.push_back({std::move(equation.right), rules.back().right});
            else
                (rules.size() < 2 * older + 200 ? rules : equations).push_back(std::move(equation));
        if (!waiting.empty()) index();
    }

    // Gives `found` each new overlap up to a degree that does not join, for as long as it returns true.
    template <class Found>
    Degree overlaps(Degree degree, Found found) {
        struct Path {
            uint32_t state, length;  // the length is that of what follows the first left side
            Degree weight;
        };
        std::vector<Path> paths;
        Degree next = NEVER;
        Rule equation;
        for (const Rule& first : rules) {
            uint32_t start = 0;
            for (size_t k = 1; k < first.left.size() && first.degree < degree; ++k)
                start = moves[start * letters + first.left[k]];
            if (first.degree >= degree) next = std::min(next, first.degree + 1);
            for (paths.assign(start != 0, {start, 0, first.degree}); !paths.empty(); meter.spend(letters)) {
                const Path path = paths.back();
                paths.pop_back();
                for (size_t x = 0; x < letters; ++x) {
                    const uint32_t state = moves[path.state * letters + x], length = path.length + 1;
                    const Degree weight = path.weight + order.weights[x];
                    if ((state & MATCH ? rules[state ^ MATCH].left.size() : depths[state]) <= length) continue;
                    if (weight > degree) next = std::min(next, weight);
                    else if (!(state & MATCH)) paths.push_back({state, length, weight});
                    else if (weight > std::min(first.joined, rules[state ^ MATCH].joined)) {
                        const Rule& second = rules[state ^ MATCH];
                        const auto before = ptrdiff_t(first.left.size() + length - second.left.size());
                        equation.left = first.right;
                        equation.left.insert(equation.left.end(), second.left.end() - length, second.left.end());
                        equation.right.assign(first.left.begin(), first.left.begin() + before);
                        equation.right.insert(equation.right.end(), second.right.begin(), second.right.end());
                        if (orient(equation) && !found(Rule(equation))) return next;
                    }
                }
            }
        }
        return next;
    }
};

}  // namespace qhaar::monoid

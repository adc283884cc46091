// Products and commutators of rows.
//
// On a qubit the planes add modulo 2, with a power of i. On a mode with the letters u < d, the only product that is a
// sum is d u = 1 - u d, so that two monomials give one term for each subset of the modes in which d meets u.
#pragma once

#include "../job.hpp"
#include "sums.hpp"

namespace qhaar::bits {

struct Summand {
    const Element *left, *right;
    bool is_commutator;
};

template <int WIDTH, int LIMBS>
class Products {
  public:
    Products(Element& result, const Job& job, bool is_large)
        : result(result), job(job), sums(result, is_large), modes(width()), odd(width()), qubits(width()),
          current(size_t(sums.stride())), key(size_t(sums.key_size())), value(limbs()), doubled(limbs()) {
        for (size_t k = 0; k < result.frame.size(); ++k) {
            flip((result.frame[k].is_mode ? modes : qubits).data(), int(k) + 1);
            if (result.frame[k].is_odd) flip(odd.data(), int(k) + 1);
        }
    }

    void add(const Summand& summand) {
        const bool is_left = summand.left->rows >= summand.right->rows;  // whether the longer operand is the left one
        const Element& longer = *(is_left ? summand.left : summand.right);
        prepare(*(is_left ? summand.right : summand.left), summand.is_commutator);
        const std::vector<int> moves = moves_of(longer);
        size_t done = 0;
        longer.each_row([&](const Word* row) {
            load(row, longer, moves, current.data());
            if (summand.is_commutator) commute_all(!is_left);
            else
                for (size_t k = 0; k < count; ++k) multiply(shorter(k), is_left);
            work += 50 + (summand.is_commutator ? 0 : 2 * count);
            if (++done, work > PAUSE) pause(100 * done / longer.rows);
        });
    }

    void finish() {
        sums.finish(result);
        if (result.rows > job.terms && result.count() > job.terms) throw Exceeded{"terms"};
    }

  private:
    Element& result;
    const Job& job;
    Sums<WIDTH, LIMBS> sums;
    Words modes, odd, qubits, current, key, value, doubled;
    Words table;  // each row of the shorter operand, then the sites above and below an odd number of its odd sites
    size_t count = 0;
    std::vector<std::vector<uint32_t>> on_site;
    std::vector<uint32_t> odd_rows;
    std::vector<int> meetings;
    uint64_t work = 0;

    int width() const { return sums.width(); }
    int limbs() const { return sums.limbs(); }
    Word* shorter(size_t k) { return &table[k * size_t(sums.stride() + 2 * width())]; }
    Word support(const Word* row, int w) const { return (row[w] | row[width() + w]) & ~Word(w == 0); }
    Word odd_sites(const Word* row, int w) const { return (row[w] ^ row[width() + w]) & odd[w]; }

    bool is_odd(const Word* row) const {
        Word all = 0;
        for (int w = 0; w < width(); ++w) all ^= odd_sites(row, w);
        return __builtin_parityll(all);
    }

    void pause(size_t percent) {
        work = 0;
        if (sums.rows / 8 > job.terms) throw Exceeded{"terms"};
        if (sums.rows * size_t(sums.stride()) * sizeof(Word) > job.result) throw Exceeded{"result"};
        job.tell(percent);
    }

    // The bit in the result for each bit of an operand, or nothing if they are the same.
    std::vector<int> moves_of(const Element& operand) const {
        std::vector<int> moves(operand.frame.size() < result.frame.size());
        for (size_t k = 0, place = 0; k < operand.frame.size() && !moves.empty(); ++k) {
            while (result.frame[place].id != operand.frame[k].id) ++place;
            moves.push_back(int(place) + 1);
        }
        return moves;
    }

    void load(const Word* row, const Element& operand, const std::vector<int>& moves, Word* target) const {
        const int own = operand.width();
        for (int w = 0; w < 2 * width(); ++w) target[w] = moves.empty() ? row[w] : 0;
        for (int w = 0; w < 2 * own && !moves.empty(); ++w)
            each_bit(row[w], 64 * (w % own), [&](int bit) { flip(target + w / own * width(), moves[bit]); });
        if (result.has_parameters) target[2 * width()] = row[2 * own];
        resize(row + operand.key_size(), operand.limbs, target + sums.key_size(), limbs());
    }

    void prepare(const Element& operand, bool is_commutator) {
        table.assign(operand.rows * size_t(sums.stride() + 2 * width()), 0);
        on_site.assign(result.frame.size() + 1, {});
        odd_rows.clear();
        count = 0;
        const std::vector<int> moves = moves_of(operand);
        operand.each_row([&](const Word* given) {
            Word *row = shorter(count), *above = row + sums.stride(), *below = above + width(), carry = 0;
            load(given, operand, moves, row);
            for (int w = 0; w < width(); ++w) {
                Word sites = odd_sites(row, w), parities = sites;
                for (int shift = 1; shift < 64; shift *= 2) parities ^= parities << shift;
                parities ^= carry;
                above[w] = parities ^ sites;
                below[w] = is_odd(row) ? ~parities : parities;
                carry = Word(int64_t(parities) >> 63);
                if (is_commutator) each_bit(support(row, w), 64 * w, [&](int bit) { on_site[bit].push_back(count); });
            }
            if (is_odd(row)) odd_rows.push_back(uint32_t(count));
            ++count;
        });
    }

    // Two monomials that share no site commute, unless both are odd.
    void commute_all(bool is_negative) {
        auto first_shared = [&](const Word* other) {
            for (int w = 0; w < width(); ++w)
                if (Word both = support(current.data(), w) & support(other, w)) return 64 * w + __builtin_ctzll(both);
            return 0;
        };
        for (int w = 0; w < width(); ++w)
            each_bit(support(current.data(), w), 64 * w, [&](int bit) {
                work += 4 * on_site[bit].size();
                for (uint32_t k : on_site[bit])
                    if (first_shared(shorter(k)) == bit) commute(shorter(k), is_negative);
            });
        if (!odd_rows.empty() && is_odd(current.data()))
            for (uint32_t k : odd_rows)
                if (!first_shared(shorter(k))) commute(shorter(k), is_negative);
    }

    bool vanishes(const Word* x, const Word* y) const {
        Word twice = 0;
        for (int w = 0, n = width(); w < n; ++w)
            twice |= modes[w] & ((x[w] & ~x[n + w] & y[w]) | (x[n + w] & y[n + w] & ~y[w]));
        return twice;
    }

    Word meeting(const Word* x, const Word* y, int w) const {
        return modes[w] & ~x[w] & x[width() + w] & y[w] & ~y[width() + w];
    }

    // Whether the sign changes as the factors of the two rows pass, the current one being on the left or not.
    bool passes(const Word* other, bool is_left) const {
        const Word* passed = other + sums.stride() + (is_left ? 0 : width());
        Word all = 0;
        for (int w = 0; w < width(); ++w) all ^= odd_sites(current.data(), w) & passed[w];
        return __builtin_parityll(all);
    }

    // Writes the key of the product with no u d for any meeting, lists those, and returns whether it is negative.
    bool join(const Word* x, const Word* y) {
        int turns = int(x[0] & 1) + int(y[0] & 1);
        meetings.clear();
        for (int w = 0, n = width(); w < n; ++w) {
            Word a = x[w], b = x[n + w], c = y[w], d = y[n + w], on = qubits[w];
            key[w] = ((a ^ c) & on) | ((a | (c & ~b)) & modes[w]);
            key[n + w] = ((b ^ d) & on) | ((d | (b & ~c)) & modes[w]);
            if (Word differ = ((a & d) ^ (b & c)) & on) {  // each gives i or -i
                Word backwards = differ & (key[w] ^ key[n + w] ^ (a & d));
                turns += popcount(differ) + 2 * __builtin_parityll(backwards);
            }
            each_bit(meeting(x, y, w), 64 * w, [&](int bit) { meetings.push_back(bit); });
        }
        key[0] |= Word(turns & 1);
        if (result.has_parameters) key[2 * width()] = x[2 * width()] + y[2 * width()];
        return turns & 2;
    }

    void multiply_coefficients(const Word* other) {
        const Word *a = &current[sums.key_size()], *b = other + sums.key_size();
        for (int k = 0; k < limbs(); ++k) value[k] = 0;
        for (int j = 0; j < limbs(); ++j) {
            unsigned __int128 carry = 0;
            for (int k = j; k < limbs(); ++k, carry >>= 64)
                value[k] = Word(carry += (unsigned __int128)a[j] * b[k - j] + value[k]);
        }
    }

    void add_term(bool is_negative, int times) {
        if (times == 2)
            for (int k = 0; k < limbs(); ++k) doubled[k] = value[k] << 1 | (k ? value[k - 1] >> 63 : 0);
        if (times) sums.add(key.data(), (times == 2 ? doubled : value).data(), is_negative);
        work += 20;
    }

    // Adds the term of each subset of the meetings. That of all of them is taken `last` times.
    void expand(bool is_negative, int last) {
        if (meetings.empty()) return add_term(is_negative, last);
        if (meetings.size() > 40 || (Word(1) << meetings.size()) / 8 > job.terms) throw Exceeded{"terms"};
        const Word all = (Word(1) << meetings.size()) - 1;
        for (Word step = 0;; is_negative = !is_negative) {
            add_term(is_negative, (step ^ step >> 1) == all ? last : 1);  // a Gray code
            if (step++ == all) return;
            int bit = meetings[__builtin_ctzll(step)];
            flip(key.data(), bit);
            flip(key.data() + width(), bit);
        }
    }

    void multiply(const Word* other, bool is_left) {
        const Word *x = is_left ? current.data() : other, *y = is_left ? other : current.data();
        if (vanishes(x, y)) return;
        multiply_coefficients(other);
        expand(join(x, y) != passes(other, is_left), 1);
    }

    // If neither product is 0, they have one monomial in common: that with u d for all meetings.
    void commute(const Word* other, bool is_negative) {
        const Word* own = current.data();
        const bool forward = !vanishes(own, other), backward = !vanishes(other, own);
        Word differ = 0, met = 0, met_back = 0;
        for (int w = 0, n = width(); w < n; ++w) {
            Word there = meeting(own, other, w), back = meeting(other, own, w);
            differ ^= (((own[w] & other[n + w]) ^ (own[n + w] & other[w])) & qubits[w]) ^ there ^ back;
            met |= there;
            met_back |= back;
        }
        const bool passed = passes(other, true), passed_back = passes(other, false);
        const int last = !forward || !backward ? 1 : 2 * (__builtin_parityll(differ) ^ passed ^ passed_back);
        const bool has_forward = forward && (met || last), has_backward = backward && (met_back || !forward);
        if (has_forward || has_backward) multiply_coefficients(other);
        if (has_forward) expand(join(own, other) ^ passed ^ is_negative, last);
        if (has_backward) expand(join(other, own) ^ passed_back ^ !is_negative, !forward);
    }
};

template <int WIDTH, int LIMBS>
void add_up(const std::vector<Summand>& summands, const Job& job, Element& result) {
    double pairs = 0;
    for (const Summand& summand : summands) pairs += double(summand.left->rows) * double(summand.right->rows);
    Products<WIDTH, LIMBS> products(result, job, pairs > 20'000);
    for (const Summand& summand : summands) products.add(summand);
    products.finish();
}

template <int WIDTH>
void add_up(const std::vector<Summand>& summands, const Job& job, Element& result) {
    auto add = result.limbs == 1 ? add_up<WIDTH, 1> : result.limbs == 2 ? add_up<WIDTH, 2> : add_up<WIDTH, 0>;
    add(summands, job, result);
}

// The sum of products and commutators. Each product of two coefficients fits the limbs, and a sum is checked.
inline Element sum_of(const std::vector<Summand>& summands, const Job& job) {
    Element shape;
    for (const Summand& summand : summands) {
        for (const Element* operand : {summand.left, summand.right}) {
            std::vector<Site> both;
            std::set_union(shape.frame.begin(), shape.frame.end(), operand->frame.begin(), operand->frame.end(),
                           std::back_inserter(both), [](const Site& a, const Site& b) { return a.id < b.id; });
            shape.frame = std::move(both);
            shape.has_parameters = operand->has_parameters;
        }
        shape.limbs = std::max(shape.limbs, (summand.left->length + summand.right->length + 4) / 64 + 1);
    }
    for (;; ++shape.limbs) try {
            Element result = shape;
            int width = result.width();
            if (width == 1) add_up<1>(summands, job, result);
            else if (width == 2) add_up<2>(summands, job, result);
            else add_up<0>(summands, job, result);
            return result;
        } catch (TooFewLimbs) {
        }
}

}  // namespace qhaar::bits

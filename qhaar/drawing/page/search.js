// Finds monomials by their factors, in any order and any spelling: (bfg)²(ceg), h((bfg)^2 (ceg)), ceg bfg bfg.

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";
const lowered = text => text.replace(/[₀-₉]/g, digit => digit.charCodeAt(0) - 0x2080);
const squeezed = text => lowered(text).replace(/\\(?:left|right|cdot)|\\[,;! ]|[\s$·_]/g, "").replace(/[[\]{},]/g, "");
const spellings = new Map(Object.entries(data.letters).map(([name, letter]) => [squeezed(name), letter]));
for (const [name, letter] of [...spellings]) {
  if (/^x\d/.test(name) && !spellings.has("u" + name.slice(1))) spellings.set("u" + name.slice(1), letter);
}
const longestFirst = [...spellings.keys()].sort((a, b) => b.length - a.length);

// The letters of a text, with its powers written out; null if it is no word.
function wordOf(text) {
  const plain = text.replace(/[⁰¹²³⁴-⁹]+/g, digits => "^" + [...digits].map(digit => RAISED.indexOf(digit)).join(""));
  const stack = [[]];
  let rest = squeezed(plain).replace(/^h(?:aar)?(?=\()/, ""), last = [];
  while (rest) {
    const name = longestFirst.find(name => rest.startsWith(name)), power = /^(?:\^|\*\*)(\d{0,4})/.exec(rest);
    if (name) stack.at(-1).push(...(last = [spellings.get(name)]));
    else if (power && last.length * power[1] < 1e5) for (let k = 1; k < power[1]; k++) stack.at(-1).push(...last);
    else if (rest[0] === "(") stack.push([]);
    else if (rest[0] === ")" && stack.length > 1) stack.at(-2).push(...(last = stack.pop()));
    else if (rest[0] !== "*" && rest[0] !== "1") return null;
    rest = rest.slice((name || power?.[0] || " ").length);
  }
  return stack.flat();
}
// The paper's monomials are products of segments of three letters.
const segmentsOf = word => word.join("").match(/.{1,3}/g) || [];
function holds(whole, part) {
  const counts = new Map();
  for (const item of whole) counts.set(item, (counts.get(item) || 0) + 1);
  return part.every(item => counts.set(item, (counts.get(item) || 0) - 1).get(item) >= 0);
}

let words = null;
// The monomial itself comes first, then those with the same letters, then those that hold these factors.
function matching(text) {
  const word = wordOf(text);
  if (!word) return where(node => node.name.includes(text.trim()));
  words ??= nodes.map(node => wordOf(node.name) || []);
  const known = new Set(data.method === "paper" ? words.flatMap(segmentsOf) : []);
  const factors = word.length && segmentsOf(word).every(segment => known.has(segment)) ? segmentsOf : letters => letters;
  const alike = where((_, index) => words[index].length === word.length && holds(words[index], word));
  const larger = word.length ? where((_, index) => holds(factors(words[index]), factors(word))) : [];
  return [...new Set([...alike.filter(index => words[index].join(" ") === word.join(" ")), ...alike, ...larger])];
}

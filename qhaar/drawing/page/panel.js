// The panel. What it shows is named after the # of the address, so that the browser's Back and Forward work.

const SHOWN = 200; // of a list, until all are asked for
const panel = byId("details"), blocks = new Map();
nodes.forEach((node, index) => (blocks.get(node.block) || blocks.set(node.block, []).get(node.block)).push(index));
let stays = false; // whether the picture keeps its place at the next change

function addList(parent, title, indices) {
  if (!indices.length) return;
  add(parent, "h3", `${title} (${indices.length})`);
  const list = add(parent, "div", "", "list");
  const addButtons = some => some.forEach(index => (add(list, "button", nodes[index].name).onclick = () => go("node=" + index)));
  addButtons(indices.slice(0, SHOWN));
  if (indices.length <= SHOWN) return;
  const more = add(parent, "button", `Show the other ${indices.length - SHOWN}`, "more");
  more.onclick = () => (more.remove(), addButtons(indices.slice(SHOWN)));
}
function unmark(...names) {
  for (const shape of svg.querySelectorAll(".node, .edge")) shape.classList.remove(...names);
}
function lightUp(start) {
  const needed = new Set(start);
  for (const index of needed) {
    for (const other of [...nodes[index].needs, ...blocks.get(nodes[index].block)]) needed.add(other);
  }
  for (const shape of svg.querySelectorAll(".node")) shape.classList.add("dim");
  for (const edge of folded ? [] : svg.querySelectorAll(".edge")) {
    edge.classList.toggle("dim", !edge.id.slice(1).split("_").every(end => needed.has(Number(end))));
  }
  for (const index of needed) shapeOf(index).classList.replace("dim", "needed");
  shapeOf(start[0]).classList.add("chosen");
  if (!stays) centre(shapeOf(start[0]));
  return needed.size - start.length;
}

function showOverview() {
  if (data.answer) {
    add(panel, "h2", `h(${data.asked}) =`);
    addFormula(panel, data.answer);
  }
  if (data.caveat) add(panel, "p", data.caveat);
  if (!nodes.length) return add(panel, "p", "No term can have a Haar value other than 0, so no relation is needed.");
  add(panel, "p", `The Haar state h is fixed by linear relations between its values on monomials. ${
    folded ? "Each box is a stage of values" : "Each box is one value"}, and an arrow runs from it to one that needs it. Click one.`);
  add(panel, "h3", "Key");
  for (const [colour, meaning] of folded ? [] : data.key) addKey("", meaning).style.background = colour;
  addKey("chosen", "The one that you chose");
  addKey("needed", "What it depends on");
  addKey("found", "A match of the search");
  if (!folded && blocks.size < nodes.length) add(panel, "p", "Values in one frame are solved together.");
  if (data.method !== "ladder") {
    add(panel, "p", "Each relation comes from the invariance of h: take the coproduct of the equation basis, and compare the "
      + "coefficients of one left factor, the comparing basis.");
  }
  add(panel, "h3", "Moving");
  add(panel, "p", "Drag or use the arrow keys to pan. Scroll, pinch or press + and − to zoom, 0 to fit, and / to search.");
}
function addKey(kind, meaning) {
  const line = add(panel, "p", "", "key"), swatch = add(line, "span", "", "swatch " + kind);
  line.append(meaning);
  return swatch;
}
function showNode(index) {
  const node = nodes[index], count = lightUp([index]);
  add(panel, "h2", node.name);
  addFormula(panel, node.value);
  add(panel, "p", `Stage ${node.stage}, by ${node.solved_by}. It depends on ${count} other value${count === 1 ? "" : "s"} here.`);
  add(panel, "h3", "Relation");
  addFormula(panel, node.relation);
  addList(panel, "Solved together with", blocks.get(node.block).filter(other => other !== index));
  addList(panel, "Needs directly", node.needs);
  if (node.lower.length) add(panel, "h3", `Needs, of lower order (${node.lower.length})`);
  for (const place of node.lower) addFormula(panel, data.lower[place]);
  addList(panel, "Needed by", where(other => other.needs.includes(index)));
}
function showStage(stage, members) {
  lightUp(members);
  add(panel, "h2", "Stage " + stage);
  addList(panel, "Monomials", members);
}

function show() {
  const [, kind, number] = /^#(node|stage)=(\d+)$/.exec(location.hash) || [];
  const members = kind === "stage" ? where(node => node.stage === Number(number)) : [];
  unmark("dim", "needed", "chosen");
  panel.replaceChildren();
  if (kind === "node" && number < nodes.length) showNode(Number(number));
  else if (members.length) showStage(number, members);
  else showOverview();
  panel.scrollTop = 0;
  byId("back").disabled = !history.state;
  stays = false;
}
function go(place) {
  if (location.hash.slice(1) !== place) history.pushState(true, "", "#" + place);
  show();
}

function search() {
  const text = byId("search").value.trim(), found = text ? matching(text) : [];
  unmark("found");
  for (const index of found) shapeOf(index).classList.add("found");
  byId("matches").replaceChildren();
  if (text && !found.length) add(byId("matches"), "p", "No monomial here holds these factors.");
  addList(byId("matches"), "Matches", found);
  return found;
}

document.title = byId("title").textContent = data.title;
byId("search").placeholder = nodes.length ? `Search by factors, such as ${nodes.at(-1).name}` : "There is nothing to search";
byId("search").oninput = search;
byId("search").onkeydown = event => {
  const [first] = event.key === "Enter" ? search() : [];
  if (first !== undefined) go("node=" + first);
};
byId("back").onclick = () => history.back();
byId("home").onclick = () => go("");
addEventListener("popstate", show);
let width = innerWidth;
addEventListener("resize", () => {
  if (width !== innerWidth) [width, stays] = [innerWidth, true], show();
});
steer(shape => {
  stays = true;
  go(shape ? (folded ? "stage=" : "node=") + shape.id.slice(1) : "");
});
show();

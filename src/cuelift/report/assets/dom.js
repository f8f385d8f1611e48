// Making elements, and passing news between the page's parts.
// Text reaches the page only as text nodes, so the name of a file or a player is never markup.
const byId = (id) => document.getElementById(id);

function filled(node, attributes, children = []) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}
const html = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);
const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

function button(onPress, ...children) {
  const node = html("button", { type: "button" }, ...children);
  node.addEventListener("click", onPress);
  return node;
}

const option = (value, label) => html("option", { value }, label);
const fact = (name, value) => html("div", {}, html("dt", {}, name), html("dd", {}, value));

// "season": the shots were numbered afresh. "listed": the list changed. "chosen": a shot, or null.
// "shown": that shot's details have come. "time": its playback moved. "address": the user followed a link.
const listeners = {};
const on = (news, listener) => (listeners[news] ??= []).push(listener);
const announce = (news, ...values) => listeners[news]?.forEach((listener) => listener(...values));

// Keys of the page of shots. They leave alone what the focused control does with a key itself.
const shortcuts = new Map();
addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isTyping = target.matches("select, input:not([type=range])");
  const isPressing = target.matches("button, a, summary") && (key === " " || key === "Enter");
  const act = shortcuts.get(key.length === 1 ? key.toLowerCase() : key);
  if (!act || isTyping || isPressing || event.altKey || event.ctrlKey || event.metaKey || byId("shots-page").hidden) return;
  event.preventDefault();
  act(event);
});
// A button that was clicked does not keep the focus, so Space and Enter still play and save.
addEventListener("click", (event) => event.detail && event.target.closest("button, nav a, summary")?.blur());

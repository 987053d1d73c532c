// Brings an element's content to some new HTML in place, so that focus and a drag survive.

// `inUse(input)` says that the visitor is ahead of the server on that input.
function morph(element, html, inUse = () => false) {
  const moved = (input) => input.value !== input.getAttribute("value");
  if (element.shownHtml === html && ![...element.querySelectorAll("input")].some(moved)) return;
  element.shownHtml = html;
  const template = document.createElement("template");
  template.innerHTML = html;
  morphChildren(element, template.content, inUse);
}

function morphChildren(old, fresh, inUse) {
  const wanted = [...fresh.childNodes];
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
  wanted.forEach((node, i) => {
    const present = old.childNodes[i];
    if (!present) old.append(node);
    else if (present.nodeName !== node.nodeName) present.replaceWith(node);
    else if (node.nodeType !== Node.ELEMENT_NODE) {
      if (present.data !== node.data) present.data = node.data;
    } else morphElement(present, node, inUse);
  });
}

function morphElement(old, fresh, inUse) {
  const held = old.nodeName === "INPUT" && inUse(old);
  for (const { name } of [...old.attributes]) {
    if (!fresh.hasAttribute(name) && name !== "open") old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    const moves = held && ["min", "max", "value"].includes(name);
    if (!moves && old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  if (old.nodeName !== "INPUT") morphChildren(old, fresh, inUse);
  else if (!held && old.value !== fresh.getAttribute("value")) old.value = fresh.getAttribute("value");
}

// Brings part of the page up to date in place. Replacing it would lose the focus, half-typed text,
// open folds, and a click that has begun.

export function morph(parent, wanted) {
  const [olds, news] = [[...parent.childNodes], [...wanted.childNodes]];
  olds.slice(news.length).forEach((node) => node.remove());
  news.forEach((node, index) => {
    const old = olds[index];
    if (!old) parent.append(node);
    else if (old.nodeName !== node.nodeName || old.id !== node.id) old.replaceWith(node);
    else if (old.nodeType !== Node.ELEMENT_NODE) old.nodeValue = node.nodeValue;
    else if (!old.isEqualNode(node)) morphElement(old, node);
  });
}

function morphElement(old, wanted) {
  if (old.defaultValue !== wanted.defaultValue && old !== document.activeElement) old.value = wanted.value;
  if (old.defaultChecked !== wanted.defaultChecked) old.checked = wanted.defaultChecked;
  if (old.open) wanted.open = true;
  for (const name of old.getAttributeNames()) if (!wanted.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of wanted.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  morph(old, wanted);
}

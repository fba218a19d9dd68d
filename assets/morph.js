// Brings part of the page up to date in place.
//
// Replacing it would lose the focus, the selection and half-typed text, so that a digit meant to
// replace a number would be joined to it.
"use strict";

function morph(parent, wanted) {
  const olds = [...parent.childNodes];
  const news = [...wanted.childNodes];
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
  if (old.nodeName === "INPUT" && old.defaultValue !== wanted.defaultValue) {
    const focused = old === document.activeElement;
    if (!focused || old.value === old.defaultValue) {
      old.value = wanted.value;
      if (focused) old.select();
    }
  }
  for (const name of old.getAttributeNames()) if (!wanted.hasAttribute(name)) old.removeAttribute(name);
  for (const { name, value } of wanted.attributes) {
    if (old.getAttribute(name) !== value) old.setAttribute(name, value);
  }
  morph(old, wanted);
}
